/** What a pool's SIMs use in a month, and what it costs beyond the capacity. */
import { type Month, monthAfter, startOfMonth } from '../../calendar';
import type { Usage } from '../../commands/usage';
import { type Amount, Decimal, ZERO, decimal, sum } from '../../money';
import { poolPlaces } from '../../places';
import type { Rating } from '../../rating';
import type { State } from '../../timeline/state';
import { capWorking } from '../caps';
import { own } from '../tables';
import { workingOf } from '../working';
import type { PoolPlan } from './plan';
import { type PoolFacts, type PoolMoment, type PoolStep, capacityIn } from './state';

/** A network's excess costs `rate` for each `per` bytes begun. */
export interface ExcessPrice {
  rate: Amount;
  per: number;
}

export interface NetworkMonth {
  network: string;
  capacity: Decimal;
  used: Decimal;
  /** Absent until something is used. */
  price?: ExcessPrice;
}

export function excessPrice({ excess }: PoolPlan, network: string): ExcessPrice | undefined {
  const rate = own(excess.rates, network);
  return rate === undefined ? undefined : { rate, per: excess.per };
}

/**
 * Counts a record's bytes. The counter's name carries the month's excess price, because a record may change no fact,
 * and the running estimate must come from the state alone even where no pack was ever bought.
 */
export function pay(step: PoolStep, _usage: Usage, { row: network, billed }: Rating): void {
  if (network === undefined || billed === 0) return;
  const { rate, per } = monthsPrice(step, network);
  step.count(`used:${step.month}:${network}:${rate}:${per}`, new Decimal(billed));
}

function monthsPrice(moment: PoolMoment, network: string): ExcessPrice {
  const { month, facts, state } = moment;
  return (
    excessPrice(moment.termsOf(facts.plan, startOfMonth(month, state.zone)), network) ??
    moment.named((terms) => excessPrice(terms, network))
  );
}

/** The networks that have capacity or usage in the month, in order of name. */
export function networksIn(state: State<PoolFacts>, month: Month): NetworkMonth[] {
  const [capacities, usages] = [`capacity:${month}:`, `used:${month}:`];
  const names = [...state.counterNames()].filter((name) => name.startsWith(capacities) || name.startsWith(usages));
  const networks = new Map<string, NetworkMonth>();
  for (const name of names.sort()) {
    const [, , network = '', rate, per] = name.split(':');
    const entry = networks.get(network) ?? { network, capacity: state.counter(capacityIn(month, network)), used: ZERO };
    if (rate !== undefined) {
      entry.used = entry.used.plus(state.counter(name));
      entry.price ??= { rate, per: Number(per) };
    }
    networks.set(network, entry);
  }
  return [...networks.values()].sort((a, b) => (a.network < b.network ? -1 : 1));
}

export interface Excess {
  bytes: Decimal;
  /** The bytes in whole `per`s, rounded up. */
  billed: Decimal;
  amount: Decimal;
}

export function excessOf({ capacity, used, price }: Omit<NetworkMonth, 'network'>, places: number): Excess {
  if (price === undefined || used.lte(capacity)) return { bytes: ZERO, billed: ZERO, amount: ZERO };
  const bytes = used.minus(capacity);
  const billed = bytes.div(price.per).ceil();
  return { bytes, billed, amount: billed.times(price.rate).toDecimalPlaces(places) };
}

export function capLeft(moment: PoolMoment, ratings: readonly Rating[]): Decimal | undefined {
  const { cap } = moment.facts;
  if (cap === undefined) return undefined;
  const networks = new Map(networksIn(moment.state, moment.month).map((usage) => [usage.network, usage]));
  for (const { row: network, billed } of ratings) {
    if (network === undefined) continue;
    const { capacity = ZERO, used = ZERO, price = monthsPrice(moment, network) } = networks.get(network) ?? {};
    networks.set(network, { network, capacity, used: used.plus(billed), price });
  }
  const places = poolPlaces(moment.plan);
  return decimal(cap).minus(sum([...networks.values()].map((usage) => excessOf(usage, places).amount)));
}

/** The first month with usage whose excess is still to be charged. During a rework, later ones may have usage too. */
export function unsettledMonth(state: State<PoolFacts>): Month | undefined {
  let first: Month | undefined;
  for (const name of state.counterNames()) {
    if (!name.startsWith('used:')) continue;
    const month = name.split(':', 2)[1] ?? '';
    if (!state.facts[`settled:${month}`] && (first === undefined || month < first)) first = month;
  }
  return first;
}

export const excessWorking = workingOf<{
  excess: { network: string; capacityBytes: number; billed: number; rate: Amount; per: number; amount: Amount }[];
}>();

/** At the first instant of the next month. The bytes used are left out of the working: most late records cost nothing. */
export function settleMonth(step: PoolStep): void {
  const month = monthAfter(step.month, -1);
  step.set(`settled:${month}`, true);
  const excess = networksIn(step.state, month).flatMap((usage) => {
    const { billed, amount } = excessOf(usage, poolPlaces(step.plan));
    const { network, capacity, price } = usage;
    if (amount.isZero() || !price) return [];
    step.charge('excess', amount, { month });
    return {
      network,
      capacityBytes: capacity.toNumber(),
      billed: billed.toNumber(),
      ...price,
      amount: amount.toFixed(),
    };
  });
  if (excess.length === 0) return;
  excessWorking.show(step, { excess });
  const { cap } = step.facts;
  if (cap !== undefined) capWorking.show(step, { cap, spent: sum(excess.map(({ amount }) => amount)).toFixed() });
}
