import type { Usage } from '../../commands/usage';
import { type Amount, ZERO } from '../../money';
import { type Rating, exactCost } from '../../rating';
import { workingOf } from '../working';
import { billedBeyond, runOnCost, sessionOf, splitRecord } from './split';
import { type AllowanceStep, allowanceLeft, chargeUsage, shareIn, usedIn } from './state';

/**
 * For a record that the allowance paid only part of. Both costs are unrounded. For a session the figures are those of
 * its whole total, and `billedBefore` is what its earlier reports were billed of it.
 */
export const edgeWorking = workingOf<{
  allowanceLeft: Amount;
  insideCost: Amount;
  runOnCost: Amount;
  billedBefore?: Amount;
}>();

export function pay(step: AllowanceStep, _usage: Usage, rating: Rating): void {
  const { segment } = step.facts;
  if (segment === undefined) return step.leaveUncovered(runOnCost(rating));
  const session = sessionOf(rating);
  const shareCounter = session === undefined ? undefined : shareIn(segment, session);
  const earlierShare = shareCounter === undefined ? ZERO : step.state.counter(shareCounter);
  const { used, billed, share = ZERO } = splitRecord(rating, allowanceLeft(step.state, segment), earlierShare);
  step.count(usedIn(segment), used);
  if (shareCounter !== undefined && !used.isZero()) step.count(shareCounter, share);
  chargeUsage(step, billed);
  if (share.isZero() || billed.isZero()) return;

  const { billedBefore = 0, rate, runOnRate = rate, per } = rating;
  const costAt = (price: Amount): Amount => exactCost(billedBefore + rating.billed, price, per).toFixed();
  edgeWorking.show(step, {
    allowanceLeft: share.toFixed(),
    insideCost: costAt(rate),
    runOnCost: costAt(runOnRate),
    ...(session !== undefined && { billedBefore: billedBeyond(rating, billedBefore, share).toFixed() }),
  });
}
