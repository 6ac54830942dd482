/** The published description of an export's lines. `docs/events.schema.json` is this, as `export schema` prints it. */
import { z } from 'zod';
import { ROLES } from '../../../domain/events/access';
import type { StreamKind } from '../../../domain/events/streams';
import { HEADER } from '../export-lines';
import { SEAL_PATTERN } from '../seal';
import { accountEvent, family } from './account';
import { draftEvent, issue, registerEvent } from './invoices';
import { amount, count, digest, event, fingerprint, flag, instant, json, recording, text } from './values';

/** The events of one kind of stream: the fields of each type. */
const eventsOf = (kind: StreamKind, types: Record<string, z.ZodRawShape>): z.ZodType[] =>
  Object.entries(types).map(([type, fields]) => event(kind, z.literal(type), fields).meta({ id: `${kind}.${type}` }));

const claim = {
  claim: z
    .strictObject({ owner: text, after: z.int(), through: count, id: text, fingerprint })
    .meta({ id: 'claim', description: "It holds if and only if the owner's stream records that command." }),
};

const refusal = { code: text, message: text };

const EVENTS: Record<StreamKind, z.ZodType[]> = {
  access: eventsOf('access', {
    'key-created': {
      key: text,
      role: z.enum(ROLES),
      distributor: text.optional(),
      name: text.optional(),
      tokenHash: text,
      salt: text,
    },
    'key-revoked': { key: text },
  }),
  account: [accountEvent],
  distributor: eventsOf('distributor', {
    'distributor-registered': recording('register-distributor'),
    'pins-registered': {
      ...recording('register-pins'),
      pins: z.strictObject({ batch: text, amount, currency: text, count }),
    },
    'pins-voided': recording('void-pins'),
    'invoices-issued': issue,
    'claim-fenced': {},
  }),
  draft: [draftEvent.meta({ id: 'draft.lines-drafted' })],
  invoices: [registerEvent.meta({ id: 'invoices.invoices-numbered' })],
  ledger: eventsOf('ledger', {
    'plan-published': {
      version: count,
      from: instant.optional(),
      rerate: flag,
      terms: z
        .looseObject({ plan: text, family, currency: text, timeZone: text, rating: json })
        .describe('The whole plan.'),
    },
    'accounts-reviewed': { edition: count },
    'period-closed': recording('close-period'),
    'exchange-rate-set': recording('set-exchange-rate'),
    'pin-key-recorded': { keyId: text },
  }),
  pin: eventsOf('pin', { 'registration-claimed': claim, 'spending-claimed': claim }),
  sim: eventsOf('sim', { 'attachment-claimed': claim }),
  suspense: eventsOf('suspense', {
    'usage-suspended': {
      ...refusal,
      source: text.optional(),
      record: json.optional(),
      raw: text.optional(),
      recordFingerprint: fingerprint.optional(),
    },
    'refused-again': refusal,
    'suspense-cleared': { account: text },
    'suspense-dismissed': { reason: text },
  }),
};

const line = z
  .union([
    z
      .strictObject({ format: z.literal(HEADER.format), version: z.literal(HEADER.version) })
      .describe('The first line.'),
    z.strictObject({
      hash: digest.describe(
        "Of the hash before it in its stream, followed by the event's text exactly as it stands in the line.",
      ),
      event: z.union(Object.values(EVENTS).flat()).meta({ id: 'event' }),
    }),
    z.strictObject({ events: count, seal: text.regex(SEAL_PATTERN) }).describe('The last line.'),
  ])
  .meta({ title: 'A line of `airledger export events`' });

export function exportSchema(): object {
  return z.toJSONSchema(line, {
    io: 'input',
    // Many validators have no Unicode classes, and would refuse the whole schema for one.
    override({ jsonSchema }) {
      const isPortable = (schema: { pattern?: string }): boolean => !schema.pattern?.includes('\\p{');
      if (!isPortable(jsonSchema)) delete jsonSchema.pattern;
      if (jsonSchema.allOf) jsonSchema.allOf = jsonSchema.allOf.filter(isPortable);
    },
  });
}
