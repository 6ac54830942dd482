/** Reads the entries of timelines, through the index and each stream's tail. */
import type { Instant } from '../../../../domain/calendar';
import { type AccountEvent, type Effect, effectOf, entryOf, tieOf } from '../../../../domain/events/account';
import { decodeEvent } from '../../../../domain/events/codec';
import { type Entry, compareKeys } from '../../../../domain/timeline/entry';
import type { EventRef } from '../../../../infra/log/event-log';
import { PAGE_SIZE } from '../../../../infra/log/reading';
import { type Span, pointersWithin } from '../../../../projections/timelines';
import type { StreamRepository } from '../streams/repository';
import type { AccountWork } from './account-work';

export const FOR_EVER: Instant = Number.MAX_SAFE_INTEGER;

/** For each of the accounts, the standing entries within its spans, in order. */
export async function readEntries(
  { db, log }: StreamRepository,
  accounts: readonly AccountWork[],
  spans: readonly Span[],
): Promise<Entry[][]> {
  const byName = new Map(accounts.map((each) => [each.stream.name, each]));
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
  return [...latest.values()].map((entries) =>
    [...entries.values()].filter((entry) => entry !== undefined).sort(compareKeys),
  );
}
