/** A segment that is cut short has a smaller allowance. The command is charged the difference; this says for which records. */
import { formatInstant } from '../../../../domain/calendar';
import { type Split, splitSegment } from '../../../../domain/families/allowance/split';
import { type Amount, type Decimal, decimal, formatAmount, sum } from '../../../../domain/money';
import type { Rating } from '../../../../domain/rating';
import { type Entry, type Key, compareKeys, isUsageTie } from '../../../../domain/timeline/entry';
import type { Outcome } from '../../../../domain/timeline/outcome';
import type { Entries } from './entries';
import type { Resplit, SegmentCut } from './explanation';
import { counted, inUnit } from './words';

const segmentEndedBy = ({ outcome }: Entry): { since: string; allowance: Amount } | undefined =>
  outcome?.working?.segment as ReturnType<typeof segmentEndedBy>;

/** For a record, the cut of its segment, if that changed it. For a command, the cut that it made. */
export async function cutOf(entries: Entries, key: Key, currency: string): Promise<SegmentCut | null> {
  const isRecord = isUsageTie(key.tie);
  const end = (await entries.allSteps()).find((step) => compareKeys(step, key) >= 0 && segmentEndedBy(step));
  const segment = end && segmentEndedBy(end);
  if (!end?.command || !segment || (!isRecord && compareKeys(end, key) !== 0)) return null;

  const usage = await entries.within(true, Date.parse(segment.since), end.at - 1);
  const outcomes = usage.map(({ outcome }) => outcome as Outcome);
  const splits = splitSegment(
    outcomes.map(({ rating }) => rating as Rating),
    decimal(segment.allowance),
  );
  const shown = (used: Decimal, billed: Decimal): Resplit['was'] => ({
    used: formatAmount(used, currency),
    billed: formatAmount(billed, currency),
  });
  const records = usage.flatMap((entry, index): Resplit[] => {
    if (isRecord && compareKeys(entry, key) !== 0) return [];
    const [{ counters = {}, charges = [] }, { used, billed }] = [outcomes[index] as Outcome, splits[index] as Split];
    const [was, now] = [
      shown(sum(Object.values(counters)), sum(charges.map(({ amount }) => amount))),
      shown(used, billed),
    ];
    const isSame = was.used === now.used && was.billed === now.billed;
    return isSame ? [] : [{ id: entry.command?.id as string, at: formatInstant(entry.at), was, now }];
  });
  const allowance = formatAmount(segment.allowance, currency);
  return records.length ? { id: end.command.id, at: formatInstant(end.at), allowance, records } : null;
}

const MAX_RECORDS_TOLD = 20;

export function cutSentences({ id, allowance, records }: SegmentCut, currency: string): string[] {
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
    ...(untold > 0 ? [`The same goes for ${counted(untold, 'more records')}.`] : []),
    `The difference of ${inUnit(difference, currency)} is charged as usage with command "${id}".`,
  ];
}
