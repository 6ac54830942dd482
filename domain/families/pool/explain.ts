import { decimal } from '../../money';
import { chargeOf, inUnit } from '../../sentences';
import type { Explained, Explaining } from '../../timeline/telling';
import { counted, grouped } from '../../words';
import { capSentences } from '../caps';
import { excessWorking } from './excess';
import { packWorking, terminationWorking } from './packs';

function packSentences({ outcome, currency }: Explained): string[] {
  const { packs = [], days, daysInMonth } = packWorking.of(outcome);
  const prorated = `In its first month both are × ${days} ÷ ${daysInMonth} days, rounded down: ${inUnit(chargeOf(outcome, 'pack'), currency)}.`;
  return packs.flatMap(({ resource, pack, fee, bytes }) => [
    `Pack ${pack}${resource ? ` ("${resource}")` : ''} gives ${counted(bytes, 'byte')} in a month, for ${inUnit(fee, currency)}.`,
    ...(days === daysInMonth ? [] : [prorated]),
  ]);
}

function terminationSentences({ outcome, currency }: Explained): string[] {
  const { terminations = [] } = terminationWorking.of(outcome);
  return terminations.map(
    ({ resource, fee, termThrough, monthsLeft }) =>
      `The term of "${resource}" runs through ${termThrough}, so cancelling costs ${counted(monthsLeft, 'month')} × ${fee} = ${inUnit(decimal(fee).times(monthsLeft), currency)}.`,
  );
}

function excessSentences({ outcome, currency }: Explained): string[] {
  const { excess = [] } = excessWorking.of(outcome);
  return excess.map(
    ({ network, capacityBytes, billed, rate, per, amount }) =>
      `On ${network} the pool went beyond its ${counted(capacityBytes, 'byte')} by ${counted(billed, 'block')} of ${counted(per, 'byte')}, a block begun counting whole: ${grouped(billed)} × ${rate} = ${inUnit(amount, currency)}.`,
  );
}

export const explain: Explaining = {
  working: (explained) =>
    [packSentences, terminationSentences, excessSentences, capSentences].flatMap((tell) => tell(explained)),
  price: () => ["It has no cost of its own: whatever the pool uses beyond its capacity is charged at the month's end."],
  draws: ({ outcome: { rating, counters = {} } }) =>
    (rating ? Object.values(counters) : []).map((amount) => ({
      from: 'pool',
      amount,
      unit: 'bytes',
      name: rating?.row ?? null,
      sentence: `It counts ${counted(amount, 'byte')} against the month's capacity on ${rating?.row}.`,
    })),
};
