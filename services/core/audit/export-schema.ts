/** The published description of an export's lines. `docs/events.schema.json` is this, as `export schema` prints it. */
import { z } from 'zod';
import { ACCOUNT_EVENT_TYPES, accountFields } from '../../../domain/events/account';
import { EVENT_SCHEMAS } from '../../../domain/events/codec';
import { bodyFields, envelopeFields } from '../../../domain/events/envelope';
import { STREAM_KINDS, type StreamKind } from '../../../domain/events/streams';
import { count, text } from '../../../domain/events/values';
import { HEADER } from './export-lines';
import { SEAL_PATTERN } from './seal';

const digest = text.regex(/^[0-9a-f]{64}$/).meta({ id: 'sha256' });

function event(kind: StreamKind, type: z.ZodType, fields: z.ZodRawShape): z.ZodObject {
  const stream = text.regex(new RegExp(`^${kind}-`));
  return z.strictObject({ ...envelopeFields, stream, ...bodyFields, type, ...fields });
}

/** An account's events share one shape, and their types are open, since each family names its own calendar rules. */
function eventsOf(kind: StreamKind): z.ZodType[] {
  if (kind !== 'account') {
    return Object.entries(EVENT_SCHEMAS[kind]).map(([type, fields]) =>
      event(kind, z.literal(type), fields).meta({ id: `${kind}.${type}` }),
    );
  }
  const type = text
    .regex(/^[a-z-]+$/)
    .describe(`A calendar rule's name, or one of: ${ACCOUNT_EVENT_TYPES.join(', ')}.`);
  return [event(kind, type, accountFields).meta({ id: 'account-event' })];
}

const line = z
  .union([
    z
      .strictObject({ format: z.literal(HEADER.format), version: z.literal(HEADER.version) })
      .describe('The first line.'),
    z.strictObject({
      hash: digest.describe(
        "Of the hash before it in its stream, followed by the event's text exactly as it stands in the line.",
      ),
      event: z.union(STREAM_KINDS.flatMap(eventsOf)).meta({ id: 'event' }),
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
