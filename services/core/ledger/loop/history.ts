/** Loads the part of each account's recorded timeline that a unit of work will work again. */
import type { HistoryNeeded } from '../../../../domain/account/history-needed';
import type { Span } from '../../../../projections/timelines';
import type { LedgerContext } from '../context';
import type { AccountWork } from './account-work';
import { FOR_EVER, readEntries } from './entries';
import { loadSessions } from './meters';
import { type Paused, windowFor } from './windows';

function spansOf({ stream: { name: stream }, needed, window }: AccountWork): Span[] {
  const { stepsFrom, usageFrom, usageAt = [] } = needed as HistoryNeeded;
  const instants = [...usageAt].filter((at) => at < usageFrom);
  const spans = instants.map((at) => ({ stream, isUsage: true, from: at, through: at }));
  const through = window?.through ?? FOR_EVER;
  if (stepsFrom < Infinity) spans.push({ stream, isUsage: false, from: stepsFrom, through });
  if (usageFrom < Infinity) spans.push({ stream, isUsage: true, from: usageFrom, through });
  return spans;
}

export async function loadHistories(
  context: LedgerContext,
  all: Iterable<AccountWork>,
  paused?: Paused,
): Promise<void> {
  const { streams } = context;
  let accounts = [...all].filter(({ needed }) => needed?.isAny);
  for (const work of accounts) {
    work.needed?.settle();
    work.window = await windowFor(context, work, paused);
  }
  while (accounts.length > 0) {
    const histories = await readEntries(streams, accounts, accounts.flatMap(spansOf));
    accounts.forEach((work, index) => (work.history = histories[index] ?? []));
    const atRisk = new Map(accounts.map((work) => [work, new Set(work.needed?.sessionsAtRisk(work.history))]));
    await loadSessions(
      streams,
      [...atRisk].flatMap(([work, sessions]) => [...sessions].map((session): [AccountWork, string] => [work, session])),
    );
    accounts = accounts.filter((work) => !work.isBehind && needsMore(work, atRisk.get(work) ?? []));
  }
}

function needsMore({ needed, history, meters }: AccountWork, sessions: Iterable<string>): boolean {
  let more = needed?.widenFor(history) ?? false;
  for (const session of sessions)
    for (const { at } of meters.sessions?.get(session) ?? []) if (needed?.forUsageAt(at)) more = true;
  return more;
}
