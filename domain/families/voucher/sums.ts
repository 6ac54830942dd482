import { decimal, sum } from '../../money';
import type { Outcome } from '../../timeline/outcome';
import { costIsPaid, countedUnder, moved, unequal } from '../sums';
import { loadWorking } from './load';

export function checkSums(outcome: Outcome): string | undefined {
  const { vouchers = [] } = loadWorking.of(outcome);
  const bought = sum(vouchers.map(({ units, count }) => decimal(units).times(count)));
  const change = sum(Object.values(outcome.balance ?? {}));
  return (
    unequal('moved in lots', countedUnder(outcome, 'lot:'), 'in the balance', change) ??
    unequal('deposited', moved(outcome, 'deposit'), 'on vouchers', bought) ??
    costIsPaid(outcome)
  );
}
