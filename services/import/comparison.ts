/** One pass over a file of usage, before anything is recorded, to find what the ledger has of it already. */
import { DAY_MS } from '../../domain/calendar';
import { amendmentOf } from '../../domain/commands/schemas';
import type { Directory } from '../core/reports/imports/directory';
import { type Period, type Recorded, type RecordedUsage, keyOf } from '../core/reports/imports/recorded-usage';
import { RowSet, TextSet } from './compact';
import { isDerived } from './derived-ids';
import { type Draft, type DraftBatch, isTotal } from './drafts';
import { type Likeness, MINUTE_MS, isSameRecord, likenessOf, minuteOf, simOf } from './likeness';

/** Two time zones that anyone confuses are at most this far apart. */
export const WIDEST_SHIFT_MS = 14 * 60 * MINUTE_MS;
const SAMPLE_SIZE = 32;

export interface Match {
  row: number;
  likeness: Likeness;
  recorded: Recorded;
}

/** The times at which the ledger would have the row, with its seconds or without. */
export function periodsOf({ account = '', at: own }: Draft, shift: number): Period[] {
  const [at, minute] = [own + shift, minuteOf(own + shift)];
  if (at === minute) return [{ account, from: minute, through: minute + MINUTE_MS - 1 }];
  return [at, minute].map((instant) => ({ account, from: instant, through: instant }));
}

/** Finds the records of a row's account, minute and SIM, among the thousands that a pool may have in that minute. */
export function indexOf(records: readonly Recorded[]): (draft: Draft, shift: number) => Recorded[] {
  const lists = new Map<string, Recorded[]>();
  for (const recorded of records) {
    const place = `${minuteOf(recorded.at)} ${recorded.account}`;
    for (const key of [place, `${place}\n${recorded.command.sim ?? ''}`])
      if (!lists.get(key)?.push(recorded)) lists.set(key, [recorded]);
  }
  return (draft, shift) => {
    const [place, sim] = [`${minuteOf(draft.at + shift)} ${draft.account}`, simOf(draft)];
    if (sim === undefined) return lists.get(place) ?? [];
    return [...(lists.get(`${place}\n${sim}`) ?? []), ...(lists.get(`${place}\n`) ?? [])];
  };
}

export class Comparison {
  rows = 0;
  hasSeconds = false;
  /** The rows that the ledger has, perhaps spelt another way. */
  readonly duplicates = new RowSet();
  /** The amendment as which each row of a re-issued file is sent, where its record differs. */
  readonly amendments = new Map<number, number>();
  /** The records that a row stands for, by `keyOf`. Each counts for one row. */
  readonly claimed = new TextSet();
  /** How many of those each import brought. */
  readonly claimedByImport = new Map<string, number>();
  /** Rows that differ from a record which has been amended, and so change nothing. */
  outdated = 0;
  /** The first new row whose quantity has no unit. */
  unitless: Draft | undefined;
  /** New rows whose numbers have neither a plus sign nor a country. */
  readonly numbers = { valid: 0, invalid: 0, firstInvalid: undefined as Draft | undefined };
  /** New rows from all over the file that are near in time to recorded usage. */
  sample: Draft[] = [];
  private sampled = { seen: 0, every: 1 };
  private readonly candidates = new Map<string, Match>();

  /** `shifts` are the other time zones to allow for. With `isReissue`, a row that differs amends its record. */
  constructor(
    private readonly usage: RecordedUsage,
    private readonly directory: Directory,
    private readonly shifts: readonly number[],
    private readonly isReissue: boolean,
  ) {}

  /** A record that a later row turned out to be is no match for an earlier one. */
  get matches(): Match[] {
    return [...this.candidates].filter(([key]) => !this.claimed.has(key)).map(([, match]) => match);
  }

