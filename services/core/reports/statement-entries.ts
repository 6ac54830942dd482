/** An account's timeline in order, a page at a time, each entry with its latest outcome. */
import type { Instant } from '../../../domain/calendar';
import { entryOf } from '../../../domain/events/account';
import { type Entry, compareKeys } from '../../../domain/timeline/entry';
import type { EventRef } from '../../../infra/log/event-log';
import { PAGE_SIZE } from '../../../infra/log/reading';
import type { Tables } from '../../../infra/read-db/read-db';
import type { TIMELINES } from '../../../projections/timelines';
import type { Ledger } from '../ledger/ledger';
import { inPages } from './paging';
import type { KnownEvents } from './statement-source';

/** The entries from one instant through another, as these events leave them. */
export async function* entriesOf(
  { readDb }: Pick<Ledger, 'readDb'>,
  events: KnownEvents,
  from: Instant,
  through: Instant,
): AsyncGenerator<Entry> {
  const { stream } = events;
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
  const steps = resolve(events, pointers(0));
  let step = await steps.next();
  for await (const usage of resolve(events, pointers(1))) {
    for (; !step.done && compareKeys(step.value, usage) < 0; step = await steps.next()) yield step.value;
    yield usage;
  }
  for (; !step.done; step = await steps.next()) yield step.value;
}

async function* resolve(events: KnownEvents, pointers: AsyncGenerator<EventRef>): AsyncGenerator<Entry> {
  for await (const page of inChunks(pointers))
    yield* (await events.read(page)).flatMap((event) => entryOf(event) ?? []);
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
