import {
  type AppendResult as Reply,
  BACKWARDS,
  END,
  ErrorType,
  NO_STREAM as ABSENT,
  type ReadStreamOptions,
  type RecordedEvent,
} from '@eventstore/db-client';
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
import { Connection, hiddenEvents, mapConcurrently, typeOf } from './connection';
import { positionOf, toEventData, toStoredEvent } from './events';
import { Feed } from './feed';
import { parseEventStoreUrl } from './url';

/** For so long, a stream that was seen to have its first event is taken to have it still. */
const TRUSTED_MS = 60_000;

export async function openEventStoreLog(url: string): Promise<EventLog> {
  const log = new EventStoreLog(new Connection(parseEventStoreUrl(url)));
  try {
    // A wrong address or password shows now, and not at the first command.
    await log.lastPosition();
    return log;
  } catch (error) {
    await log.close();
    throw error;
  }
}

class EventStoreLog implements EventLog {
  private readonly feed: Feed;
  private whole = { streams: new Set<string>(), since: performance.now() };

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
    for (const stream of conflicted) this.whole.streams.delete(stream);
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
    const found = await this.readStreams(ranges);
    const short = ranges.find(({ limit }, index) => found[index]?.length !== limit);
    if (short) throw hiddenEvents(this.connection.url.prefix, short.stream, 'has lost events');
    return found.flat();
  }

  hiddenBelow(streams: readonly string[]): Promise<number[]> {
    return mapConcurrently(streams, (stream) => this.firstShown(stream));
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
    const { options, url } = this.connection;
    const expectedRevision = expected === NO_STREAM ? ABSENT : BigInt(expected);
    const proposed = events.map(toEventData);
    const reply = await this.connection.call((once) =>
      new Promise<Reply>((resolve, reject) => {
        once.abort = reject;
        once.client
          .appendToStream(url.prefix + stream, proposed, { ...options, expectedRevision })
          .then(resolve, reject);
      }).catch((error: Error) => {
        // A tombstone is a conflict, so that the batch's other appends are answered. Loading the stream then names it.
        if (typeOf(error) !== ErrorType.WRONG_EXPECTED_VERSION && typeOf(error) !== ErrorType.STREAM_DELETED)
          throw error;
      }),
    );
    if (!reply) return 'conflict';
    const revision = expected + events.length;
    if (Number(reply.nextExpectedRevision) !== revision) throw hiddenEvents(url.prefix, stream);
    // The answer to a retry need not say where the first try was written.
    const [last] = reply.position ? [] : await this.readRange({ stream, from: revision, limit: 1 });
    return new Array<number>(events.length).fill(last?.position ?? positionOf(reply));
  }

  /** A read, where an empty append would go through the server's one writer. */
  private async check({ stream, expected }: Append): Promise<AppendResult> {
    const last = await this.readUnlessDeleted(stream, { direction: BACKWARDS, fromRevision: END, maxCount: 1 });
    return last !== 'deleted' && Number(last?.[0]?.revision ?? NO_STREAM) === expected ? [] : 'conflict';
  }

  /**
   * The server shows no error for a read past hidden events, and takes appends after them. So a stream's start is looked at
   * too, or an account that is loaded from its snapshot would go on until a scavenge had taken its past.
   */
  private async readRange({ stream, from, limit }: ReadRange): Promise<StoredEvent[]> {
    if (limit === 0) return [];
    const { prefix } = this.connection.url;
    if (performance.now() - this.whole.since > TRUSTED_MS)
      this.whole = { streams: new Set(), since: performance.now() };
    const maxCount = Math.min(limit, Number.MAX_SAFE_INTEGER);
    const read = await this.read(prefix + stream, { fromRevision: BigInt(from), maxCount });
    if (!read && from === 0) return [];
    const events = (read ?? []).map((event) => toStoredEvent(event, prefix));
    const isCut = events[0] ? events[0].revision !== from : from === 0;
    const isTrusted = from === 0 || (read && this.whole.streams.has(stream));
    if (isCut || (!isTrusted && (await this.firstShown(stream)) > 0)) throw hiddenEvents(prefix, stream);
    if (read) this.whole.streams.add(stream);
    return events;
  }

  private async firstShown(stream: string): Promise<number> {
    const first = await this.readUnlessDeleted(stream, { maxCount: 1 });
    if (first === 'deleted') return Infinity;
    if (first) return Number(first[0]?.revision ?? Infinity);
    // Only its metadata tells a stream that was soft-deleted from one that never was.
    return (await this.read(`$$${this.connection.url.prefix}${stream}`, { maxCount: 1 })) ? Infinity : 0;
  }

  private readUnlessDeleted(stream: string, what: ReadStreamOptions): Promise<RecordedEvent[] | 'deleted' | undefined> {
    return this.read(this.connection.url.prefix + stream, what).catch((error: unknown) => {
      if (error instanceof DamagedStreamError) return 'deleted' as const;
      throw error;
    });
  }

  private async read(name: string, what: ReadStreamOptions): Promise<RecordedEvent[] | undefined> {
    const { options } = this.connection;
    const read = await this.connection.read(({ client }) => client.readStream(name, { ...options, ...what }));
    return read?.flatMap(({ event }) => event ?? []);
  }
}
