/** How many decimal places a plan's figures have, and what is wrong with those that have too many. */
import { isCurrency, notACurrency } from './currencies';
import { decimal, firstPlacesOf, placesOf, roundCents } from './money';
import type { Plan } from './plans/schema';
import { Refusal } from './refusal';

type Terms = Pick<Plan, 'currency' | 'payableIn' | 'rating'>;

const SERVICES = ['voice', 'isdn', 'sms', 'data', 'streaming'] as const;

/** The places of a prorated fee. A version without `rating.places` keeps the cents that it has always had. */
export const feePlaces = ({ rating, currency }: Terms): number =>
  rating.places === undefined ? 2 : placesOf(currency);

/** The places of a pool's fees and excess, which were whole yen from the start. */
export const poolPlaces = ({ rating, currency }: Terms): number =>
  rating.places === undefined ? firstPlacesOf(currency) : placesOf(currency);

/** For a plan file: one in a currency of three places is rated to three, unless it says otherwise. */
export function withDefaultPlaces<T extends Terms>(terms: T): T {
  const places = placesOf(terms.currency);
  return places > 2 ? { ...terms, rating: { ...terms.rating, places: terms.rating.places ?? places } } : terms;
}

/** Two places are always allowed, since a balance in yen is rated to two. */
const allowedIn = (unit: string): number => Math.max(2, placesOf(unit));

/** The settings and fields that hold no amount of money: rates, percentages, names and notes. */
const NOT_MONEY = /^(rating|rates|vatIncluded|assumed|decided|name|plan)$/;
const MONEY_FIELD = /^(amount|initialBalance|price|paid|fee|vouchers|\d+)$/;

function* amountsIn(
  value: unknown,
  isMoney: (key: string) => boolean,
  path: string[] = [],
): Generator<[string[], string]> {
  if (typeof value === 'string' && /^-?\d+\.\d+$/.test(value)) yield [path, value];
  if (typeof value !== 'object' || value === null) return;
  for (const [key, inner] of Object.entries(value)) if (isMoney(key)) yield* amountsIn(inner, isMoney, [...path, key]);
}

function tooFine(amounts: Iterable<[string[], string]>, unitOf: (key: string) => string): string | undefined {
  for (const [path, amount] of amounts) {
    const unit = unitOf(path.at(-1) as string);
    if (decimal(amount).decimalPlaces() > allowedIn(unit))
      return `"${path.join('.')}" must have at most ${allowedIn(unit)} decimal places, in ${unit}`;
  }
  return undefined;
}

/** What is wrong with a plan file's currencies, or with an amount that is finer than its currency. */
export function problemWithMoney(terms: Terms): string | undefined {
  const { currency, payableIn = currency } = terms;
  if (!isCurrency(currency)) return notACurrency('currency', currency);
  if (!isCurrency(payableIn)) return notACurrency('payableIn', payableIn);
  const amounts = amountsIn(terms, (key) => !NOT_MONEY.test(key));
  return tooFine(amounts, (key) => (/units$/i.test(key) ? 'units' : currency));
}

/** A command is read before its currency is known, so its amounts are held to that here. `unit` is the balance's. */
export function refuseFinerAmounts(command: object, { currency, payableIn }: Terms, unit: string): Refusal | undefined {
  const amounts = amountsIn(command, (key) => MONEY_FIELD.test(key));
  const problem = tooFine(amounts, (key) =>
    key === 'amount' ? unit : key === 'paid' ? (payableIn ?? currency) : currency,
  );
  return problem === undefined ? undefined : new Refusal('invalid-command', problem);
}

/** A sentence for each service on which a step has a price, yet costs nothing once it is rounded. */
export function stepsRoundedAway({ rating }: Terms): string[] {
  const { places = 2 } = rating;
  return SERVICES.flatMap((service) => {
    const { step = 1, per = 1, rates = {} } = rating[service] ?? {};
    const prices = Object.values(rates).flatMap((price = '0') =>
      typeof price === 'string' ? price : Object.values(price),
    );
    const lost = prices.find((rate) => rate !== '0' && roundCents(decimal(rate).times(step).div(per), places).isZero());
    if (lost === undefined) return [];
    const cost = decimal(lost).times(step).div(per).toSignificantDigits(3).toFixed();
    return `a step of ${service} at ${lost} costs ${cost}, which rounds to nothing at ${places} places: raise "rating.places"`;
  });
}
