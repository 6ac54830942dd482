/** The events of an account's stream. */
import { z } from 'zod';
import { DESTINATIONS } from '../../../domain/commands/usage';
import { ACCOUNT_EVENT_TYPES, type AccountCommandType, EVENT_OF } from '../../../domain/events/account';
import { FAMILIES } from '../../../domain/families';
import { CHARGE_KINDS, WRITE_OFF_CAUSES } from '../../../domain/timeline/outcome';
import { COMMANDS, amount, count, event, fingerprint, flag, instant, json, month, text } from './values';

export const family = z.enum(FAMILIES.map(({ name }) => name));

const rating = z
  .strictObject({
    row: text.optional(),
    billed: count,
    rate: amount,
    runOnRate: amount.optional(),
    per: count,
    cost: amount,
    free: z.enum(['incoming', 'destination', 'no-rate']).optional(),
  })
  .describe('cost = billed × rate ÷ per, rounded half up to two places.');

const charge = z.strictObject({
  kind: z.enum(CHARGE_KINDS),
  month,
  amount,
  vatIncluded: amount.optional(),
  payableIn: text.optional(),
  paid: amount.optional(),
});

const causes = ['deposit', 'adjustment', 'usage', 'activation-fee', 'reactivation-fee', ...WRITE_OFF_CAUSES];

const outcome = z
  .strictObject({
    plan: text,
    version: count,
    rating: rating.optional(),
    balance: z.partialRecord(z.enum(causes), amount).optional().describe('Signed changes, by cause.'),
    uncovered: amount.optional(),
    counters: z.record(text, amount).optional().describe("Signed changes to the family's own counters."),
    facts: z.record(text, z.array(z.unknown()).length(2)).optional().describe('Each as [before, after].'),
    charges: z.array(charge).optional().describe('What the distributor owes for it.'),
    working: json.optional().describe('The figures behind the amounts.'),
  })
  .meta({ id: 'outcome', description: 'What a command or a calendar rule changed.' });

const entry = {
  rule: text.optional().describe('The calendar rule that fired.'),
  command: z
    .union((Object.keys(EVENT_OF) as AccountCommandType[]).map((type) => COMMANDS[type]))
    .meta({ id: 'account-command' })
    .optional(),
  seq: count.optional(),
  resolved: z
    .strictObject({
      pin: z.strictObject({ batch: text, amount, currency: text }).optional(),
      destinations: z.array(z.enum(DESTINATIONS)).optional(),
    })
    .meta({ id: 'resolved', description: 'What was looked up for the command when it was accepted.' })
    .optional(),
};

export const accountEvent = event(
  'account',
  text.regex(/^[a-z-]+$/).describe(`A calendar rule's name, or one of: ${ACCOUNT_EVENT_TYPES.join(', ')}.`),
  {
    ...entry,
    fingerprint: fingerprint.optional(),
    undated: flag,
    opened: z.strictObject({ family, currency: text, zone: text, closes: count }).optional(),
    outcome: outcome.optional(),
    late: flag,
    correction: z
      .strictObject({
        of: z.strictObject({ at: instant, ...entry }),
        revision: count,
        was: outcome,
        now: outcome.optional(),
      })
      .optional()
      .describe('Replaces the outcome that event `revision` holds. Without `now`, the entry is withdrawn.'),
    cause: z
      .strictObject({
        kind: z.enum(['calendar', 'late-usage', 'late-command', 'reversal', 'rerate', 'recovery']),
        commands: z.array(text).optional(),
      })
      .optional(),
    detached: z.array(z.strictObject({ sim: text, from: instant })).optional(),
    hold: z.strictObject({ granted: count, amount, expiresAt: instant }).optional(),
    resume: z.strictObject({ at: z.int(), tie: text, facts: json }).optional(),
    facts: json.optional(),
    edition: count.optional(),
  },
).meta({ id: 'account-event' });
