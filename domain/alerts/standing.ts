/** Whether an account has service and funds: on record, and as `reserve` would find it now. */
import { Account } from '../account/account';
import { advance } from '../account/view';
import type { Instant } from '../calendar';
import type { Catalog } from '../plans/catalog';
import type { Outcome } from '../timeline/outcome';
import { nextDue } from '../timeline/timeline';

/** An account whose history was written to less long ago than this is taken to be still loading. */
export const LOADING_MS = 5 * 60_000;

export const isBarred = ({ family, head, state }: Account): boolean =>
  head.isVoid || state.facts.suspended === true || !family.inService(state);

/** Holds do not count, and an account whose usage is invoiced is never empty. */
export const isEmpty = ({ family, state }: Account): boolean => family.spendable(state)?.lte(0) === true;

/** Not yet activated. It has neither service nor funds, and that is no news. */
export const isIdle = ({ state }: Account): boolean => state.facts.status === 'idle';

/**
 * History that is being loaded leaves an account far behind the present. Run forward from there it would lapse, only for
 * the next file to restore it. `recordedAt` is when its last event was written.
 */
export const isLoading = ({ family, state }: Account, recordedAt: Instant, now: Instant): boolean =>
  nextDue(family, state).at <= recordedAt && now < recordedAt + LOADING_MS;

/** A copy of the account without these outcomes, of commands dated after the present. They are in order of time. */
export function without(account: Account, ahead: readonly Outcome[]): Account {
  const copy = Account.restore(account.store());
  for (const outcome of ahead.toReversed()) copy.state.undo(outcome);
  return copy;
}

/** An account as calendar rules that are due, but have not fired, leave it, and when they barred or restored it. */
export interface Turned {
  account: Account;
  at: Instant;
}

/** Undefined unless such rules change whether it has service. */
export function turnedByCalendar(account: Account, catalog: Catalog, now: Instant): Turned | undefined {
  const dueOn = ({ family, state }: Account): Instant => nextDue(family, state).at;
  // No rule ends a suspension or brings funds, so years of them need not be worked through.
  const staysBarred = (each: Account): boolean => each.state.facts.suspended ?? (isBarred(each) && isEmpty(each));
  if (dueOn(account) > now) return undefined;
  const copy = without(account, []);
  let turnedAt = now;
  for (let at = dueOn(copy); at <= now && !staysBarred(copy); at = dueOn(copy)) {
    const wasBarred = isBarred(copy);
    advance(copy, catalog, at);
    if (isBarred(copy) !== wasBarred) turnedAt = at;
  }
  return isBarred(copy) === isBarred(account) ? undefined : { account: copy, at: turnedAt };
}
