/** An account as people and programs see it. */
import { type Instant, formatInstant } from '../calendar';
import { type Amount, type Unit, formatAmount } from '../money';
import type { Catalog } from '../plans/catalog';
import type { FamilyName } from '../plans/schema';
import type { Forecast } from '../timeline/family';
import type { Json } from '../timeline/outcome';
import type { Status } from '../timeline/state';
import { Timeline } from '../timeline/timeline';
import type { Account } from './account';
import { availableFunds, liveHolds } from './holds';

/** The fields of every account. Its family adds its own; what does not apply now is null. */
export interface AccountView {
  account: string;
  plan: string;
  family: FamilyName;
  distributor: string;
  status: Status;
  asOf: string;
  currency: string;
  /** The unit of the balance: the currency, or `units`. */
  unit: Unit;
  msisdn: string | null;
  /** How many SIMs are attached. */
  sims: number;
  activationDueAt: string | null;
  balance?: Amount;
  /** The balance less what reservations hold. */
  available?: Amount;
  uncovered?: Amount;
  writtenOff?: Amount;
  [field: string]: Json | undefined;
}

/** Fires, in memory, the calendar rules due by `at`, which must not be before any of the account's entries. */
export function advance(account: Account, catalog: Catalog, at: Instant): void {
  new Timeline(account.family, account.state, catalog).finish(at);
}

/** `at` is the instant that the state stands at. Holds end by the wall clock, so they are shown as of `holdsAt`. */
export function viewOf(account: Account, at: Instant, holdsAt: Instant = at): AccountView {
  const { head, state, family, unit } = account;
  const spendable = family.spendable(state);
  const holds = liveHolds(head, holdsAt);
  return {
    account: head.account,
    plan: state.facts.plan,
    family: head.family,
    distributor: head.distributor,
    status: state.status,
    asOf: formatInstant(at),
    currency: head.currency,
    unit,
    ...family.view(state, at, head.currency, head.sims),
    ...(spendable && { available: formatAmount(availableFunds(spendable, holds), unit) }),
    holds: holds.map((hold) => ({ ...hold, amount: formatAmount(hold.amount, unit) })),
    msisdn: head.msisdn,
    sims: head.sims,
    activationDueAt: state.facts.activationDueAt ?? null,
  };
}

export function forecastsOf({ head, state, family }: Account): Forecast[] {
  const { activationDueAt } = state.facts;
  const forecasts = family.forecast(state, head.clock, head.currency);
  return activationDueAt ? [...forecasts, { kind: 'activation-due', at: Date.parse(activationDueAt) }] : forecasts;
}
