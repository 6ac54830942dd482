/** An account's timeline in order, a page at a time, each entry with its latest outcome. */
import type { Instant } from '../../../domain/calendar';
import { type AccountEvent, entryOf } from '../../../domain/events/account';
import { decodeEvent } from '../../../domain/events/codec';
import { streamName } from '../../../domain/events/streams';
import { type Entry, compareKeys } from '../../../domain/timeline/entry';
import type { EventLog, EventRef } from '../../../infra/log/event-log';
import { PAGE_SIZE } from '../../../infra/log/reading';
import type { Tables } from '../../../infra/read-db/read-db';
import type { TIMELINES } from '../../../projections/timelines';
import type { Ledger } from '../ledger/ledger';
import { inPages } from './paging';

/** The entries from one instant through another, as the account's events up to `revision` leave them. */
export async function* entriesOf(
  { log, readDb }: Pick<Ledger, 'log' | 'readDb'>,
  account: string,
  revision: number,
  from: Instant,
  through: Instant,
): AsyncGenerator<Entry> {
  const stream = streamName('account', account);
  const pointers = (isUsage: number): AsyncGenerator<EventRef> =>
    inPages(
      readDb.query
        .withTables<Tables<typeof TIMELINES>>()
        .selectFrom('timelines')
        .select(['stream', 'at', 'tie', 'revision', 'position'])
        .where('stream', '=', stream)
        .where('is_usage', '=', isUsage)
        .where('at', '>=', from)
        .where('at', '<=', through),
      ['at', 'tie'],
    );
  const steps = resolve(log, pointers(0), revision);
  let step = await steps.next();
  for await (const usage of resolve(log, pointers(1), revision)) {
    for (; !step.done && compareKeys(step.value, usage) < 0; step = await steps.next()) yield step.value;
    yield usage;
  }
  for (; !step.done; step = await steps.next()) yield step.value;
}

async function* resolve(log: EventLog, pointers: AsyncGenerator<EventRef>, revision: number): AsyncGenerator<Entry> {
  for await (const page of inChunks(pointers)) {
    for (const stored of await log.readEvents(page)) {
      let event = decodeEvent(stored) as AccountEvent;
      // Others may be writing. An outcome from after the revision leads back to the one that it replaced.
      while (event.revision > revision && event.correction) {
        const [[earlier] = []] = await log.readStreams([
          { stream: stored.stream, from: event.correction.revision, limit: 1 },
        ]);
        event = decodeEvent(earlier as typeof stored) as AccountEvent;
      }
      const entry = event.revision <= revision && entryOf(event);
      if (entry) yield entry;
    }
  }
}

async function* inChunks<T>(items: AsyncIterable<T>): AsyncGenerator<T[]> {
  let chunk: T[] = [];
  for await (const item of items) {
    if (chunk.push(item) < PAGE_SIZE) continue;
    yield chunk;
    chunk = [];
  }
  if (chunk.length > 0) yield chunk;
}
