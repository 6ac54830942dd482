/** Pages of the log, or of one stream, in either order. */
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Instant } from '../../../domain/calendar';
import { type AccountBody, effectOf } from '../../../domain/events/account';
import { decodeEvent } from '../../../domain/events/codec';
import { type StreamKind, kindOf } from '../../../domain/events/streams';
import type { EventLog, StoredEvent } from '../../../infra/log/event-log';
import type { Tables } from '../../../infra/read-db/read-db';
import type { LOG_MARKS } from '../../../projections/log-marks';
import type { Ledger } from '../ledger/ledger';
import type { When } from './history';
import type { Page } from './paging';

const CHUNK = 256;

export interface EventFilter extends When {
  stream?: string;
  kind?: StreamKind;
  /** Any of these. */
  type?: readonly string[];
  by?: string;
  /** The id of the command that the event records, corrects or was caused by. */
  id?: string;
  /** Leave out what was recorded before this. */
  since?: Instant;
}

export function matches(
  stored: StoredEvent,
  { stream, kind, type, by, id, since, asOf, knownAt }: EventFilter,
): boolean {
  if (stream !== undefined && stored.stream !== stream) return false;
  if ((kind !== undefined && kindOf(stored.stream) !== kind) || type?.includes(stored.type) === false) return false;
  if ((by ?? id ?? since ?? asOf ?? knownAt) === undefined) return true;
  const event = decodeEvent(stored);
  const { command, correction, cause } = event as AccountBody;
  const recordedAt = Date.parse(event.recordedAt);
  return (
    event.by === (by ?? event.by) &&
    (id === undefined || [command?.id, correction?.of.command?.id, ...(cause?.commands ?? [])].includes(id)) &&
    recordedAt >= (since ?? -Infinity) &&
    recordedAt <= (knownAt ?? Infinity) &&
    Date.parse((effectOf(event)?.entry ?? event).at) <= (asOf ?? Infinity)
  );
}

/** The revision of a stream's last event, by doubling and halving: a log tells only whether it has an event. */
async function lastRevision(log: EventLog, stream: string): Promise<number> {
  const has = async (from: number): Promise<boolean> =>
    (await log.readStreams([{ stream, from, limit: 1 }])).flat().length > 0;
  let [present, absent] = [-1, CHUNK];
  while (await has(absent)) [present, absent] = [absent, absent * 2];
  while (absent - present > 1) {
    const middle = Math.floor((present + absent) / 2);
    if (await has(middle)) present = middle;
    else absent = middle;
  }
  return present;
}

async function* chunksOfStream(
  log: EventLog,
  stream: string,
  isForwards: boolean,
  after?: number,
): AsyncGenerator<StoredEvent[]> {
  const read = async (from: number, limit: number): Promise<StoredEvent[]> =>
    (await log.readStreams([{ stream, from, limit }])).flat();
  if (isForwards) {
    for (let from = (after ?? -1) + 1, chunk; (chunk = await read(from, CHUNK)).length > 0; from += chunk.length)
      yield chunk;
    return;
  }
  for (let end = Math.min(after ?? Infinity, (await lastRevision(log, stream)) + 1); end > 0; end -= CHUNK)
    yield (await read(Math.max(0, end - CHUNK), Math.min(CHUNK, end))).reverse();
}

async function* chunksForwards(log: EventLog, after = 0): AsyncGenerator<StoredEvent[]> {
  for (let chunk; (chunk = await log.readAll(after, CHUNK)).length > 0; after = (chunk.at(-1) as StoredEvent).position)
    yield chunk;
}

async function* chunksBackwards(ledger: Ledger, before = Number.MAX_SAFE_INTEGER): AsyncGenerator<StoredEvent[]> {
  const marks = (await ledger.current()).query
    .withTables<Tables<typeof LOG_MARKS>>()
    .selectFrom('log_marks')
    .select('position');
  for (let through = Math.min(before - 1, await ledger.log.lastPosition()); through > 0;) {
    const mark = await marks.where('position', '<', through).orderBy('position', 'desc').limit(1).executeTakeFirst();
    const events: StoredEvent[] = [];
    for await (const chunk of chunksForwards(ledger.log, mark?.position)) {
      events.push(...chunk.filter(({ position }) => position <= through));
      if ((chunk.at(-1) as StoredEvent).position >= through) break;
    }
    yield events.reverse();
    through = mark?.position ?? 0;
  }
}

/**
 * The key is a revision if the filter names a stream, and else a position. A page ends early, with a key to go on from,
 * once `maxScanned` events have been passed over.
 */
export async function pageOfEvents(
  ledger: Ledger,
  filter: EventFilter,
  { after, limit, order, maxScanned }: { after?: number; limit: number; order: 'asc' | 'desc'; maxScanned: number },
): Promise<Page<StoredEvent>> {
  const { stream } = filter;
  const keyOf = ({ revision, position }: StoredEvent): number[] => [stream === undefined ? position : revision];
  const ofLog = (): AsyncGenerator<StoredEvent[]> =>
    order === 'asc' ? chunksForwards(ledger.log, after) : chunksBackwards(ledger, after);
  const rows: StoredEvent[] = [];
  let scanned = 0;
  for await (const chunk of stream === undefined
    ? ofLog()
    : chunksOfStream(ledger.log, stream, order === 'asc', after)) {
    for (const stored of chunk) {
      if (matches(stored, filter)) {
        if (rows.length === limit) return { rows, next: keyOf(rows.at(-1) as StoredEvent) };
        rows.push(stored);
      } else if (++scanned >= maxScanned) return { rows, next: keyOf(stored) };
    }
    await nextTurn();
  }
  return { rows, next: undefined };
}
