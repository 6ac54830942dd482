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

/** The shared values, each with its text and its negation, which are asked for again with every record. */
const shared = new WeakMap<Decimal, { text: Amount; negation?: Decimal }>();

/** Reads a stored amount. The same few prices recur, and a Decimal never changes, so they are shared. */
export const decimal: (amount: Amount) => Decimal = memoize(20_000, (amount: Amount) => {
  const value = new Decimal(amount);
  shared.set(value, { text: value.toFixed() });
  return value;
});

/** The shortest spelling, in which amounts are stored. */
export function amountOf(value: Decimal): Amount {
  return shared.get(value)?.text ?? value.toFixed();
}

export function negated(value: Decimal): Decimal {
  const known = shared.get(value);
  return known ? (known.negation ??= decimal(value.neg().toFixed())) : value.neg();
}

/** Half up to two places: the one rounding of a record's cost. */
export function roundCents(exact: Decimal): Decimal {
  return exact.toDecimalPlaces(2, Decimal.ROUND_HALF_UP);
}

/** Unlike `Decimal.min`, returns one of its arguments, with no copy. */
export function lesser(a: Decimal, b: Decimal): Decimal {
  // Between positive values a smaller exponent settles it, without the copy that comparing makes.
  return (a.s > 0 && b.s > 0 && a.e < b.e && !b.isZero()) || a.lte(b) ? a : b;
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
  const text = amountOf(typeof value === 'string' ? decimal(value) : value);
  const [point, places] = [text.indexOf('.'), placesOf(unit)];
  if (point >= 0) return text.padEnd(point + 1 + places, '0');
  return places === 0 ? text : `${text}.${'0'.repeat(places)}`;
}

/** Read models keep whole hundredths, of yen and units too, so that SQL adds and sorts them exactly. */
export const toScaled: (amount: Amount) => number = memoize(20_000, (amount: Amount) => {
  const hundredths = decimal(amount).times(100).toNumber();
  if (!Number.isSafeInteger(hundredths)) throw new RangeError(`${amount} is not a whole number of hundredths`);
  return hundredths;
});

export function fromScaled(hundredths: number | bigint | string, unit: Unit): Amount {
  return formatAmount(new Decimal(hundredths.toString()).div(100), unit);
}
