import { BACKWARDS, END, ErrorType, NO_STREAM as ABSENT } from '@eventstore/db-client';
import { DamagedStreamError } from '../errors';
import {
  NO_STREAM,
  type Append,
  type AppendResult,
  type EventLog,
  type EventRef,
  type ReadRange,
  type StoredEvent,
} from '../log/event-log';
import { Connection, mapConcurrently, typeOf } from './connection';
import { positionOf, toEventData, toStoredEvent } from './events';
import { Feed } from './feed';
import { parseEventStoreUrl } from './url';

/** `retryDelaysMs` are the pauses between the tries of each call. */
export async function openEventStoreLog(url: string, retryDelaysMs?: readonly number[]): Promise<EventLog> {
  const log = new EventStoreLog(new Connection(parseEventStoreUrl(url), retryDelaysMs));
  // A wrong address or password shows now, and not at the first command.
  await log.lastPosition();
  return log;
}

class EventStoreLog implements EventLog {
  private readonly feed: Feed;

  constructor(private readonly connection: Connection) {
    this.feed = new Feed(connection);
  }

  async append(appends: readonly Append[], { inOrder } = { inOrder: false }): Promise<AppendResult[]> {
    // The appends of one lane are made one after another, and lanes side by side.
    const lanes = new Map<string, number[]>();
    appends.forEach(({ stream }, index) => {
      const lane = inOrder ? '' : stream;
      if (!lanes.get(lane)?.push(index)) lanes.set(lane, [index]);
    });
    const results = appends.map((): AppendResult => 'conflict');
    const conflicted = new Set<string>();
    await mapConcurrently([...lanes.values()], async (indexes) => {
      for (const index of indexes) {
        const append = appends[index]!;
        if (conflicted.has(append.stream)) continue;
        results[index] = await (append.events.length ? this.write(append) : this.check(append));
        if (results[index] === 'conflict') conflicted.add(append.stream);
      }
    });
    return results;
  }

  readStreams(ranges: readonly ReadRange[]): Promise<StoredEvent[][]> {
    return mapConcurrently(ranges, (range) => this.readRange(range));
  }

  async readEvents(refs: readonly EventRef[]): Promise<StoredEvent[]> {
    const ranges: ReadRange[] = [];
    for (const { stream, revision } of refs) {
      const last = ranges.at(-1);
      if (last?.stream === stream && last.from + last.limit === revision) last.limit++;
      else ranges.push({ stream, from: revision, limit: 1 });
    }
    return (await this.readStreams(ranges)).flat();
  }

  readAll(after: number, limit: number): Promise<StoredEvent[]> {
    return this.feed.readAll(after, limit);
  }

  lastPosition(): Promise<number> {
    return this.feed.lastPosition();
  }

  async close(): Promise<void> {
    this.connection.close();
    this.feed.close();
  }

  /** An unknown outcome is settled by sending the same ids at the same revision: the server writes them at most once. */
  private async write({ stream, expected, events }: Append): Promise<AppendResult> {
    const { client, options, url } = this.connection;
    const expectedRevision = expected === NO_STREAM ? ABSENT : BigInt(expected);
    const proposed = events.map(toEventData);
    let tries = 0;
    const reply = await this.connection.call(() => {
      tries++;
      return client
        .appendToStream(url.prefix + stream, proposed, { ...options, expectedRevision })
        .catch((error) => (typeOf(error) === ErrorType.WRONG_EXPECTED_VERSION ? undefined : Promise.reject(error)));
    });
    if (!reply?.success) return 'conflict';
    const revision = expected + events.length;
    if (Number(reply.nextExpectedRevision) !== revision) throw truncated(url.prefix, stream);
    // The answer to a retry need not say where the first try was written.
    const [last] = tries === 1 && reply.position ? [] : await this.readRange({ stream, from: revision, limit: 1 });
    return new Array<number>(events.length).fill(last?.position ?? positionOf(reply));
  }

  /** A read, where an empty append would go through the server's one writer. */
  private async check({ stream, expected }: Append): Promise<AppendResult> {
    const { client, options, url } = this.connection;
    const [last] = await this.connection.read(() =>
      client.readStream(url.prefix + stream, { ...options, direction: BACKWARDS, fromRevision: END, maxCount: 1 }),
    );
    return Number(last?.event?.revision ?? NO_STREAM) === expected ? [] : 'conflict';
  }

  private async readRange({ stream, from, limit }: ReadRange): Promise<StoredEvent[]> {
    if (limit === 0) return [];
    const { client, options, url } = this.connection;
    const maxCount = Math.min(limit, Number.MAX_SAFE_INTEGER);
    const read = await this.connection.read(() =>
      client.readStream(url.prefix + stream, { ...options, fromRevision: BigInt(from), maxCount }),
    );
    const events = read.flatMap(({ event }) => (event ? toStoredEvent(event, url.prefix) : []));
    if (events[0] && events[0].revision !== from) throw truncated(url.prefix, stream);
    return events;
  }
}

function truncated(prefix: string, stream: string): DamagedStreamError {
  return new DamagedStreamError(
    stream,
    `Stream ${prefix}${stream} has lost its first events: it was deleted, or has $maxAge, $maxCount or $tb. Restore it from a backup.`,
  );
}
