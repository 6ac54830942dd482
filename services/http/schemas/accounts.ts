import { z } from 'zod';
import { accountFields } from '../../../domain/events/account';
import { bodyFields, envelopeFields } from '../../../domain/events/envelope';
import { STREAM_KINDS } from '../../../domain/events/streams';
import { FAMILIES, viewFieldsOfFamilies } from '../../../domain/families';
import { STATUSES } from '../../../domain/timeline/state';
import { accountSummary } from '../../../domain/timeline/summary';
import { amount, day, list, text, time, unit, whole } from './common';

export const family = z.enum(FAMILIES.map(({ name }) => name));

export const account = z
  .object({
    account: text,
    plan: text,
    family,
    distributor: text,
    status: z.enum(STATUSES),
    asOf: time,
    currency: text,
    unit,
    msisdn: text.nullable(),
    sims: whole,
    activationDueAt: time.nullable(),
    holds: z.array(
      z.object({
        reservation: text,
        part: whole.optional(),
        session: text.optional(),
        granted: whole,
        amount,
        expiresAt: time,
      }),
    ),
    simCaps: z
      .array(z.object({ sim: text, bytes: whole }))
      .optional()
      .describe('Monthly byte caps, once a SIM has had one'),
    available: amount.optional().describe('The balance less what reservations hold'),
    summary: accountSummary.optional().describe('With `summary=true`'),
    ...z.object(viewFieldsOfFamilies()).partial().shape,
  })
  .meta({
    id: 'Account',
    description: 'The optional fields are those of its family. What does not apply now is null.',
  });

export const accounts = list(account).extend({
  total: whole.nullable().describe('How many match, on every page; null with `asOf` or `knownAt`'),
});

export const sim = z
  .object({ sim: text, attachedAt: time, detachedAt: time.nullable(), lastUsageAt: time.nullable() })
  .meta({ id: 'Sim' });

export const balances = z
  .object({
    unit,
    points: z.array(
      z.object({
        day: day.describe("The last day, in the account's time zone, that the point covers"),
        balance: amount.nullable().describe('At the end of that day; null in a family without one'),
        usage: amount.describe('The rated cost of the records since the point before'),
        records: whole,
        bytes: whole,
      }),
    ),
    marks: z.array(z.object({ at: time, rule: text, writtenOff: amount })).describe('The calendar rules that fired'),
  })
  .meta({ id: 'Balances' });

const eventFields = {
  ...envelopeFields,
  ...bodyFields,
  kind: z.enum(STREAM_KINDS),
  subject: text.describe('The account, distributor or other thing that the stream is about'),
  hash: text,
  words: text.describe('What it is about, beyond its type'),
};

export const event = z.looseObject(eventFields).meta({ id: 'Event', description: 'With the fields of its type.' });

export const accountEvent = z
  .object({
    ...eventFields,
    ...accountFields,
    title: text.describe('The entry that it made or corrected, in words'),
    notes: z.array(text).describe('What came of that entry, beyond its amounts'),
    why: text.nullable().describe('For a correction, its cause in words'),
    effectiveAt: time.describe('For a correction or a reversal, the instant of what it corrects'),
    movement: z
      .object({ balance: amount, charged: amount, uncovered: amount })
      .describe('For a correction, the difference'),
  })
  .meta({ id: 'AccountEvent' });

export const statement = z
  .object({
    account: text,
    distributor: text.describe("Whose the account was at the span's end"),
    unit,
    currency: text,
    from: time,
    to: time,
    opening: amount.nullable(),
    closing: amount.nullable(),
    changes: z.record(text, amount).describe('What lies between the two, by cause'),
    charged: amount,
    chargedTo: z.record(text, amount).describe('The same by distributor, of which a transfer makes several'),
    uncovered: amount,
    movementCount: whole,
    movements: z.array(
      z.object({
        at: time,
        type: text,
        id: text.nullable(),
        revision: whole.nullable(),
        description: text,
        change: amount.nullable(),
        balance: amount.nullable(),
        charged: amount,
        distributor: text.describe('Whose the account was then'),
        uncovered: amount,
      }),
    ),
    next: text.nullable().describe('The `cursor` of the next movements'),
  })
  .meta({ id: 'Statement' });
