/** A usage record's arithmetic: from its quantity to its cost, and from its cost to what paid it. */
import type { Command } from '../../../../domain/commands/schemas';
import { QUANTITY_FIELD, quantityOf } from '../../../../domain/commands/usage';
import { runOnCost } from '../../../../domain/families/allowance/split';
import { type Amount, decimal, formatAmount } from '../../../../domain/money';
import { type Rating, billedQuantity, exactCost } from '../../../../domain/rating';
import type { Resolved } from '../../../../domain/timeline/family';
import type { Outcome } from '../../../../domain/timeline/outcome';
import type { Draw, ExplainedRating } from './explanation';
import { type Setting, counted, inUnit, unrounded } from './words';

type Usage = Command<'rate-usage'>;

export function explainRating(usage: Usage, { plan, version, rating }: Outcome, setting: Setting): ExplainedRating {
  const { billed, rate, per, free, cost } = rating as Rating;
  const rates = setting.catalog.versionsOf(plan)[version - 1]?.terms.rating;
  const table = free ? undefined : rates?.[usage.service];
  const hasMinimum = usage.part === undefined || rates?.minimumOn === 'every-record';
  const quantity = quantityOf(usage);
  const applies = table !== undefined && billedQuantity(quantity, table, hasMinimum) === billed;
  return {
    quantity,
    measure: QUANTITY_FIELD[usage.service],
    step: applies ? table.step : null,
    minimum: applies ? (hasMinimum ? table.minimum : 0) : null,
    ...(rating as Rating),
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
  const [used, result] = [counted(quantity, measure), counted(billed, measure)];
  if (billed === quantity) return `The quantity billed is the ${used} used.`;
  if (step === null) return `The quantity billed is ${result}, for ${used} used.`;
  return billed === minimum && quantity + step <= billed
    ? `The quantity billed is the minimum of ${result}, for ${used} used.`
    : `The quantity billed is ${result}: ${used} used, rounded up to a step of ${counted(step, measure)}.`;
}

function costSentence(rating: ExplainedRating, rate: Amount, cost: Amount, { unit }: Setting): string {
  const { billed, per } = rating;
  const exact = exactCost(billed, rate, per);
  const sum = `${billed.toLocaleString('en-US')} × ${rate}${per === 1 ? '' : ` ÷ ${per.toLocaleString('en-US')}`}`;
  return exact.eq(cost)
    ? `${sum} = ${inUnit(cost, unit)}, with nothing to round.`
    : `${sum} = ${unrounded(exact)}, rounded half up to ${inUnit(cost, unit)}.`;
}

export function recordSentences(
  usage: Usage,
  resolved: Resolved | undefined,
  outcome: Outcome,
  setting: Setting,
): string[] {
  const rating = explainRating(usage, outcome, setting);
  const { free, row, rate, runOnRate, per, measure, cost } = rating;
  const destinations = resolved?.destinations?.join(' or ');
  const sentences = destinations ? [`The number ${usage.dialled} was taken to be ${destinations}.`] : [];
  if (free) return [...sentences, WHY_FREE[free]];
  sentences.push(quantitySentence(rating));
  if (setting.family === 'pool')
    return [
      ...sentences,
      "It has no cost of its own: whatever the pool uses beyond its capacity is charged at the month's end.",
    ];

  const price = `${inUnit(rate, setting.unit)} ${per === 1 ? `a ${measure.slice(0, -1)}` : `for ${counted(per, measure)}`}`;
  const beyond =
    runOnRate === undefined ? '' : ` inside the allowance, and ${inUnit(runOnRate, setting.unit)} beyond it`;
  sentences.push(
    `The rate for ${usage.service}${row ? ` (${row})` : ''} is ${price}${beyond}.`,
    `${beyond ? 'Inside the allowance it' : 'It'} costs ${costSentence(rating, rate, cost, setting)}`,
  );
  return setting.family === 'allowance' ? [...sentences, ...splitSentences(rating, outcome, setting)] : sentences;
}

function splitSentences(rating: ExplainedRating, { working, charges, uncovered }: Outcome, setting: Setting): string[] {
  const { allowanceLeft, insideCost, runOnCost: beyond } = (working ?? {}) as Record<string, Amount | undefined>;
  const { unit } = setting;
  if (allowanceLeft && insideCost && beyond) {
    const sum = `${unrounded(beyond)} × (1 − ${allowanceLeft} ÷ ${unrounded(insideCost)})`;
    return [
      `Only ${inUnit(allowanceLeft, unit)} of the allowance was left, so the rest of the record is billed at the run-on rate: ${sum}, rounded half up to ${inUnit(charges?.[0]?.amount ?? '0', unit)}.`,
    ];
  }
  if (!charges && !uncovered) return [];
  const why = uncovered ? 'The account had no subscription running' : 'The allowance was used up';
  if (rating.runOnRate === undefined) return [`${why}.`];
  return [
    `${why}, so the run-on rate applies: ${costSentence(rating, rating.runOnRate, runOnCost(rating).toFixed(), setting)}`,
  ];
}

/** What an outcome took, and from where. */
export function drawsOf({ counters = {}, balance = {}, rating }: Outcome, setting: Setting): Draw[] {
  const { family, unit } = setting;
  const draw = (from: Draw['from'], amount: Amount, name: string | null = null): Draw => ({
    from,
    amount: formatAmount(decimal(amount).abs(), unit),
    unit,
    name,
  });
  const isTaken = (amount: Amount): boolean => amount.startsWith('-');
  if (family === 'commitment')
    return Object.values(balance)
      .filter(isTaken)
      .map((amount) => draw('balance', amount));
  return Object.entries(counters).flatMap(([name, amount]): Draw[] => {
    if (family === 'voucher') return isTaken(amount) ? [draw('lot', amount, setting.lotName(name))] : [];
    if (!rating) return [];
    return [
      family === 'pool' ? { from: 'pool', amount, unit: 'bytes', name: rating.row ?? null } : draw('allowance', amount),
    ];
  });
}
