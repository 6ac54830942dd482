/** What a command or a calendar rule did to an account. An outcome holds changes only, and can be undone exactly. */
import { z } from 'zod';
import { type Json, amount, anyJson, count, json, month, text } from '../events/values';
import { ratingSchema } from '../rating';

export type { Json };

export const CHARGE_KINDS = [
  'usage',
  'activation-fee',
  'reactivation-fee',
  'shortfall',
  'forfeit',
  'voucher',
  'restoration-fee',
  'subscription',
  'termination-fee',
  'option',
  'pack',
  'extra-pack',
  'excess',
  'goodwill',
  'one-off',
] as const;
export type ChargeKind = (typeof CHARGE_KINDS)[number];

/** An amount owed by the account's distributor, in the account's currency. */
const charge = z.strictObject({
  kind: z.enum(CHARGE_KINDS),
  month,
  amount,
  /** The percentage of VAT that the amount includes. Without it, the amount excludes tax. */
  vatIncluded: amount.optional(),
  /** The currency in which it is paid, if that is another. */
  payableIn: text.optional(),
  /** What has been received for it already, in the currency in which it is paid. Such a charge is settled. */
  paid: amount.optional(),
});
export type Charge = z.output<typeof charge>;

export const WRITE_OFF_CAUSES = ['shortfall', 'forfeit', 'expiry'] as const;
export type WriteOffCause = (typeof WRITE_OFF_CAUSES)[number];

/** Why a balance moved. A `deposit` is a start-up PIN, an initial balance, a top-up or a voucher's units. */
const balanceCause = z.enum([
  'deposit',
  'adjustment',
  'usage',
  'activation-fee',
  'reactivation-fee',
  ...WRITE_OFF_CAUSES,
]);
export type BalanceCause = z.output<typeof balanceCause>;

const factChange = z.array(anyJson).length(2) as z.ZodType as z.ZodType<[before: Json, after: Json]>;

export const outcomeSchema = z
  .strictObject({
    /** The plan that the account was on, and its version in force. */
    plan: text,
    version: count,
    rating: ratingSchema.optional(),
    distributor: text.optional().describe('Whose the account was, if not the distributor of its first opening.'),
    balance: z.partialRecord(balanceCause, amount).optional().describe('Signed changes, by cause.'),
    /** The part of a record's cost that nothing could pay. */
    uncovered: amount.optional(),
    /** A lot, an allowance, what counts towards a minimum. */
    counters: z.record(text, amount).optional().describe("Signed changes to the family's own counters."),
    /** Null stands for absent. */
    facts: z.record(text, factChange).optional().describe('Each as [before, after].'),
    charges: z.array(charge).optional().describe('What the distributor owes for it.'),
    /** They are for people who ask why. Nothing is derived from them. */
    working: json.optional().describe('The figures behind the amounts.'),
  })
  .meta({ id: 'outcome', description: 'What a command or a calendar rule changed.' });
export type Outcome = z.output<typeof outcomeSchema>;

/** Equal but for the plan's version: a new version that changes no figure corrects nothing. */
export function sameOutcome(a: Outcome, b: Outcome): boolean {
  return JSON.stringify(a.version === b.version ? a : { ...a, version: b.version }) === JSON.stringify(b);
}
