/** What one record would cost on a plan, with the arithmetic in words. */
import { QUANTITY_FIELD, type Usage, quantityOf } from './commands/usage';
import { destinationsOf } from './destinations';
import { FAMILIES, familyNamed } from './families';
import { type Amount, type Unit, formatAmount } from './money';
import type { Plan, ServiceRates } from './plans/schema';
import { type TariffNote, costUnitOf, isAbout, notesOf } from './plans/tariff';
import { counted, grouped, perQuantity, priced, quotedCost } from './plans/wording';
import { type Rating, rateUsage } from './rating';
import { Refusal } from './refusal';
import type { QuoteRow } from './timeline/telling';

/** The plan's family may add figures of its own. */
export interface Quote extends Rating {
  unit: Unit;
  working: QuoteRow[];
  /** The assumed figures that it rests on. */
  assumed: TariffNote[];
}

const WHY_FREE = {
  incoming: 'incoming calls and messages are free',
  destination: 'calls to it are free',
  'no-rate': '',
};

function rounding(usage: Usage, { billed }: Rating, { minimum, step }: ServiceRates): string {
  const quantity = quantityOf(usage);
  const words = (count: number): string => counted(count, QUANTITY_FIELD[usage.service].slice(0, -1));
  if (billed === quantity) return words(billed);
  const why = billed === minimum ? 'the minimum' : `rounded up to a step of ${grouped(step)}`;
  return `${words(quantity)} → ${words(billed)} (${why})`;
}

/** `usage` is normalised, as in a parsed command. `left` is how much remains of what the plan includes each month. */
export function quoteUsage(plan: Plan, usage: Usage, left?: Amount): Quote | Refusal {
  const { quoting } = familyNamed(plan.family);
  if (left !== undefined && quoting?.left === undefined) {
    const others = FAMILIES.flatMap((family) => family.quoting?.left ?? []);
    return new Refusal('not-on-plan', `plan "${plan.plan}" has no ${others.join(' or ')}`);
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
  const per = perQuantity(rating.per, QUANTITY_FIELD[service]);
  const rate: QuoteRow = ['Rate', `${priced(rating.rate, unit)} ${per}${rating.row ? ` (${rating.row})` : ''}`];
  const usual: QuoteRow[] = [rate, ['Cost', quotedCost(rating, rating.rate, quote.cost, unit)]];
  const { figures, rows = usual } = quoting?.price(plan, rating, { rate, left }) ?? {};
  quote.working.push(...rows);
  return { ...quote, ...figures };
}
