/** Loads the part of each account's recorded timeline that a unit of work will work again. */
import type { HistoryNeeded } from '../../../../domain/account/history-needed';
import { type AccountEvent, type Effect, effectOf, entryOf, tieOf } from '../../../../domain/events/account';
import { decodeEvent } from '../../../../domain/events/codec';
import { type Entry, compareKeys } from '../../../../domain/timeline/entry';
import type { EventRef } from '../../../../infra/log/event-log';
import { PAGE_SIZE } from '../../../../infra/log/reading';
import { type Span, pointersWithin } from '../../../../projections/timelines';
import type { StreamRepository } from '../streams/repository';
import type { AccountWork } from './account-work';
import { loadSessions } from './meters';

const FOR_EVER = Number.MAX_SAFE_INTEGER;

function spansOf({ stream: { name: stream }, needed }: AccountWork): Span[] {
  const { stepsFrom, usageFrom, usageAt } = needed as HistoryNeeded;
  const instants = [...usageAt].filter((at) => at < usageFrom);
  const spans = instants.map((at) => ({ stream, isUsage: true, from: at, through: at }));
  if (stepsFrom < Infinity) spans.push({ stream, isUsage: false, from: stepsFrom, through: FOR_EVER });
  if (usageFrom < Infinity) spans.push({ stream, isUsage: true, from: usageFrom, through: FOR_EVER });
  return spans;
}

export async function loadHistories(streams: StreamRepository, all: Iterable<AccountWork>): Promise<void> {
  let accounts = [...all].filter(({ needed }) => needed?.isAny);
  for (const { needed } of accounts) needed?.settle();
  while (accounts.length > 0) {
    await load(streams, accounts);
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
    for (const { at } of meters.sessions.get(session) ?? []) if (needed?.forUsageAt(at)) more = true;
  return more;
}

async function load({ db, log }: StreamRepository, accounts: readonly AccountWork[]): Promise<void> {
  const byName = new Map(accounts.map((each) => [each.stream.name, each]));
  const spans = accounts.flatMap(spansOf);
  const refs: EventRef[] = [];
  for (const row of await pointersWithin(db, spans)) {
    const each = byName.get(row.stream) as AccountWork;
    if (row.revision > each.stream.end.revision) each.isBehind = true;
    else if (row.revision < each.stream.tail.firstRevision) refs.push(row);
  }
  for (const span of spans) {
    for (const place of byName.get(span.stream)?.stream.tail.within(span) ?? [])
      refs.push({ stream: span.stream, ...place });
  }

  // The index's events come first, then the tail's in order, so the last word on each entry is the one that stays.
  const latest = new Map(accounts.map(({ stream }) => [stream.name, new Map<string, Entry | undefined>()]));
  for (let start = 0; start < refs.length; start += PAGE_SIZE) {
    for (const stored of await log.readEvents(refs.slice(start, start + PAGE_SIZE))) {
      const event = decodeEvent(stored) as AccountEvent;
      const { entry } = effectOf(event) as Effect;
      latest.get(stored.stream)?.set(entry.at + tieOf(entry), entryOf(event));
    }
  }
  for (const each of accounts) {
    each.history = [...(latest.get(each.stream.name)?.values() ?? [])]
      .filter((entry) => entry !== undefined)
      .sort(compareKeys);
  }
}
