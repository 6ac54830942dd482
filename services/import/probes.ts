/** Questions too dear to ask of every row, and so asked of a sample. */
import { DAY_MS } from '../../domain/calendar';
import { type Recorded, type RecordedUsage, keyOf } from '../core/reports/imports/recorded-usage';
import { type Comparison, WIDEST_SHIFT_MS, indexOf, periodsOf } from './comparison';
import { isDerived } from './derived-ids';
import { type Draft, isTotal } from './drafts';
import { MINUTE_MS, likenessOf, simOf } from './likeness';

const HOUR_MS = 60 * MINUTE_MS;
const QUARTER_MS = HOUR_MS / 4;
const SHIFTS = Array.from({ length: WIDEST_SHIFT_MS / QUARTER_MS }, (_, step) => (step + 1) * QUARTER_MS).flatMap(
  (shift) => [shift, -shift],
);

/**
 * The differences in time zone by which the file's rows are found among the records, if any. A device that sends
 * the same every hour looks shifted too, so only a record that `mayBeShifted` counts, and most rows must agree.
 */
export async function findShifts(
  usage: RecordedUsage,
  { sample, claimed }: Comparison,
  mayBeShifted: (recorded: Recorded) => Promise<boolean>,
): Promise<number[]> {
  const periods = sample.flatMap((draft) => SHIFTS.flatMap((shift) => periodsOf(draft, shift)));
  const found: Recorded[] = [];
  for (const recorded of await usage.within(periods, sample.every(({ hasOwnId }) => hasOwnId) ? isDerived : undefined))
    if (!claimed.has(keyOf(recorded.account, recorded.command.id)) && (await mayBeShifted(recorded)))
      found.push(recorded);
  const find = indexOf(found);
  const rowsAt = new Map(
    SHIFTS.map((shift) => [
      shift,
      sample.filter((draft) => find(draft, shift).some((each) => likenessOf(draft, each, shift))),
    ]),
  );
  const countAt = (shift: number): number => rowsAt.get(shift)?.length ?? 0;
  const best = SHIFTS.reduce((most, shift) => (countAt(shift) > countAt(most) ? shift : most));
  // Daylight saving moves one of the two zones by an hour.
  const shifts = [best, best - HOUR_MS, best + HOUR_MS].filter((shift) => countAt(shift) > 0);
  const agreeing = new Set(shifts.flatMap((shift) => rowsAt.get(shift) ?? []));
  // Calls that agree to the second are no accident, however few they are.
  const isTelling = [...agreeing].filter(({ at }) => at % MINUTE_MS !== 0).length >= 2;
  return isTelling || agreeing.size * 2 > sample.length ? shifts : [];
}

/** A month's total and the total of one of its days are the same usage, though no row of either matches the other. */
export async function findOtherPeriod(
  usage: RecordedUsage,
  { sample }: Comparison,
  replaced: string | undefined,
): Promise<[Draft, Recorded] | undefined> {
  const totals = sample.filter((draft) => isTotal(draft) && isDerived(String(draft.usage.session)));
  const isMonthly = totals.some(({ id }) => id.startsWith('month-'));
  // Fourteen hours after its midnight, a day of any zone has begun in UTC too.
  const monthOf = (at: number): number => Date.parse(new Date(at + WIDEST_SHIFT_MS).toISOString().slice(0, 7));
  const periods = totals.map(({ account = '', at }) => {
    const from = monthOf(at) - WIDEST_SHIFT_MS;
    return { account, from, through: from + (isMonthly ? 31 : 2) * DAY_MS };
  });
  const others = await usage.within(periods, (id) => id.startsWith(isMonthly ? 'total-' : 'month-'));
  for (const draft of totals) {
    const other = others.find(
      ({ account, at, command, import: id }) =>
        (replaced === undefined || id !== replaced) &&
        account === draft.account &&
        command.sim === simOf(draft) &&
        command.service === draft.usage.service &&
        monthOf(at) === monthOf(draft.at),
    );
    if (other) return [draft, other];
  }
  return undefined;
}