  async add({ drafts }: DraftBatch): Promise<void> {
    this.rows += drafts.length;
    this.hasSeconds ||= drafts.some(({ at }) => at !== minuteOf(at));
    const clockOf = ({ account = '' }: Draft): number => this.directory.account(account)?.clock ?? -Infinity;
    // A month's total is dated at its start, and may cover any of its days.
    const reach = (draft: Draft): number => (isTotal(draft) ? 32 : 1) * DAY_MS;
    const near = drafts.filter(
      (draft) => draft.account && (this.isReissue || draft.at - reach(draft) <= clockOf(draft)),
    );
    const byId = await this.usage.withIds(near.map(({ account = '', id }) => [account, id]));
    const unknown = near.filter((draft) => !this.settleById(draft, byId.get(keyOf(draft.account ?? '', draft.id))));

    const shiftsOf = ({ at, record: { midnight } }: Draft): number[] =>
      midnight === undefined ? [0, ...this.shifts] : [0, ...this.shifts, midnight - at];
    const periods = unknown.flatMap((draft) =>
      shiftsOf(draft).flatMap((shift) => (minuteOf(draft.at + shift) <= clockOf(draft) ? periodsOf(draft, shift) : [])),
    );
    const find = indexOf(await this.usage.within(periods));
    for (const draft of unknown.filter((each) => !this.settleByContent(each, find(each, 0)))) {
      if (!shiftsOf(draft).some((shift) => this.match(draft, find(draft, shift), shift))) this.keepInSample(draft);
    }
    for (const draft of drafts) if (!this.duplicates.has(draft.record.row)) this.noteNew(draft);
  }

  private claim(recorded: Recorded): void {
    const key = keyOf(recorded.account, recorded.command.id);
    if (!this.claimed.add(key) || recorded.import === undefined) return;
    this.claimedByImport.set(recorded.import, (this.claimedByImport.get(recorded.import) ?? 0) + 1);
  }

  private settleById(draft: Draft, recorded: Recorded | undefined): boolean {
    if (!recorded) return false;
    this.claim(recorded);
    const { row } = draft.record;
    const [given, current] = [draft.usage.amendment, amendmentOf(recorded.command)];
    // A report's id says all but when it was made.
    const isSame = isTotal(draft)
      ? !this.isReissue || draft.at === recorded.at
      : isSameRecord(draft, recorded, this.isReissue);
    if (given !== undefined && Number(given) > current) return true;
    if (this.isReissue && (!isSame || recorded.wasLeftOut)) this.amendments.set(row, current + 1);
    else if (isSame) this.duplicates.add(row);
    else if (given === undefined && current > 0) this.outdated++;
    return true;
  }

  /** A derived id changes with a record's spelling, and with the release that derived it. */
  private settleByContent(draft: Draft, records: readonly Recorded[]): boolean {
    const isFree = ({ account, command }: Recorded): boolean => !this.claimed.has(keyOf(account, command.id));
    const same = draft.hasOwnId
      ? undefined
      : records.find((each) => isDerived(each.command.id) && isFree(each) && isSameRecord(draft, each, this.isReissue));
    if (!same) return false;
    this.claim(same);
    this.duplicates.add(draft.record.row);
    return true;
  }

  private match(draft: Draft, records: readonly Recorded[], shift: number): boolean {
    for (const recorded of records) {
      const key = keyOf(recorded.account, recorded.command.id);
      const likeness =
        this.claimed.has(key) || this.candidates.has(key) ? undefined : likenessOf(draft, recorded, shift);
      if (!likeness) continue;
      this.candidates.set(key, { row: draft.record.row, likeness, recorded });
      return true;
    }
    return false;
  }

  /** Whenever the sample is full, every other row leaves it, and half as many are taken from then on. */
  private keepInSample(draft: Draft): void {
    const { sampled } = this;
    if (sampled.seen++ % sampled.every !== 0 || this.sample.push(draft) <= SAMPLE_SIZE) return;
    this.sample = this.sample.filter((_draft, index) => index % 2 === 0);
    sampled.every *= 2;
  }

  private noteNew(draft: Draft): void {
    if (draft.record.unitless !== undefined) this.unitless ??= draft;
    if (draft.isValidAbroad === undefined) return;
    this.numbers[draft.isValidAbroad ? 'valid' : 'invalid']++;
    if (!draft.isValidAbroad) this.numbers.firstInvalid ??= draft;
  }
}
