import { z } from 'zod';
import { SERVICES } from '../../../domain/commands/usage';
import { REFUSAL_CODES } from '../../../domain/refusal';
import { CHARGE_KINDS, WRITE_OFF_CAUSES } from '../../../domain/timeline/outcome';
import { STATUSES } from '../../../domain/timeline/state';
import { FORECAST_KINDS } from '../../core/reports/forecasts';
import { amount, result, text, time, unit, whole } from './common';

const unitsOf = text.optional().describe('For units: whose they are');
const tally = z.object({ count: whole, totals: z.array(z.object({ unit, plan: unitsOf, amount })) });

export const overview = z
  .object({
    now: time,
    before: time.describe('The forecasts are those due by then'),
    forecasts: z.record(z.enum(FORECAST_KINDS), tally.extend({ overdue: whole })),
    accounts: z.record(z.enum(STATUSES), whole),
    uncovered: tally.describe('`count` is of accounts'),
    suspense: whole.nullable().describe('Open items; null when it is of one distributor'),
    lag: z
      .object({
        projectionPositions: whole,
        projectionSeconds: whole,
        kafkaMessages: whole.nullable().describe('Null unless this server consumes from Kafka'),
      })
      .nullable()
      .describe('Null for a distributor'),
  })
  .meta({ id: 'Overview' });

export const total = z
  .object({
    period: text.describe('A day or a month, in UTC'),
    unit,
    plan: unitsOf,
    records: whole,
    usage: amount.describe('Rated cost, before any allowance or capacity'),
    topUps: amount.describe("Start-up PINs, initial balances, top-ups and vouchers' units"),
    writeOffs: amount,
  })
  .meta({ id: 'Total' });

export const forecast = z
  .object({
    at: time,
    kind: z.enum(FORECAST_KINDS),
    account: text,
    distributor: text,
    plan: text,
    subject: text.nullable().describe('The lot or the network'),
    amount: amount
      .nullable()
      .describe('What would be lost; for a grace, the top-up needed; for an excess, that so far'),
    projected: amount.nullable().describe("An excess at the month's end, if usage keeps its pace"),
    unit: unit.nullable(),
    overdue: z.boolean(),
  })
  .meta({ id: 'Forecast' });

export const writeOff = z
  .object({ at: time, account: text, distributor: text, cause: z.enum(WRITE_OFF_CAUSES), amount, unit })
  .meta({ id: 'WriteOff' });

export const charge = z
  .object({ distributor: text, account: text, kind: z.enum(CHARGE_KINDS), month: text, amount, currency: text })
  .meta({ id: 'Charge' });

export const possibleDuplicate = z
  .object({
    account: text,
    at: time,
    service: z.enum(SERVICES),
    quantity: whole,
    measure: text.describe('`seconds`, `bytes` or `messages`'),
    unit,
    records: z
      .array(z.object({ id: text, sim: text.nullable(), cost: amount, import: text.nullable() }))
      .describe('In order of arrival'),
  })
  .meta({ id: 'PossibleDuplicate' });

export const pinBatch = z
  .object({
    distributor: text,
    batch: text,
    amount,
    currency: text,
    count: whole,
    spent: whole,
    unspent: whole,
    status: z.enum(['live', 'void']),
    registeredAt: time,
  })
  .meta({ id: 'PinBatch' });

export const issuedPins = z
  .object({ distributor: text, batch: text, amount, currency: text, pins: z.array(text).describe('Shown only now') })
  .meta({ id: 'IssuedPins' });

export const suspenseItem = z
  .object({
    item: text,
    status: z.enum(['open', 'cleared', 'dismissed']),
    code: z.enum(REFUSAL_CODES),
    message: text,
    receivedAt: time,
    sender: text,
    source: text.nullable(),
    id: text.nullable(),
    account: text.nullable(),
    sim: text.nullable(),
    record: z.record(text, z.unknown()).nullable(),
    raw: text.nullable(),
    note: text.nullable(),
  })
  .meta({ id: 'SuspenseItem' });

export const suspenseGroup = z
  .object({
    code: text,
    count: whole,
    oldestAt: time,
    newestAt: time,
    message: text.describe("One item's, as an example"),
  })
  .meta({ id: 'SuspenseGroup' });

export const suspenseOutcome = z
  .object({
    items: z.array(result.extend({ item: text, status: z.enum(['accepted', 'duplicate', 'refused', 'dismissed']) })),
    next: text.nullable().describe('If more items match: the `cursor` with which to send the request again'),
  })
  .meta({ id: 'SuspenseOutcome' });
