/** Buying, renewing and cancelling packs. */
import { type Month, daysBetween, daysIn, lastDayOf, monthAfter } from '../../calendar';
import type { Command } from '../../commands/schemas';
import { type Amount, Decimal, decimal } from '../../money';
import { poolPlaces } from '../../places';
import { own } from '../tables';
import { workingOf } from '../working';
import { type PoolStep, type RunningPack, SIM_RIGHTS, capacityIn, packsOf } from './state';

/** With `days`, the first month's fee and capacity were pro-rated. */
export const packWorking = workingOf<{
  packs: { resource?: string; pack: string; fee: Amount; bytes: number }[];
  days?: number;
  daysInMonth?: number;
}>();

export const terminationWorking = workingOf<{
  terminations: { resource: string; pack: string; fee: Amount; termThrough: Month; monthsLeft: number }[];
}>();

export function buyPack(step: PoolStep, { pack, resource }: Command<'buy-pack'>): void {
  const { network, bytes, fee, termMonths, simRights = 0 } = step.named((terms) => own(terms.packs, pack));
  const { day, month } = step;
  const [days, daysInMonth] = [daysBetween(day, lastDayOf(month)) + 1, daysIn(month)];
  const prorate = (whole: Decimal, places: number): Decimal =>
    whole.times(days).div(daysInMonth).toDecimalPlaces(places, Decimal.ROUND_DOWN);
  const termThrough = termMonths === undefined ? undefined : monthAfter(month, termMonths);

  step.set('status', 'active');
  step.set(`pack:${resource}`, { pack, network, boughtOn: day, fee, termThrough });
  step.set('packsBilled', month);
  step.count(capacityIn(month, network), prorate(new Decimal(bytes), 0));
  step.count(SIM_RIGHTS, new Decimal(simRights));
  step.charge('pack', prorate(decimal(fee), poolPlaces(step.plan)));
  packWorking.show(step, { packs: [{ resource, pack, fee, bytes }], days, daysInMonth });
}

export function addCapacity(step: PoolStep, { pack }: Command<'add-capacity'>): void {
  const { network, bytes, fee } = step.named((terms) => own(terms.additionalPacks, pack));
  step.count(capacityIn(step.month, network), new Decimal(bytes));
  step.charge('extra-pack', decimal(fee));
  packWorking.show(step, { packs: [{ pack, fee, bytes }] });
}

export function renewPacks(step: PoolStep): void {
  const packs = packsOf(step.facts).map(([resource, running]) => {
    const { bytes, fee } = step.named((terms) => own(terms.packs, running.pack));
    step.set(`pack:${resource}`, { ...running, fee });
    step.count(capacityIn(step.month, running.network), new Decimal(bytes));
    step.charge('pack', decimal(fee));
    return { resource, pack: running.pack, fee, bytes };
  });
  step.set('packsBilled', step.month);
  packWorking.show(step, { packs });
}

const monthNumber = (month: Month): number => Number(month.slice(0, 4)) * 12 + Number(month.slice(5));

/** The month of cancelling keeps its fee and its capacity. The months of a term after it are charged at once. */
export function cancelPacks(step: PoolStep, packs: [string, RunningPack][]): void {
  const terminations = packs.flatMap(([resource, { pack, fee, termThrough = step.month }]) => {
    step.set(`pack:${resource}`, undefined);
    const monthsLeft = monthNumber(termThrough) - monthNumber(step.month);
    if (monthsLeft <= 0) return [];
    step.charge('termination-fee', decimal(fee).times(monthsLeft));
    return { resource, pack, fee, termThrough, monthsLeft };
  });
  if (terminations.length > 0) terminationWorking.show(step, { terminations });
  if (packsOf(step.facts).length === 0) step.set('packsBilled', undefined);
}
