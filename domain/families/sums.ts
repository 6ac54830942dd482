/**
 * What each family's `checkSums` is made of. Those sums are worked from the recorded figures alone, with none of the
 * code that decided them, so they also hold the rules themselves to account.
 */
import { type Decimal, ZERO, decimal, sum } from '../money';
import type { BalanceCause, ChargeKind, Outcome } from '../timeline/outcome';

export const moved = ({ balance }: Outcome, cause: BalanceCause): Decimal => decimal(balance?.[cause] ?? '0');

export const charged = ({ charges }: Outcome, kind: ChargeKind): Decimal =>
  charges ? sum(charges.filter((charge) => charge.kind === kind).map(({ amount }) => amount)) : ZERO;

/** The change to all the counters whose names start so. */
export function countedUnder({ counters }: Outcome, prefix: string): Decimal {
  let total = ZERO;
  for (const name in counters) if (name.startsWith(prefix)) total = total.plus(decimal(counters[name] ?? '0'));
  return total;
}

export function unequal(what: string, amount: Decimal, other: string, expected: Decimal): string | undefined {
  return amount.eq(expected) ? undefined : `has ${amount.toFixed()} ${what}, against ${expected.toFixed()} ${other}`;
}

export function costIsPaid(outcome: Outcome): string | undefined {
  const paid = decimal(outcome.uncovered ?? '0').minus(moved(outcome, 'usage'));
  return unequal('paid or left uncovered', paid, 'of cost', decimal(outcome.rating?.cost ?? '0'));
}
