/** A usage record's arithmetic: from its quantity to its cost, and from its cost to what paid it. */
import { formatInstant } from '../../../../domain/calendar';
import { QUANTITY_FIELD, type Usage, quantityOf } from '../../../../domain/commands/usage';
import { formatAmount } from '../../../../domain/money';
import { type Rating, billedQuantity, exactCost } from '../../../../domain/rating';
import { measuredIn, priceSentences, unrounded } from '../../../../domain/sentences';
import type { Outcome } from '../../../../domain/timeline/outcome';
import type { Resolved, Share } from '../../../../domain/timeline/resolved';
import type { ExplainedRating } from '../../../../domain/timeline/telling';
import type { AccountContext } from './context';

/** Null for an outcome that rates nothing. A session's report is explained by the session's total. */
export function explainRating(
  usage: Usage,
  resolved: Resolved | undefined,
  outcome: Outcome,
  { catalog, head, unit }: AccountContext,
): ExplainedRating | null {
  const { plan, version, rating } = outcome;
  if (!rating) return null;
  const { billed, billedBefore = 0, rate, per, free, cost } = rating;
  const share = resolved?.session;
  const planAtStart = share && head.plans.findLast(({ from }) => from <= share.since)?.plan;
  const terms = share ? catalog.inForce(planAtStart ?? plan, share.since) : catalog.versionsOf(plan)[version - 1];
  const rates = terms?.terms.rating;
  const table = free ? undefined : rates?.[usage.service];
  const hasMinimum = usage.part === undefined || rates?.minimumOn === 'every-record';
  const quantity = share?.to || quantityOf(usage);
  const applies = table !== undefined && billedQuantity(quantity, table, hasMinimum) === billedBefore + billed;
  return {
    service: usage.service,
    quantity,
    measure: QUANTITY_FIELD[usage.service],
    step: applies ? table.step : null,
    minimum: applies ? (hasMinimum ? table.minimum : 0) : null,
    ...rating,
    cost: formatAmount(cost, unit),
    exact: unrounded(exactCost(billedBefore + billed, rate, per)),
  };
}

const WHY_FREE: Record<NonNullable<Rating['free']>, string> = {
  incoming: 'Incoming calls and messages are free.',
  destination: 'Calls to this destination are free.',
  'no-rate': 'No version of the plan has a rate for it any longer, so it costs nothing.',
};

function quantitySentence({ quantity, measure, step, minimum, ...rating }: ExplainedRating): string {
  const billed = rating.billed + (rating.billedBefore ?? 0);
  const [used, result] = [measuredIn(quantity, measure), measuredIn(billed, measure)];
  if (billed === quantity) return `The quantity billed is the ${used} used.`;
  if (step === null) return `The quantity billed is ${result}, for ${used} used.`;
  return billed === minimum && quantity + step <= billed
    ? `The quantity billed is the minimum of ${result}, for ${used} used.`
    : `The quantity billed is ${result}: ${used} used, rounded up to a step of ${measuredIn(step, measure)}.`;
}

function sessionSentences(usage: Usage, { since, from, to }: Share, { measure }: ExplainedRating): string[] {
  const [own, session] = [quantityOf(usage), `Session "${usage.session}"`];
  const said = `${session} is given a total of ${measuredIn(own, measure)}`;
  if (to === 0)
    return [
      own === 0
        ? `${session} has used nothing yet.`
        : `${said}, which its other reports pay for, so this one adds nothing.`,
    ];
  return [
    `${said}, and costs what one record of its highest total would, at the rates of its first report (${formatInstant(since)}).`,
    ...(to === own
      ? []
      : [`Its record has a total of ${measuredIn(to, measure)}, which is paid with this, the last report.`]),
    ...(from === 0 ? [] : [`Its earlier reports paid for ${measuredIn(from, measure)}.`]),
  ];
}

export function recordSentences(
  usage: Usage,
  resolved: Resolved | undefined,
  outcome: Outcome,
  context: AccountContext,
): string[] {
  const rating = explainRating(usage, resolved, outcome, context);
  if (!rating) return [];
  const destinations = resolved?.destinations?.join(' or ');
  const sentences = destinations ? [`The number ${usage.dialled} was taken to be ${destinations}.`] : [];
  if (rating.free) return [...sentences, WHY_FREE[rating.free]];
  if (resolved?.session) sentences.push(...sessionSentences(usage, resolved.session, rating));
  if (resolved?.session?.to === 0) return sentences;
  const price = context.family.explain.price?.(rating, { ...context, outcome }) ?? priceSentences(rating, context.unit);
  return [...sentences, quantitySentence(rating), ...price];
}
