import { type Decimal, ZERO, decimal, roundCents, sum } from '../../money';
import type { Rating } from '../../rating';
import type { Outcome } from '../../timeline/outcome';
import { charged, countedUnder, unequal } from '../sums';

/**
 * Rounding can carry two kinds of record just outside: a session's increase, which is a difference of rounded totals,
 * and one that uses up an allowance which is finer than the plan's places. The ratio of the rates scales that.
 */
function slackOf({ billedBefore = 0, rate, runOnRate = rate, places = 2 }: Rating, used: Decimal): Decimal {
  if ((billedBefore === 0 && used.decimalPlaces() <= places) || decimal(rate).isZero()) return ZERO;
  return decimal(runOnRate)
    .div(rate)
    .plus(2)
    .div(10 ** places);
}

/** What meets a record lies between its cost inside the allowance and its cost beyond it. */
export function checkSums(outcome: Outcome): string | undefined {
  const { rating, uncovered = '0' } = outcome;
  const spent = countedUnder(outcome, 'spent:');
  const miscounted =
    outcome.charges &&
    !spent.isZero() &&
    unequal('counted towards the cap', spent, 'invoiced', charged(outcome, 'usage'));
  if (miscounted || !rating) return miscounted || undefined;
  const { billed, runOnRate, per, places } = rating;
  const used = countedUnder(outcome, 'used:');
  const met = sum([used, charged(outcome, 'usage'), uncovered]);
  const inside = decimal(rating.cost);
  const runOn = runOnRate ? roundCents(decimal(runOnRate).times(billed).div(per), places) : inside;
  const [least, most] = inside.lte(runOn) ? [inside, runOn] : [runOn, inside];
  const slack = slackOf(rating, used);
  if (met.plus(slack).gte(least) && met.minus(slack).lte(most)) return undefined;
  return unequal('taken from the allowance, invoiced or left uncovered', met, 'of cost', met.lt(least) ? least : most);
}
