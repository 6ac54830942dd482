import { z } from 'zod';
import { accountFields } from '../../../domain/events/account';
import { STORE_EVENTS } from '../../../domain/events/store';
import { outcomeSchema } from '../../../domain/timeline/outcome';
import { amount, text, time, unit, whole } from './common';

const recorded = (what: string): z.ZodType<object | null> => z.looseObject({}).nullable().describe(what);

const change = z.object({ balance: amount, charged: amount, uncovered: amount });

export const explanation = z
  .object({
    account: text,
    kind: z.enum(['record', 'command', 'rule']),
    id: text,
    at: time,
    title: text,
    heading: text.describe('The entry as a line of history'),
    unit,
    currency: text,
    command: accountFields.command.unwrap().nullable(),
    sentBy: text,
    recordedAt: time,
    withdrawn: z.boolean(),
    plan: z.object({ plan: text, version: whole, from: time.nullable() }).nullable(),
    rating: recorded('The quantity, step, minimum, rate and exact cost'),
    drawn: z.array(
      z.object({ from: text.describe('`balance`, or what else the family has'), amount, unit, name: text.nullable() }),
    ),
    outcome: outcomeSchema.nullable().describe('As it now stands'),
    cut: recorded('How a later command rated it again'),
    effects: z
      .object({ count: whole, revisions: z.array(whole).describe('The events of the first few'), change })
      .nullable()
      .describe(
        'The other entries that a reversal, a replacement or a backdated command changed, and the sum of it all',
      ),
    sentences: z.array(text).describe('The arithmetic, in words'),
    decisions: z
      .array(
        z.object({
          revision: whole,
          type: text,
          recordedAt: time,
          by: text,
          cause: accountFields.cause.unwrap().nullable().describe('Why it was decided again'),
          outcome: outcomeSchema.nullable().describe('Null if it was withdrawn'),
          change,
          summary: text,
          sentences: z.array(text),
        }),
      )
      .describe('The first decision, and then each correction'),
  })
  .meta({ id: 'Explanation' });

const report = z.object({
  ok: z.boolean(),
  events: whole,
  streams: whole,
  accounts: whole,
  seal: text.nullable(),
  checks: z.array(z.object({ check: text, claim: text, status: z.enum(['passed', 'failed', 'skipped']) })),
  faults: z.array(
    z.object({
      check: text,
      message: text,
      ...z.object({ stream: text, revision: whole, position: whole, table: text }).partial().shape,
    }),
  ),
  faultCount: whole,
  notes: z.array(text),
  losses: z
    .array(z.object({ ...STORE_EVENTS['loss-accepted'], at: time, by: text }))
    .describe('Losses of events that an operator has accepted'),
  flows: z.array(
    z.object({
      unit,
      deposited: amount,
      adjusted: amount,
      used: amount,
      fees: amount,
      writtenOff: amount,
      balance: amount,
    }),
  ),
});

export const verification = z
  .object({
    id: text,
    status: z.enum(['running', 'passed', 'failed', 'error']).describe('`failed` found faults; `error` could not run'),
    by: text,
    startedAt: time,
    finishedAt: time.nullable(),
    progress: z.number().describe('From 0 to 1'),
    stage: text,
    report: report.nullable(),
    error: text.nullable(),
  })
  .meta({ id: 'Verification' });
