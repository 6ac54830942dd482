/** A segment that is cut short has a smaller allowance. The command is charged the difference; this says for which records. */
import { formatInstant } from '../../calendar';
import { type Amount, decimal, formatAmount, sum } from '../../money';
import { inUnit } from '../../sentences';
import type { Cut, Explaining, Resplit } from '../../timeline/telling';
import { counted } from '../../words';
import { charged, countedUnder } from '../sums';
import { segmentWorking } from './segments';
import { type Split, Splitter } from './split';

const MAX_RECORDS_TOLD = 20;

function sentencesOf({ id, records }: Cut, allowance: Amount, currency: string): string[] {
  const difference = sum(records.map(({ was, now }) => decimal(now.billed).minus(was.billed)));
  const untold = records.length - MAX_RECORDS_TOLD;
  return [
    `Command "${id}" cut the segment short, so its usage is rated again against an allowance of ${inUnit(allowance, currency)}.`,
    ...records
      .slice(0, MAX_RECORDS_TOLD)
      .map(
        ({ id, was, now }) =>
          `Record "${id}" then takes ${now.used} of the allowance instead of ${was.used}, and is billed ${now.billed} instead of ${was.billed}.`,
      ),
    ...(untold > 0 ? [`The same goes for ${counted(untold, 'more record')}.`] : []),
    `The difference of ${inUnit(difference, currency)} is charged as usage with command "${id}".`,
  ];
}

export const cuts: Explaining['cuts'] = {
  since(outcome) {
    const { segment } = segmentWorking.of(outcome);
    return segment && Date.parse(segment.since);
  },
  explain(end, usage, { currency, only }) {
    const allowance = formatAmount(segmentWorking.of(end.outcome).segment?.allowance ?? '0', currency);
    const splitter = new Splitter(decimal(allowance));
    const shown = ({ used, billed }: Split): Resplit['was'] => ({
      used: formatAmount(used, currency),
      billed: formatAmount(billed, currency),
    });
    const records = usage.flatMap(({ id, at, outcome }): Resplit[] => {
      if (!outcome.rating) return [];
      const was = shown({ used: countedUnder(outcome, 'used:'), billed: charged(outcome, 'usage') });
      const now = shown(splitter.take(outcome.rating));
      const isSame = was.used === now.used && was.billed === now.billed;
      return isSame || id !== (only ?? id) ? [] : [{ id, at: formatInstant(at), was, now }];
    });
    const cut = { id: end.id, at: formatInstant(end.at), allowance, records };
    return records.length > 0 ? { cut, sentences: sentencesOf(cut, allowance, currency) } : undefined;
  },
};
