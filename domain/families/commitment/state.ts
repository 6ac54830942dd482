import type { Day } from '../../calendar';
import { memoize } from '../../memoize';
import { type Amount, Decimal, ZERO, decimal } from '../../money';
import type { Facts, State } from '../../timeline/state';
import type { Step } from '../../timeline/step';
import type { CommitmentPlan } from './plan';

export interface CommitmentFacts extends Facts {
  /** The running period's last day, and its minimum under the terms in force when it began. */
  periodEnd?: Day;
  minimum?: Amount;
  graceThrough?: Day;
  /** In grace or lapsed: what must still be topped up in this period to be active again. */
  topUpNeeded?: Amount;
  /** The reactivation fee for this lapse has been paid, by a top-up too small to end it. */
  lapseFeePaid?: true;
  /** When the balance last fell to zero, while it stays there. */
  zeroSince?: string;
}

export type CommitmentStep = Step<CommitmentPlan, CommitmentFacts>;

/** Each period has its own counter of what counts towards its minimum, so a late record changes no other period's. */
export const countedIn = memoize(1_000, (periodEnd: Day): string => `counted:${periodEnd}`);

export function minimumLeft(state: State<CommitmentFacts>): Decimal {
  const { periodEnd, minimum } = state.facts;
  if (periodEnd === undefined || minimum === undefined) return ZERO;
  return Decimal.max(ZERO, decimal(minimum).minus(state.counter(countedIn(periodEnd))));
}
