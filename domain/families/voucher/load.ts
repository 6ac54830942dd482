/** Loading vouchers: what a load must be, and the lots, validity and charge that it makes. */
import { type Day, addDays, addMonths } from '../../calendar';
import type { Command } from '../../commands/schemas';
import { type Amount, type Decimal, decimal, formatAmount, sum } from '../../money';
import { exactCost } from '../../rating';
import { Refusal } from '../../refusal';
import { own } from '../tables';
import { workingOf } from '../working';
import { addLot } from './lots';
import type { VoucherPlan, VoucherTerms } from './plan';
import type { VoucherStep } from './state';

type Load = Pick<Command<'load-voucher'>, 'vouchers' | 'paymentRef' | 'paid'>;

/** One entry of a load, with its voucher's terms. */
type Line = VoucherTerms & { voucher: string; count: number };

export const loadWorking = workingOf<{
  vouchers: { voucher: string; count: number; units: Amount; price: Amount }[];
}>();

/** `months` and `days` are added to `from`. `cappedAt` is where validity stopped short of that. */
export const validityWorking = workingOf<{ validity: { from: Day; months: number; days: number; cappedAt?: Day } }>();

const hasUnits = (line: Line): boolean => line.units !== '0';
const unitsOf = (lines: Line[]): Decimal => sum(lines.map(({ units, count }) => decimal(units).times(count)));
const total = (lines: Line[], each: (line: Line) => number): number =>
  lines.reduce((sofar, line) => sofar + each(line) * line.count, 0);

export function judgeUnits(plan: VoucherPlan, balance: Decimal): Refusal | undefined {
  if (plan.maxUnits === undefined || balance.lte(plan.maxUnits)) return undefined;
  return new Refusal(
    'balance-limit',
    `the account would hold ${formatAmount(balance, 'units')} units, and plan "${plan.plan}" allows ${plan.maxUnits}`,
  );
}

/** `held` is the balance that the load adds to, and undefined when it starts afresh. */
export function judgeLoad(plan: VoucherPlan, load: Load, held: Decimal | undefined): Refusal | undefined {
  const lines: Line[] = [];
  for (const { voucher, count = 1, price } of load.vouchers) {
    const terms = own(plan.vouchers, voucher);
    if (terms === undefined) {
      const taken = Object.keys(plan.vouchers).join(', ');
      return new Refusal('voucher-not-allowed', `plan "${plan.plan}" does not take "${voucher}": it takes ${taken}`);
    }
    lines.push({ ...terms, voucher, count, price: price ?? terms.price });
  }

  const count = total(lines, () => 1);
  if (count > plan.maxVouchersPerLoad) {
    return new Refusal('too-many-vouchers', `a load takes at most ${plan.maxVouchersPerLoad} vouchers, not ${count}`);
  }
  if (plan.paymentFirst && load.paymentRef === undefined) {
    return new Refusal('payment-required', `plan "${plan.plan}" credits units only once paid for: give "paymentRef"`);
  }
  if (held === undefined && plan.fullFirstLoad) {
    const lacks = !lines.some(hasUnits) ? 'units' : total(lines, (line) => line.months + line.days) ? '' : 'validity';
    if (lacks) {
      return new Refusal(
        'invalid-first-load',
        `a load that starts afresh must bring both units and validity, and this one brings no ${lacks}`,
      );
    }
  }
  return judgeUnits(plan, unitsOf(lines).plus(held ?? 0)) ?? judgePrices(plan, lines);
}

function judgePrices(plan: VoucherPlan, lines: Line[]): Refusal | undefined {
  const unpriced = lines.find(({ price }) => price === undefined);
  if (unpriced === undefined) return undefined;
  return new Refusal(
    'price-required',
    `plan "${plan.plan}" has no price for "${unpriced.voucher}": give "price", or publish the plan with one`,
  );
}

const later = (a: Day, b: Day): Day => (a > b ? a : b);

/** Validity without a cap must still end on a day that can be written, with room for its grace. */
const HORIZON_MONTHS = 1200;

function extendValidity(step: VoucherStep, lines: Line[]): void {
  const { plan, day } = step;
  const from = step.facts.validThrough ?? day;
  const countsFromLoad = (line: Line): boolean => plan.validity === 'from-load-day' && hasUnits(line);
  const base = lines
    .filter(countsFromLoad)
    .reduce((latest, { months, days }) => later(latest, addDays(addMonths(day, months), days)), from);

  const adding = lines.filter((line) => !countsFromLoad(line));
  const months = total(adding, (line) => line.months);
  const days = total(adding, (line) => line.days);
  const reached = addDays(addMonths(base, Math.min(months, HORIZON_MONTHS)), Math.min(days, 31 * HORIZON_MONTHS));
  const cap = later(from, addMonths(day, plan.maxValidityMonths ?? HORIZON_MONTHS));

  step.set('validThrough', reached > cap ? cap : reached);
  validityWorking.show(step, { validity: { from: base, months, days, cappedAt: reached > cap ? cap : undefined } });
}

function unitsPerMinute({ rating: { voice } }: VoucherPlan): Amount | undefined {
  const rate = voice?.rates.fixed ?? voice?.rates.any;
  return voice && typeof rate === 'string' && rate !== '0' ? exactCost(60, rate, voice.per).toFixed() : undefined;
}

export function load(step: VoucherStep, { vouchers, paid }: Load): void {
  const lines = vouchers.map(({ voucher, count = 1, price }) => ({
    ...step.named((terms) => own(terms.vouchers, voucher)),
    voucher,
    count,
    price: price ?? step.named((terms) => own(terms.vouchers, voucher)?.price),
  }));

  step.set('status', 'active');
  step.set('graceThrough', undefined);
  step.set('restorable', undefined);
  step.set('unitsPerMinute', unitsPerMinute(step.plan));
  extendValidity(step, lines);
  for (const { voucher, count, units, lotMonths = step.plan.lotMonths } of lines.filter(hasUnits)) {
    for (let made = 0; made < count; made++) addLot(step, units, lotMonths, voucher);
  }
  step.charge('voucher', sum(lines.map(({ price, count }) => decimal(price).times(count))), { paid });
  loadWorking.show(step, {
    vouchers: lines.map(({ voucher, count, units, price }) => ({ voucher, count, units, price })),
  });
}
