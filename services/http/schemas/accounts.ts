import { z } from 'zod';
import { STREAM_KINDS } from '../../../domain/events/streams';
import { STATUSES } from '../../../domain/timeline/state';
import { amount, day, list, text, time, unit, whole } from './common';

export const family = z.enum(['commitment', 'voucher', 'allowance', 'pool']);

const ofFamilies = z.object({
  balance: amount,
  available: amount.describe('The balance less what reservations hold'),
  uncovered: amount,
  writtenOff: amount,
  graceThrough: day.nullable(),
  options: z.array(text),

  periodEnd: day.nullable(),
  minimum: amount.nullable(),
  minimumLeft: amount.nullable(),
  topUpNeeded: amount.nullable(),
  zeroSince: time.nullable(),

  validThrough: day.nullable(),
  minutesLeft: whole.nullable(),
  daysLeft: whole.nullable(),
  lots: z.array(
    z.object({
      lot: whole,
      voucher: text.nullable(),
      loadedOn: day,
      units: amount,
      left: amount,
      expiresOn: day.nullable(),
    }),
  ),

  allowance: amount.nullable(),
  allowanceLeft: amount.nullable(),
  segmentStart: day.nullable(),
  subscription: amount.nullable(),
  termEnd: day.nullable(),

  month: text,
  networks: z.record(text, z.object({ capacityBytes: whole, usedBytes: whole })),
  excess: z.record(text, z.object({ bytes: whole, estimate: amount })),
  excessEstimate: amount,
  simRightsGranted: whole,
  simRightsUsed: whole,
  packs: z.array(
    z.object({ resource: text, pack: text, network: text, boughtOn: day, fee: amount, termEnd: day.nullable() }),
  ),
});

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
    holds: z.array(z.object({ reservation: text, granted: whole, amount, expiresAt: time })),
    ...ofFamilies.partial().shape,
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
  stream: text,
  kind: z.enum(STREAM_KINDS),
  subject: text.describe('The account, distributor or other thing that the stream is about'),
  revision: whole,
  type: text,
  at: time,
  recordedAt: time,
  by: text,
  hash: text,
  words: text.describe('What it is about, beyond its type'),
};

export const event = z.looseObject(eventFields).meta({ id: 'Event', description: 'With the fields of its type.' });

export const accountEvent = z
  .looseObject({
    ...eventFields,
    effectiveAt: time.describe('For a correction or a reversal, the instant of what it corrects'),
    movement: z
      .object({ balance: amount, charged: amount, uncovered: amount })
      .describe('For a correction, the difference'),
  })
  .meta({ id: 'AccountEvent', description: 'With the fields of its type.' });
