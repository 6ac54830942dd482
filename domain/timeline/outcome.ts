/** What a command or a calendar rule did to an account. An outcome holds changes only, and can be undone exactly. */
import type { Month } from '../calendar';
import type { Amount } from '../money';
import type { Rating } from '../rating';

export type Json = string | number | boolean | null | Json[] | { [key: string]: Json | undefined };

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
] as const;
export type ChargeKind = (typeof CHARGE_KINDS)[number];

/** An amount owed by the account's distributor, in the account's currency. `usage-text.ts` writes its fields one by one. */
export interface Charge {
  kind: ChargeKind;
  month: Month;
  amount: Amount;
  /** The percentage of VAT that the amount includes. Without it, the amount excludes tax. */
  vatIncluded?: Amount;
  /** The currency in which it is paid, if that is another. */
  payableIn?: string;
  /** What has been received for it already, in the currency in which it is paid. Such a charge is settled. */
  paid?: Amount;
}

export const WRITE_OFF_CAUSES = ['shortfall', 'forfeit', 'expiry'] as const;
export type WriteOffCause = (typeof WRITE_OFF_CAUSES)[number];

/** Why a balance moved. A `deposit` is a start-up PIN, an initial balance, a top-up or a voucher's units. */
export type BalanceCause = 'deposit' | 'adjustment' | 'usage' | 'activation-fee' | 'reactivation-fee' | WriteOffCause;

export interface Outcome {
  /** The plan that the account was on, and its version in force. */
  plan: string;
  version: number;
  rating?: Rating;
  /** Signed changes to the balance, by cause. */
  balance?: Partial<Record<BalanceCause, Amount>>;
  /** The part of a record's cost that nothing could pay. */
  uncovered?: Amount;
  /** Signed changes to the family's own counters: a lot, an allowance, what counts towards a minimum. */
  counters?: Record<string, Amount>;
  /** Facts that changed, as [before, after]. Null stands for absent. */
  facts?: Record<string, [Json, Json]>;
  charges?: Charge[];
  /** The figures behind the amounts, for people who ask why. Nothing is derived from them. */
  working?: Record<string, Json | undefined>;
}

/** Equal but for the plan's version: a new version that changes no figure corrects nothing. */
export function sameOutcome(a: Outcome, b: Outcome): boolean {
  return JSON.stringify(a.version === b.version ? a : { ...a, version: b.version }) === JSON.stringify(b);
}
