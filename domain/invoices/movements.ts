/** How prepaid balances move, month by month, and what a balance in units is worth. */
import { type Day, type Instant, type Month, dayOf, lastDayOf } from '../calendar';
import { type Amount, type Decimal, ZERO, sum } from '../money';
import type { BalanceCause, Outcome } from '../timeline/outcome';
import type { Billing } from './items';
import { rounded } from './totals';

/** The columns between an opening and a closing balance, in the order in which a lot meets them. */
export const FLOWS = ['topUps', 'adjustments', 'usage', 'fees', 'breakage'] as const;
export type Flow = (typeof FLOWS)[number];

const FLOW_OF: Record<BalanceCause, Flow> = {
  deposit: 'topUps',
  adjustment: 'adjustments',
  usage: 'usage',
  'activation-fee': 'fees',
  'reactivation-fee': 'fees',
  shortfall: 'breakage',
  forfeit: 'breakage',
  expiry: 'breakage',
};

/** A month's end is the first instant of the next, but what it charges, and takes for that, belongs to the month. */
export function bookingDay(at: Instant, zone: string, { charges, rating }: Outcome): Day {
  const day = dayOf(at, zone);
  const earlier = rating ? undefined : charges?.find(({ month }) => !day.startsWith(month));
  return earlier ? lastDayOf(earlier.month) : day;
}

/** `price` is no movement of units: it is what was paid for the lot. */
export type Noting = (lot: string, flow: Flow | 'price', amount: Amount) => void;

/** Tells `note` of each change that an outcome makes to a balance. A balance that has no lots is the lot ''. */
export function noteMovements(outcome: Outcome, billing: Billing | undefined, note: Noting): void {
  const { balance = {} } = outcome;
  if (!billing?.lots) {
    for (const cause in balance) note('', FLOW_OF[cause as BalanceCause], balance[cause as BalanceCause] as Amount);
    return;
  }
  // An outcome adds to lots for one cause at most, and takes from them for one other.
  const causes = Object.keys(balance) as BalanceCause[];
  for (const { lot, change, price } of billing.lots(outcome)) {
    const cause = causes.find((each) => balance[each]?.startsWith('-') === change.startsWith('-'));
    if (cause) note(lot, FLOW_OF[cause], change);
    if (price !== undefined) note(lot, 'price', price);
  }
}

export interface Movement {
  month: Month;
  distributor: string;
  plan: string;
  flow: Flow | 'price';
  amount: Decimal;
}

/** What so many units of one lot are worth, at its price. Units that were given are worth nothing. */
export function valuerOf(movements: readonly Movement[], currency: string): (units: Decimal) => Decimal {
  const total = (wanted: Movement['flow']): Decimal =>
    sum(movements.filter(({ flow }) => flow === wanted).map(({ amount }) => amount));
  const [price, bought] = [total('price'), total('topUps')];
  return (units) => (bought.isZero() ? ZERO : rounded(price.times(units).div(bought), currency));
}

/** A conversion forfeits on the plan that it leaves, and loads on the one that it moves to. */
export function planOfChange({ plan, facts }: Outcome, change: Amount): string {
  const moved = facts?.plan?.[1];
  return typeof moved === 'string' && !change.startsWith('-') ? moved : plan;
}
