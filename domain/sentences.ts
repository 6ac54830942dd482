/** How figures are written in an explanation's sentences, and the arithmetic that every family's records share. */
import { type Amount, Decimal, type Unit, decimal, formatAmount } from './money';
import { costOf, exactCost } from './rating';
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

/** "rounded half up to 1.84 USD", with the places if the plan sets them. */
export const halfUp = ({ places }: ExplainedRating, rounded: Decimal | Amount, unit: Unit): string =>
  `rounded half up${places === undefined ? '' : ` at ${counted(places, 'place')}`} to ${inUnit(rounded, unit)}`;

/** The end of a sentence: from the billed quantity to `cost`, at this rate. A session's increase goes by its totals. */
export function costArithmetic(rating: ExplainedRating, rate: Amount, cost: Amount, unit: Unit): string {
  const { billed, billedBefore = 0, per, places } = rating;
  const total = billedBefore + billed;
  const [exact, whole] = [exactCost(total, rate, per), costOf(total, rate, per, places)];
  const product = `${grouped(total)} × ${rate}${per === 1 ? '' : ` ÷ ${grouped(per)}`}`;
  const result = exact.eq(whole)
    ? `${inUnit(whole, unit)}, with nothing to round`
    : `${unrounded(exact)}, ${halfUp(rating, whole, unit)}`;
  if (billedBefore === 0) return `${product} = ${result}.`;
  const earlier = inUnit(decimal(whole).minus(cost), unit);
  return `${inUnit(cost, unit)} more: the session so far is ${product} = ${result}, less ${earlier} for its earlier reports.`;
}

/** Without a full stop, so that a family may go on. */
export function rateWords({ service, row, rate, per, measure }: ExplainedRating, unit: Unit): string {
  const quantity = per === 1 ? `a ${measure.slice(0, -1)}` : `for ${measuredIn(per, measure)}`;
  return `The rate for ${service}${row ? ` (${row})` : ''} is ${inUnit(rate, unit)} ${quantity}`;
}

export function priceSentences(rating: ExplainedRating, unit: Unit): string[] {
  return [`${rateWords(rating, unit)}.`, `It costs ${costArithmetic(rating, rating.rate, rating.cost, unit)}`];
}
