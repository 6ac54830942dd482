/** What one record would cost on a plan, with the arithmetic in words. */
import { QUANTITY_FIELD, type Usage, quantityOf } from './commands/usage';
import { destinationsOf } from './destinations';
import { runOnCost, splitRecord } from './families/allowance/split';
import { excessOf, excessPrice } from './families/pool/excess';
import type { PoolPlan } from './families/pool/plan';
import { type Amount, Decimal, type Unit, ZERO, decimal, formatAmount } from './money';
import type { Plan, ServiceRates } from './plans/schema';
import { type TariffNote, costUnitOf, isAbout, notesOf } from './plans/tariff';
import { counted, grouped, perQuantity, priced } from './plans/wording';
import { type Rating, exactCost, rateUsage } from './rating';
import { Refusal } from './refusal';

type Working = [label: string, arithmetic: string];

export interface Quote extends Rating {
  unit: Unit;
  /** On an allowance plan, `cost` is that inside the allowance, and this is that beyond it. */
  runOnCost?: Amount;
  /** With so much of the allowance left: what the record uses of it, and what is invoiced. */
  allowanceUsed?: Amount;
  invoiced?: Amount;
  /** On a pool, what the record would cost were it the month's only excess. */
  excessCost?: Amount;
  working: Working[];
  /** The assumed figures that it rests on. */
  assumed: TariffNote[];
}

const WHY_FREE = {
  incoming: 'incoming calls and messages are free',
  destination: 'calls to it are free',
  'no-rate': '',
};

const shown = (exact: Decimal): string =>
  exact.decimalPlaces() > 6 ? `${grouped(exact.toFixed(6, Decimal.ROUND_DOWN))}…` : grouped(exact.toFixed());

function rounding(usage: Usage, { billed }: Rating, { minimum, step }: ServiceRates): string {
  const quantity = quantityOf(usage);
  const words = (count: number): string => counted(count, QUANTITY_FIELD[usage.service].slice(0, -1));
  if (billed === quantity) return words(billed);
  const why = billed === minimum ? 'the minimum' : `rounded up to a step of ${grouped(step)}`;
  return `${words(quantity)} → ${words(billed)} (${why})`;
}

function arithmetic({ billed, per }: Rating, rate: Amount, cost: Amount, unit: Unit): string {
  const exact = exactCost(billed, rate, per);
  const product = `${grouped(billed)} × ${formatAmount(rate, unit)}${per === 1 ? '' : ` ÷ ${grouped(per)}`}`;
  return `${product} = ${exact.eq(cost) ? '' : `${shown(exact)} → `}${priced(cost, unit)}`;
}

function quoteExcess(quote: Quote, plan: PoolPlan): void {
  const price = excessPrice(plan, quote.row ?? '');
  if (price === undefined) return;
  const { billed, amount } = excessOf({ capacity: ZERO, used: new Decimal(quote.billed), price }, quote.unit);
  quote.excessCost = formatAmount(amount, quote.unit);
  quote.working.push(
    ['Cost', `nothing within the pool's capacity on ${quote.row}`],
    ['Excess rate', `${priced(price.rate, quote.unit)} ${perQuantity(price.per, 'bytes')} begun`],
    ['As excess', `${grouped(billed.toFixed())} × ${price.rate} = ${priced(quote.excessCost, quote.unit)}`],
  );
}

function quoteAllowance(quote: Quote, left: Amount | undefined): void {
  const { unit, billed, per, rate, runOnRate = rate } = quote;
  quote.runOnCost = formatAmount(runOnCost(quote), unit);
  quote.working.push(
    ['Inside the allowance', arithmetic(quote, rate, quote.cost, unit)],
    ['Beyond it', arithmetic(quote, runOnRate, quote.runOnCost, unit)],
  );
  if (left === undefined) return;
  const split = splitRecord(quote, decimal(left));
  quote.allowanceUsed = formatAmount(split.used, unit);
  quote.invoiced = formatAmount(split.billed, unit);
  const [inside, runOn] = [rate, runOnRate].map((each) => shown(exactCost(billed, each, per)));
  const edge =
    split.used.isZero() || decimal(quote.cost).lte(left)
      ? ''
      : `${runOn} × (1 − ${quote.allowanceUsed} ÷ ${inside}) → `;
  quote.working.push(
    ['Allowance used', `${priced(quote.allowanceUsed, unit)} of the ${priced(left, unit)} left`],
    ['Invoiced', `${edge}${priced(quote.invoiced, unit)}`],
  );
}

/** `usage` is normalised, as in a parsed command. */
export function quoteUsage(plan: Plan, usage: Usage, allowanceLeft?: Amount): Quote | Refusal {
  if (allowanceLeft !== undefined && plan.family !== 'allowance') {
    return new Refusal('not-on-plan', `plan "${plan.plan}" has no allowance`);
  }
  const candidates = usage.dialled && !usage.destination ? destinationsOf(usage.dialled) : undefined;
  const rating = rateUsage(plan, usage, candidates);
  if (rating instanceof Refusal) return rating;

  const unit = costUnitOf(plan);
  const quote: Quote = { ...rating, cost: formatAmount(rating.cost, unit), unit, working: [], assumed: [] };
  if (candidates?.length) quote.working.push(['Destination', `${usage.dialled} is ${candidates.join(' or ')}`]);
  if (rating.free) {
    quote.working.push(['Cost', `${priced('0', unit)}: ${WHY_FREE[rating.free]}`]);
    return quote;
  }

  const { service } = usage;
  const settings = ['minimum', 'step', 'per', `rates.${rating.row ?? 'any'}`].map(
    (name) => `rating.${service}.${name}`,
  );
  quote.assumed = notesOf(plan).filter(
    (note) => note.kind === 'assumed' && [...settings, 'excess'].some((path) => isAbout(note, path)),
  );
  quote.working.push(['Quantity', rounding(usage, rating, plan.rating[service] as ServiceRates)]);
  if (plan.family === 'pool') {
    quoteExcess(quote, plan as PoolPlan);
    return quote;
  }

  const runOn = rating.runOnRate === undefined ? '' : `, and ${priced(rating.runOnRate, unit)} beyond the allowance`;
  const per = perQuantity(rating.per, QUANTITY_FIELD[service]);
  quote.working.push(['Rate', `${priced(rating.rate, unit)} ${per}${rating.row ? ` (${rating.row})` : ''}${runOn}`]);
  if (plan.family === 'allowance') quoteAllowance(quote, allowanceLeft);
  else quote.working.push(['Cost', arithmetic(rating, rating.rate, quote.cost, unit)]);
  return quote;
}
