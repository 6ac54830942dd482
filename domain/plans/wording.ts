/** Words and figures for people who read a tariff or a quote. */
import type { QUANTITY_FIELD, Service } from '../commands/usage';
import { type Amount, Decimal, type Unit, formatAmount } from '../money';
import { type Rating, exactCost } from '../rating';
import { counted, grouped } from '../words';

/** One line of a tariff. `path` is its setting in the plan file, by which the notes on it are found. */
export type TariffRow = [path: string, label: string, value: string | undefined];

export interface TariffSection {
  title: string;
  rows: TariffRow[];
}

export { counted, grouped };

export function priced(amount: Amount, unit: Unit): string {
  return `${grouped(formatAmount(amount, unit))} ${unit}`;
}

/** In the largest unit that holds it whole. A KB is 1,024 bytes. */
export function sized(bytes: number): string {
  const power = [4, 3, 2, 1].find((candidate) => bytes > 0 && bytes % 1024 ** candidate === 0);
  return power ? `${grouped(bytes / 1024 ** power)} ${'KMGT'[power - 1]}B` : counted(bytes, 'byte');
}

type Measure = (typeof QUANTITY_FIELD)[Service];

export function measured(quantity: number, measure: Measure): string {
  return measure === 'bytes' ? sized(quantity) : counted(quantity, measure.slice(0, -1));
}

/** What a rate is for: "per minute", "per MB", "per 6 seconds". */
export function perQuantity(per: number, measure: Measure): string {
  return `per ${measure === 'seconds' && per === 60 ? 'minute' : measured(per, measure).replace(/^1 /, '')}`;
}

/** An unrounded figure, cut after six places. */
export const exactly = (exact: Decimal): string =>
  exact.decimalPlaces() > 6 ? `${grouped(exact.toFixed(6, Decimal.ROUND_DOWN))}…` : grouped(exact.toFixed());

/** "105 × 1.05 ÷ 60 = 1.8375 → 1.84 USD". */
export function quotedCost({ billed, per }: Rating, rate: Amount, cost: Amount, unit: Unit): string {
  const exact = exactCost(billed, rate, per);
  const product = `${grouped(billed)} × ${formatAmount(rate, unit)}${per === 1 ? '' : ` ÷ ${grouped(per)}`}`;
  return `${product} = ${exact.eq(cost) ? '' : `${exactly(exact)} → `}${priced(cost, unit)}`;
}
