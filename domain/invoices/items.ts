/** What a line sold, with quantities and unit prices. Items follow from recorded outcomes, so no invoice stores them. */
import { type Amount, decimal, formatAmount, sum } from '../money';
import type { Outcome, ChargeKind } from '../timeline/outcome';

export interface Item {
  description: string;
  quantity: Amount;
  /** What the quantity counts, unless it is pieces. */
  unit?: 'MB' | 'month';
  unitPrice: Amount;
  amount: Amount;
}

/** A change to one lot of a balance in units. `price` is what was paid for the lot, on the change that makes it. */
export interface LotChange {
  lot: string;
  change: Amount;
  price?: Amount;
}

/** What a family tells invoices and the books about its outcomes. */
export interface Billing {
  /** What the outcome's charges of one kind are for. With none, they are one item named after the kind. */
  items?(outcome: Outcome, kind: ChargeKind): Item[];
  /** For a balance that is kept in lots. The changes add up to that of the balance. */
  lots?(outcome: Outcome): LotChange[];
  /** Whether a record was paid for by the subscription alone. */
  isIncluded?: (outcome: Outcome) => boolean;
}

export function itemOf(
  description: string,
  unitPrice: Amount,
  quantity: Amount | number = 1,
  unit?: Item['unit'],
): Item {
  return {
    description,
    quantity: String(quantity),
    unit,
    unitPrice,
    amount: decimal(unitPrice).times(quantity).toFixed(),
  };
}

export const withdrawn = (item: Item): Item => ({
  ...item,
  quantity: decimal(item.quantity).neg().toFixed(),
  amount: decimal(item.amount).neg().toFixed(),
});

/** Adds up the items that are alike, and leaves out those that cancel. */
export function mergeItems(items: readonly Item[], currency: string): Item[] {
  const merged = new Map<string, Item>();
  for (const item of items) {
    const key = `${item.description}\n${item.unitPrice}`;
    const { quantity = '0', amount = '0' } = merged.get(key) ?? {};
    merged.set(key, {
      ...item,
      quantity: sum([quantity, item.quantity]).toFixed(),
      unitPrice: formatAmount(item.unitPrice, currency),
      amount: formatAmount(sum([amount, item.amount]), currency),
    });
  }
  return [...merged.values()].filter(({ amount }) => !decimal(amount).isZero());
}
