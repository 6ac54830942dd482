import { decimal, roundCents, sum } from '../../money';
import type { Outcome } from '../../timeline/outcome';
import { charged, countedUnder, unequal } from '../sums';

/** What meets a record lies between its cost inside the allowance and its cost beyond it. */
export function checkSums(outcome: Outcome): string | undefined {
  const { rating, uncovered = '0' } = outcome;
  if (!rating) return undefined;
  const met = sum([countedUnder(outcome, 'used:'), charged(outcome, 'usage'), uncovered]);
  const inside = decimal(rating.cost);
  const runOn = rating.runOnRate ? roundCents(decimal(rating.runOnRate).times(rating.billed).div(rating.per)) : inside;
  const [least, most] = inside.lte(runOn) ? [inside, runOn] : [runOn, inside];
  if (met.gte(least) && met.lte(most)) return undefined;
  return unequal('taken from the allowance, invoiced or left uncovered', met, 'of cost', met.lt(least) ? least : most);
}
