import DecimalJs from 'decimal.js';
import { memoize } from './memoize';

/** 50 digits hold any quantity × rate exactly, so the only rounding is the one that a rule asks for. */
export const Decimal = DecimalJs.clone({
  precision: 50,
  rounding: DecimalJs.ROUND_HALF_UP,
  toExpNeg: -50,
  toExpPos: 50,
});
export type Decimal = DecimalJs;

/** An exact decimal as it is stored and sent: `"12.30"`, `"-0.01"`. */
export type Amount = string;

/** A currency code, or `units` for voucher balances. */
export type Unit = string;

export const ZERO: Decimal = new Decimal(0);

/** Reads a stored amount. The same few prices recur, and a Decimal never changes, so they are shared. */
export const decimal: (amount: Amount) => Decimal = memoize(20_000, (amount: Amount) => new Decimal(amount));

/** Half up to two places: the one rounding of a record's cost. */
export function roundCents(exact: Decimal): Decimal {
  return exact.toDecimalPlaces(2, Decimal.ROUND_HALF_UP);
}

/** Unlike `Decimal.min`, returns one of its arguments, with no copy. */
export function lesser(a: Decimal, b: Decimal): Decimal {
  return a.lte(b) ? a : b;
}

export function sum(values: Iterable<Decimal | Amount>): Decimal {
  let total = ZERO;
  for (const value of values) total = total.plus(typeof value === 'string' ? decimal(value) : value);
  return total;
}

/** How many decimal places an amount in this unit is shown with. */
export function placesOf(unit: Unit): number {
  return unit === 'JPY' ? 0 : 2;
}

/** Writes an amount with its unit's places. It never rounds: an amount with more places keeps them. */
export function formatAmount(value: Decimal | Amount, unit: Unit): Amount {
  const exact = typeof value === 'string' ? decimal(value) : value;
  return exact.toFixed(Math.max(placesOf(unit), exact.decimalPlaces()));
}

/** Read models keep whole hundredths, of yen and units too, so that SQL adds and sorts them exactly. */
export const toHundredths: (amount: Amount) => number = memoize(20_000, (amount: Amount) => {
  const hundredths = decimal(amount).times(100).toNumber();
  if (!Number.isSafeInteger(hundredths)) throw new RangeError(`${amount} is not a whole number of hundredths`);
  return hundredths;
});

export function fromHundredths(hundredths: number | bigint | string, unit: Unit): Amount {
  return formatAmount(new Decimal(hundredths.toString()).div(100), unit);
}
