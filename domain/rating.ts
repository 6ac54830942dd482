/** What one usage record costs on one version of a plan. */
import { z } from 'zod';
import { type Destination, SATELLITE_DESTINATIONS, type Usage, quantityOf } from './commands/usage';
import { amount, count, text } from './events/values';
import { memoize } from './memoize';
import { type Amount, Decimal, ZERO, decimal, roundCents } from './money';
import type { Plan, Price, ServiceRates } from './plans/schema';
import { Refusal } from './refusal';

/** The arithmetic of a record, as its event keeps it. */
export const ratingSchema = z
  .strictObject({
    /** The row of the rate table: a destination, region, network or tier, or `any`. */
    row: text.optional(),
    /** The quantity after the step and the minimum. */
    billed: count,
    /** Where a plan has two, the rate inside the allowance. */
    rate: amount,
    runOnRate: amount.optional(),
    per: count,
    cost: amount,
    /** The decimal places to which the cost is rounded, if the plan sets them. Otherwise 2. */
    places: count.optional(),
    /** Why it costs nothing whatever its size. `no-rate`: it was accepted, and its rate was then taken away. */
    free: z.enum(['incoming', 'destination', 'no-rate']).optional(),
    /** For the increase of a reported session: its name, and the quantity billed for it before. `billed` is the increase. */
    session: text.optional(),
    billedBefore: count.optional(),
  })
  .describe(
    'cost = billed × rate ÷ per, rounded half up. For a session, the cost of its total less that of the total before.',
  );
export type Rating = z.output<typeof ratingSchema>;

export const freeRating = (why: Rating['free']): Rating => ({ billed: 0, rate: '0', per: 1, cost: '0', free: why });

/** Unrounded. Multiplies before it divides. */
export function exactCost(billed: number, rate: Amount, per: number): Decimal {
  return decimal(rate).times(billed).div(per);
}

// Steps leave few distinct billed quantities, so most records cost what an earlier one did.
const costsAt = memoize(10, (places: number) =>
  memoize(500, (rate: Amount) =>
    memoize(10, (per: number) =>
      memoize(2_000, (billed: number): Amount => roundCents(exactCost(billed, rate, per), places).toFixed()),
    ),
  ),
);

export const costOf = (billed: number, rate: Amount, per: number, places = 2): Amount =>
  costsAt(places)(rate)(per)(billed);

export function billedQuantity(quantity: number, { minimum, step }: ServiceRates, hasMinimum: boolean): number {
  if (quantity === 0) return 0;
  const over = quantity % step;
  return Math.max(over === 0 ? quantity : quantity - over + step, hasMinimum ? minimum : 0);
}

function rowFor(rates: ServiceRates['rates'], wanted: string | undefined): string | undefined {
  if (wanted !== undefined && Object.hasOwn(rates, wanted)) return wanted;
  const isSatellite = (SATELLITE_DESTINATIONS as readonly (string | undefined)[]).includes(wanted);
  if (isSatellite && rates['other-satellite'] !== undefined) return 'other-satellite';
  return rates.any === undefined ? undefined : 'any';
}

function wantedRow(plan: Plan, usage: Usage, destination: Destination | undefined): string | undefined {
  if (usage.service === 'data') return plan.rating.dataBy === 'network' ? usage.network : (usage.region ?? 'home');
  return usage.service === 'streaming' ? usage.tier : destination;
}

function noRate(plan: Plan, usage: Usage, wanted: string | undefined): Refusal {
  const table = plan.rating[usage.service];
  if (table && wanted === undefined) {
    return new Refusal(
      'no-rate',
      `plan "${plan.plan}" rates data by "network": give one of ${Object.keys(table.rates).join(', ')}`,
    );
  }
  return new Refusal('no-rate', `plan "${plan.plan}" has no rate for ${usage.service}${table ? ` (${wanted})` : ''}`);
}

function rateTo(plan: Plan, usage: Usage, destination: Destination | undefined): Rating | Refusal {
  if (destination !== undefined && plan.rating.freeDestinations.includes(destination)) return freeRating('destination');
  const table = plan.rating[usage.service];
  const wanted = wantedRow(plan, usage, destination);
  const row = table && rowFor(table.rates, wanted);
  if (table === undefined || row === undefined) return noRate(plan, usage, wanted);

  const price = table.rates[row] as Price;
  const rate = typeof price === 'string' ? price : price.inside;
  const hasMinimum = usage.part === undefined || plan.rating.minimumOn === 'every-record';
  const billed = billedQuantity(quantityOf(usage), table, hasMinimum);
  return {
    row: row === 'any' ? undefined : row,
    billed,
    rate,
    runOnRate: typeof price === 'string' ? undefined : price.runOn,
    per: table.per,
    cost: costOf(billed, rate, table.per, plan.rating.places),
    places: plan.rating.places,
  };
}

/** `candidates` are the destinations that a dialled number may be. All of them must cost the same. */
export function rateUsage(plan: Plan, usage: Usage, candidates?: readonly Destination[]): Rating | Refusal {
  if (usage.direction === 'in' && usage.service !== 'data' && usage.service !== 'streaming')
    return freeRating('incoming');
  if (usage.destination !== undefined || usage.dialled === undefined) return rateTo(plan, usage, usage.destination);
  // A message has one price wherever it goes, unless it goes to a free number.
  if (usage.service === 'sms')
    return rateTo(
      plan,
      usage,
      candidates?.find((to) => plan.rating.freeDestinations.includes(to)),
    );

  const [first, ...others] = (candidates ?? []).map((destination) => rateTo(plan, usage, destination));
  if (first === undefined) {
    return new Refusal(
      'unknown-destination',
      `the destination of "dialled" ${usage.dialled} cannot be told: give it with + and its country code, or give "country" or "destination", or set the distributor's country`,
    );
  }
  const priceOf = (rating: Rating | Refusal): string =>
    rating instanceof Refusal ? 'none' : `${rating.rate} ${rating.runOnRate}`;
  if (others.every((other) => priceOf(other) === priceOf(first))) return first;
  return new Refusal(
    'ambiguous-destination',
    `"dialled" ${usage.dialled} may be ${candidates?.join(' or ')}, which plan "${plan.plan}" prices differently: give "destination"`,
  );
}

/** The largest quantity, up to the one asked for, that `funds` pay for at this rating's rate and the service's steps. */
export function affordableQuantity(plan: Plan, usage: Usage, rating: Rating, funds: Decimal): number {
  const table = plan.rating[usage.service];
  if (table === undefined || decimal(rating.cost).lte(Decimal.max(funds, ZERO))) return quantityOf(usage);
  const hasMinimum = usage.part === undefined || plan.rating.minimumOn === 'every-record';
  const fits = (quantity: number): boolean =>
    roundCents(exactCost(billedQuantity(quantity, table, hasMinimum), rating.rate, table.per), rating.places).lte(
      funds,
    );
  return largestQuantity(quantityOf(usage), table.step, fits);
}

/** All that is `wanted` if that fits, or else the most whole steps that do. Whatever is less than what fits must fit too. */
export function largestQuantity(wanted: number, step: number, fits: (quantity: number) => boolean): number {
  if (fits(wanted)) return wanted;
  let [most, tooMany] = [0, Math.ceil(wanted / step)];
  while (tooMany - most > 1) {
    const steps = Math.floor((most + tooMany) / 2);
    if (fits(steps * step)) most = steps;
    else tooMany = steps;
  }
  return most * step;
}
