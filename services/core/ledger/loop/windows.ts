/** Decides whether a rework is long enough to be done in windows (`domain/account/window.ts`), and where they end. */
import { staleSince } from '../../../../domain/account/history-needed';
import { type Summary, type Window, summaryOf } from '../../../../domain/account/window';
import type { Instant } from '../../../../domain/calendar';
import { nthUsageAfter } from '../../../../projections/timelines';
import type { LedgerContext } from '../context';
import type { AccountWork } from './account-work';
import { FOR_EVER, readEntries } from './entries';

export const RECORDS_PER_WINDOW = 10_000;

/** By account: the window that comes next, for as long as the stream stays at this revision. */
export type Paused = ReadonlyMap<string, { window: Window; revision: number }>;

export async function windowFor(
  context: LedgerContext,
  work: AccountWork,
  paused?: Paused,
): Promise<Window | undefined> {
  const { stream, needed, reach, shared } = work;
  const head = stream.value?.head;
  if (!head || !needed || reach === Infinity || stream.end.revision < context.recordsPerWindow) return undefined;
  if (head.unfinished) {
    // One that a crash or another writer left may be of any kind, and is finished in one piece.
    const next = paused?.get(head.account);
    const isOwn = next?.revision === stream.end.revision && staleSince(head, shared.facts.catalog) === undefined;
    return isOwn ? next.window : undefined;
  }
  const from = needed.usageFrom;
  if (from === Infinity) return undefined;
  const through = await endOfWindow(context, work, Math.max(from, reach));
  if (through === FOR_EVER) return undefined;

  const later: Summary[] = [];
  for (let last = through; last < FOR_EVER;) {
    const span = { stream: stream.name, from: last + 1, through: await endOfWindow(context, work, last) };
    const spans = [true, false].map((isUsage) => ({ ...span, isUsage }));
    const [entries = []] = await readEntries(context.streams, [work], spans);
    later.push(summaryOf(entries, (last = span.through)));
  }
  return { from, through, later };
}

async function endOfWindow(
  { streams, recordsPerWindow }: LedgerContext,
  { stream }: AccountWork,
  after: Instant,
): Promise<Instant> {
  const end = Math.min(
    (await nthUsageAfter(streams.db, stream.name, after, recordsPerWindow)) ?? FOR_EVER,
    stream.tail.nthUsageAfter(after, recordsPerWindow) ?? FOR_EVER,
  );
  return end < (stream.value?.head.frontier.at ?? 0) ? end : FOR_EVER;
}
