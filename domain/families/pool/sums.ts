import { Decimal } from '../../money';
import type { Outcome } from '../../timeline/outcome';
import { countedUnder, unequal } from '../sums';

export function checkSums(outcome: Outcome): string | undefined {
  const billed = new Decimal(outcome.rating?.row ? outcome.rating.billed : 0);
  return unequal('bytes counted', countedUnder(outcome, 'used:'), 'billed', billed);
}
