/**
 * Applies a file's batches. Usage that comes newest first, or shuffled, would have each batch rework all before it, so
 * such a stretch is put aside and applied oldest first. Its answers still come in the file's order.
 */
import type { Instant } from '../../../domain/calendar';
import { SortedSpool, SpooledSet } from '../../../infra/sqlite/spool';
import { type Submission, fieldOf, idOf } from './job';

/** So few records cost little in any order. */
const FEW_RECORDS = 100;
const MAX_SUBJECTS = 100_000;

/** Items and answers must be plain JSON. */
export interface Sending<T, R> {
  /** Undefined for an item that is answered without the ledger. */
  submissionOf(item: T): Submission | undefined;
  /** Gives an answer for each item. */
  apply(items: T[]): Promise<R[]>;
  /** Told how far a stretch that was put aside has come. */
  onSorted?(done: number, total: number): void;
}

/** Whether what it does may depend on which records came before it. Nothing is moved past such a command. */
function isBarrier(submission: Submission | undefined): boolean {
  if (!submission || !('input' in submission)) return false;
  const { type, reservation, replaces } = (submission.input ?? {}) as Record<string, unknown>;
  return type !== 'rate-usage' || reservation !== undefined || replaces !== undefined;
}

function instantOf(submission: Submission | undefined): Instant | undefined {
  const text = submission && fieldOf(submission, 'at');
  const at = typeof text === 'string' ? Date.parse(text) : NaN;
  return Number.isNaN(at) ? undefined : at;
}

/** Tells disorder that is worth sorting from the few late records that any feed has. */
class Disorder {
  private readonly latest = new Map<unknown, Instant>();

  isGreatIn(submissions: readonly (Submission | undefined)[]): boolean {
    if (this.latest.size > MAX_SUBJECTS) this.latest.clear();
    let [late, falls, rises, previous] = [0, 0, 0, NaN];
    for (const submission of submissions) {
      const at = instantOf(submission);
      if (!submission || at === undefined) continue;
      const subject = fieldOf(submission, 'account') ?? fieldOf(submission, 'sim');
      if (at < (this.latest.get(subject) ?? at)) late++;
      else this.latest.set(subject, at);
      if (at < previous) falls++;
      else if (at > previous) rises++;
      previous = at;
    }
    // Over thousands of accounts, falling times show long before any account has a second record.
    return late >= Math.max(FEW_RECORDS, submissions.length / 4) || falls >= Math.max(FEW_RECORDS, 10 * rises);
  }
}

/** Usage with no barrier in it. */
class Stretch<T, R> {
  private readonly waiting = new SortedSpool<[place: number, item: T]>();
  private readonly answered = new SortedSpool<[T, R]>();
  private readonly ids = new SpooledSet();
  private latest = Number.MIN_SAFE_INTEGER;

  constructor(private readonly sending: Sending<T, R>) {}

  /**
   * Of two records with one id the first counts, and what a part of a session is said to cost depends on the parts that
   * came before it. So those stay behind everything that they followed in the file.
   */
  add(items: readonly T[]): void {
    for (const item of items) {
      const submission = this.sending.submissionOf(item);
      const id = submission && ('input' in submission ? idOf(submission) : submission.names?.id);
      const mayMove = submission && id && this.ids.add(id) && fieldOf(submission, 'session') === undefined;
      const at = instantOf(submission) ?? this.latest;
      this.latest = Math.max(this.latest, at);
      this.waiting.add(mayMove ? at : this.latest, [this.waiting.size, item]);
    }
  }

  async *apply(): AsyncGenerator<[T, R][]> {
    const { sending, waiting, answered } = this;
    for (const page of waiting.pages()) {
      const answers = await sending.apply(page.map(([, item]) => item));
      page.forEach(([place, item], index) => answered.add(place, [item, answers[index] as R]));
      sending.onSorted?.(answered.size, waiting.size);
    }
    yield* answered.pages();
  }

  close(): void {
    for (const spool of [this.waiting, this.answered, this.ids]) spool.close();
  }
}

async function answer<T, R>(items: T[], sending: Sending<T, R>): Promise<[T, R][]> {
  const answers = await sending.apply(items);
  return items.map((item, index) => [item, answers[index] as R]);
}

/** For a pipe, whose writer may be waiting for an answer before it goes on. */
export async function* asTheyCome<T, R>(batches: AsyncIterable<T[]>, sending: Sending<T, R>): AsyncGenerator<[T, R][]> {
  for await (const items of batches) yield await answer(items, sending);
}

export async function* inTimeOrder<T, R>(
  batches: AsyncIterable<T[]>,
  sending: Sending<T, R>,
): AsyncGenerator<[T, R][]> {
  const disorder = new Disorder();
  let stretch: Stretch<T, R> | undefined;
  try {
    for await (let items of batches) {
      if (stretch) {
        const end = items.findIndex((item) => isBarrier(sending.submissionOf(item)));
        stretch.add(end < 0 ? items : items.slice(0, end));
        if (end < 0) continue;
        yield* stretch.apply();
        stretch.close();
        [stretch, items] = [undefined, items.slice(end)];
      }
      const submissions = items.map((item) => sending.submissionOf(item));
      const start = submissions.findLastIndex(isBarrier) + 1;
      if (disorder.isGreatIn(submissions.slice(start))) {
        stretch = new Stretch(sending);
        stretch.add(items.slice(start));
        items = items.slice(0, start);
      }
      if (items.length > 0) yield await answer(items, sending);
    }
    if (stretch) yield* stretch.apply();
  } finally {
    stretch?.close();
  }
}
