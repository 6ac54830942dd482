/** A usage record's arithmetic: from its quantity to its cost, and from its cost to what paid it. */
import { QUANTITY_FIELD, type Usage, quantityOf } from '../../../../domain/commands/usage';
import { formatAmount } from '../../../../domain/money';
import { type Rating, billedQuantity, exactCost } from '../../../../domain/rating';
import { measuredIn, priceSentences, unrounded } from '../../../../domain/sentences';
import type { Resolved } from '../../../../domain/timeline/family';
import type { Outcome } from '../../../../domain/timeline/outcome';
import type { ExplainedRating } from '../../../../domain/timeline/telling';
import type { Setting } from './setting';

/** Null for an outcome that rates nothing. */
export function explainRating(
  usage: Usage,
  { plan, version, rating }: Outcome,
  setting: Setting,
): ExplainedRating | null {
  if (!rating) return null;
  const { billed, rate, per, free, cost } = rating;
  const rates = setting.catalog.versionsOf(plan)[version - 1]?.terms.rating;
  const table = free ? undefined : rates?.[usage.service];
  const hasMinimum = usage.part === undefined || rates?.minimumOn === 'every-record';
  const quantity = quantityOf(usage);
  const applies = table !== undefined && billedQuantity(quantity, table, hasMinimum) === billed;
  return {
    service: usage.service,
    quantity,
    measure: QUANTITY_FIELD[usage.service],
    step: applies ? table.step : null,
    minimum: applies ? (hasMinimum ? table.minimum : 0) : null,
    ...rating,
    cost: formatAmount(cost, setting.unit),
    exact: unrounded(exactCost(billed, rate, per)),
  };
}

const WHY_FREE: Record<NonNullable<Rating['free']>, string> = {
  incoming: 'Incoming calls and messages are free.',
  destination: 'Calls to this destination are free.',
  'no-rate': 'No version of the plan has a rate for it any longer, so it costs nothing.',
};

function quantitySentence({ quantity, measure, step, minimum, billed }: ExplainedRating): string {
  const [used, result] = [measuredIn(quantity, measure), measuredIn(billed, measure)];
  if (billed === quantity) return `The quantity billed is the ${used} used.`;
  if (step === null) return `The quantity billed is ${result}, for ${used} used.`;
  return billed === minimum && quantity + step <= billed
    ? `The quantity billed is the minimum of ${result}, for ${used} used.`
    : `The quantity billed is ${result}: ${used} used, rounded up to a step of ${measuredIn(step, measure)}.`;
}

export function recordSentences(
  usage: Usage,
  resolved: Resolved | undefined,
  outcome: Outcome,
  setting: Setting,
): string[] {
  const rating = explainRating(usage, outcome, setting);
  if (!rating) return [];
  const destinations = resolved?.destinations?.join(' or ');
  const sentences = destinations ? [`The number ${usage.dialled} was taken to be ${destinations}.`] : [];
  if (rating.free) return [...sentences, WHY_FREE[rating.free]];
  const price = setting.family.explain.price?.(rating, { ...setting, outcome }) ?? priceSentences(rating, setting.unit);
  return [...sentences, quantitySentence(rating), ...price];
}
