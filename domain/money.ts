import DecimalJs from 'decimal.js';
import { currencyPlaces } from './currencies';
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

/** The shared values, each with its text and its negation, which are asked for again with every record. */
const shared = new WeakMap<Decimal, { text: Amount; negation?: Decimal }>();

/** Reads a stored amount. The same few prices recur, and a Decimal never changes, so they are shared. */
export const decimal: (amount: Amount) => Decimal = memoize(20_000, (amount: Amount) => {
  const value = new Decimal(amount);
  shared.set(value, { text: value.toFixed() });
  return value;
});

export const ZERO: Decimal = decimal('0');

/** The shortest spelling, in which amounts are stored. */
export function amountOf(value: Decimal): Amount {
  return shared.get(value)?.text ?? value.toFixed();
}

export function negated(value: Decimal): Decimal {
  const known = shared.get(value);
  return known ? (known.negation ??= decimal(value.neg().toFixed())) : value.neg();
}

/** No amount has more places than this, which is the most that a plan may rate to. */
export const MAX_PLACES = 6;

/** Half up, to two places unless a plan says otherwise: the one rounding of a record's cost. */
export function roundCents(exact: Decimal, places = 2): Decimal {
  return exact.toDecimalPlaces(places, Decimal.ROUND_HALF_UP);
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
  return currencyPlaces(unit) ?? 2;
}

/** The places that the first release gave every currency. What it rounded is worked again with these. */
export const firstPlacesOf = (unit: Unit): number => (unit === 'JPY' ? 0 : 2);

/** Writes an amount with its unit's places. It never rounds: an amount with more places keeps them. */
export function formatAmount(value: Decimal | Amount, unit: Unit): Amount {
  const text = amountOf(typeof value === 'string' ? decimal(value) : value);
  const [point, places] = [text.indexOf('.'), placesOf(unit)];
  if (point >= 0) return text.padEnd(point + 1 + places, '0');
  return places === 0 ? text : `${text}.${'0'.repeat(places)}`;
}

/** How many millionths, in which a rest is counted, make a hundredth. */
export const REST_PER_HUNDREDTH = 10_000;

/**
 * Read models keep an amount as two integers that SQL adds exactly: hundredths, and a rest in millionths. Millionths
 * alone would overflow. The hundredths are rounded away from zero, so they have the amount's sign and can be sorted by.
 */
export const toScaled: (amount: Amount) => number = memoize(20_000, (amount: Amount) => {
  const hundredths = decimal(amount).times(100).toDecimalPlaces(0, Decimal.ROUND_UP).toNumber();
  if (!Number.isSafeInteger(hundredths)) throw new RangeError(`${amount} is too large for a read model`);
  return hundredths;
});

const finerRest = memoize(20_000, (amount: Amount) => {
  const rest = decimal(amount).times(100).minus(toScaled(amount)).times(REST_PER_HUNDREDTH).toNumber();
  if (!Number.isInteger(rest)) throw new RangeError(`${amount} has more than ${MAX_PLACES} decimal places`);
  return rest;
});

/** What `toScaled` leaves over, in millionths. It is 0 for an amount of two places or fewer. */
export function restOf(amount: Amount): number {
  const point = amount.indexOf('.');
  return point < 0 || amount.length - point <= 3 ? 0 : finerRest(amount);
}

/** An integer as a database gives it. A sum that may pass 2^53 is asked for as text. */
export type Scaled = number | bigint | string;

export function fromScaled(hundredths: Scaled, unit: Unit, rest: Scaled = 0): Amount {
  const finer = new Decimal(rest.toString()).div(REST_PER_HUNDREDTH);
  return formatAmount(finer.plus(hundredths.toString()).div(100), unit);
}
