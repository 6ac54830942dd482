import { decimal, formatAmount } from '../../money';
import { chargeOf, costArithmetic, halfUp, inUnit, priceSentences, rateWords, unrounded } from '../../sentences';
import type { Explained, ExplainedRating, Explaining } from '../../timeline/telling';
import { counted } from '../../words';
import { capSentences } from '../caps';
import { optionSentences } from '../options';
import { countedUnder } from '../sums';
import { terminationWorking, upgradeWorking } from './commands';
import { cuts } from './explain-cut';
import { edgeWorking } from './pay';
import { segmentWorking } from './segments';

function segmentSentences({ outcome, currency }: Explained): string[] {
  const { segment } = segmentWorking.of(outcome);
  if (!segment) return [];
  const { firstDay, lastDay, days, daysInMonth, monthly, allowance } = segment;
  const share = `× ${days} ÷ ${daysInMonth}, half up to cents`;
  return [
    days > 0
      ? `The segment ran from ${firstDay} through ${lastDay}: ${days} of the month's ${daysInMonth} days.`
      : `The segment that began on ${firstDay} ended that day, which goes to the new plan.`,
    `Its subscription is ${monthly.subscription} ${share}: ${inUnit(chargeOf(outcome, 'subscription'), currency)}.`,
    `Its allowance is ${monthly.allowance} ${share}: ${inUnit(allowance, currency)}.`,
  ];
}

function leavingSentences({ outcome, currency }: Explained): string[] {
  if (upgradeWorking.of(outcome).upgrade)
    return ['The new plan has a higher subscription, so the move is a free upgrade.'];
  const { termination } = terminationWorking.of(outcome);
  if (!termination) return [];
  const { subscription, termEnd, daysLeft, daysInYear } = termination;
  return [
    `The minimum term runs through ${termEnd}, so leaving costs ${subscription} × 12 × ${counted(daysLeft, 'day')} left ÷ ${daysInYear}, half up to cents: ${inUnit(chargeOf(outcome, 'termination-fee'), currency)}.`,
  ];
}

function spendingSentences({ outcome, currency }: Explained): string[] {
  const spent = countedUnder(outcome, 'spent:');
  return outcome.charges && !spent.isZero()
    ? [`${inUnit(spent, currency)} counts towards the month's spending cap.`]
    : [];
}

function rateSentences(rating: ExplainedRating, unit: string): string[] {
  const { rate, runOnRate, cost } = rating;
  if (runOnRate === undefined) return priceSentences(rating, unit);
  return [
    `${rateWords(rating, unit)} inside the allowance, and ${inUnit(runOnRate, unit)} beyond it.`,
    `Inside the allowance it costs ${costArithmetic(rating, rate, cost, unit)}`,
  ];
}

function splitSentences(rating: ExplainedRating, { outcome, unit }: Explained): string[] {
  const { allowanceLeft, insideCost, runOnCost: beyond, billedBefore } = edgeWorking.of(outcome);
  if (allowanceLeft && insideCost && beyond) {
    const share = `${unrounded(beyond)} × (1 − ${allowanceLeft} ÷ ${unrounded(insideCost)})`;
    const charge = chargeOf(outcome, 'usage');
    const whole = `${share}, ${halfUp(rating, decimal(charge).plus(billedBefore ?? 0), unit)}.`;
    if (billedBefore === undefined)
      return [
        `Only ${inUnit(allowanceLeft, unit)} of the allowance was left, so the rest of the record is billed at the run-on rate: ${whole}`,
      ];
    return [
      `The allowance pays ${inUnit(allowanceLeft, unit)} of the whole session, so the rest of it is billed at the run-on rate: ${whole}`,
      ...(billedBefore === '0'
        ? []
        : [`Earlier reports were billed ${inUnit(billedBefore, unit)} of that, which leaves ${inUnit(charge, unit)}.`]),
    ];
  }
  if (!outcome.charges && !outcome.uncovered) return [];
  const why = outcome.uncovered ? 'The account had no subscription running' : 'The allowance was used up';
  if (rating.runOnRate === undefined) return [`${why}.`];
  const cost = outcome.uncovered ?? chargeOf(outcome, 'usage');
  return [`${why}, so the run-on rate applies: ${costArithmetic(rating, rating.runOnRate, cost, unit)}`];
}

export const explain: Explaining = {
  working: (explained) =>
    [optionSentences, segmentSentences, leavingSentences, capSentences, spendingSentences].flatMap((tell) =>
      tell(explained),
    ),
  price: (rating, explained) => [...rateSentences(rating, explained.unit), ...splitSentences(rating, explained)],
  draws({ outcome, unit }) {
    const used = countedUnder(outcome, 'used:');
    if (!outcome.rating || used.isZero()) return [];
    const amount = formatAmount(used, unit);
    return [
      { from: 'allowance', amount, unit, name: null, sentence: `${amount} ${unit} is taken from the allowance.` },
    ];
  },
  cuts,
};
