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

/** The instant at which an account is shown unless another is asked for: its clock, or later if a hold has since run out. */
export function presentOf({ holds }: Account['head'], clock: Instant, now: Instant): Instant {
  const ends = holds.filter((hold) => hold.endsByWallClock).map((hold) => Date.parse(hold.expiresAt));
  return ends.reduce((latest, end) => (end <= now ? Math.max(latest, end) : latest), clock);
}

function simCapsOf({ facts }: Account['state']): { sim: string; bytes: number }[] {
  return Object.entries(facts)
    .flatMap(([name, bytes]) =>
      name.startsWith('cap:') ? { sim: name.slice('cap:'.length), bytes: Number(bytes) } : [],
    )
    .sort((a, b) => (a.sim < b.sim ? -1 : 1));
}

/** `at` is the instant that the state stands at. */
export function viewOf(account: Account, at: Instant): AccountView {
  const { head, state, family, unit } = account;
  const spendable = family.spendable(state);
  const holds = liveHolds(head, at);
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
    holds: holds.map(({ reservation, part, session, granted, amount, expiresAt }) => ({
      reservation,
      ...(part && { part }),
      ...(session && { session: reservation }),
      granted,
      amount: formatAmount(amount, unit),
      expiresAt,
    })),
    ...(head.cappedSims && { simCaps: simCapsOf(state) }),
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
