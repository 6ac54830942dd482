/** How figures are written in an explanation's sentences, and the arithmetic that every family's records share. */
import { type Amount, Decimal, type Unit, formatAmount } from './money';
import { exactCost } from './rating';
import type { ChargeKind, Outcome } from './timeline/outcome';
import type { ExplainedRating } from './timeline/telling';
import { counted, grouped } from './words';

export const inUnit = (amount: Decimal | Amount, unit: Unit): string => `${formatAmount(amount, unit)} ${unit}`;

export const spaced = (name: string): string => name.replaceAll('-', ' ');

/** "1 byte", "20,480 bytes". */
export const measuredIn = (quantity: number, measure: ExplainedRating['measure']): string =>
  counted(quantity, measure.slice(0, -1));

const PLACES_SHOWN = 10;

export function unrounded(exact: Decimal | Amount): string {
  const value = new Decimal(exact);
  return value.decimalPlaces() > PLACES_SHOWN ? `${value.toFixed(PLACES_SHOWN, Decimal.ROUND_DOWN)}…` : value.toFixed();
}

/** The outcome's first charge of this kind. */
export const chargeOf = ({ charges }: Outcome, kind: ChargeKind): Amount =>
  charges?.find((charge) => charge.kind === kind)?.amount ?? '0';

/** The end of a sentence: from the billed quantity to `cost`, at this rate. */
export function costArithmetic({ billed, per }: ExplainedRating, rate: Amount, cost: Amount, unit: Unit): string {
  const exact = exactCost(billed, rate, per);
  const product = `${grouped(billed)} × ${rate}${per === 1 ? '' : ` ÷ ${grouped(per)}`}`;
  return exact.eq(cost)
    ? `${product} = ${inUnit(cost, unit)}, with nothing to round.`
    : `${product} = ${unrounded(exact)}, rounded half up to ${inUnit(cost, unit)}.`;
}

/** Without a full stop, so that a family may go on. */
export function rateWords({ service, row, rate, per, measure }: ExplainedRating, unit: Unit): string {
  const quantity = per === 1 ? `a ${measure.slice(0, -1)}` : `for ${measuredIn(per, measure)}`;
  return `The rate for ${service}${row ? ` (${row})` : ''} is ${inUnit(rate, unit)} ${quantity}`;
}

export function priceSentences(rating: ExplainedRating, unit: Unit): string[] {
  return [`${rateWords(rating, unit)}.`, `It costs ${costArithmetic(rating, rating.rate, rating.cost, unit)}`];
}
