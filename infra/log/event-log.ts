/**
 * The store's whole contract: an atomic append to one stream at an expected revision, and ways to read back.
 * `test/contract/event-log.ts` holds every store to it.
 */

/** An event as it is stored. `data` is JSON text, kept byte for byte. */
export interface NewEvent {
  type: string;
  data: string;
  /** Hex SHA-256 of the hash before it in its stream, followed by `data`. */
  hash: string;
}

export interface EventRef {
  stream: string;
  /** From 0 in each stream, without gaps. */
  revision: number;
  /**
   * The event's place in the whole log: above 0 and rising, perhaps with gaps, and meaningful to this store alone.
   * In what `append` returns it may be higher than the true one, where a store tells only the last event's.
   */
  position: number;
}

export interface StoredEvent extends NewEvent, EventRef {}

/** The revision of a stream that has no events. */
export const NO_STREAM = -1;

/** The most that one append may hold, by `appendBytes`. It is EventStoreDB's limit, kept on every store. */
export const MAX_APPEND_BYTES = 1_048_576;

/** What an event counts towards the limit, with room for its hash as metadata. */
export function appendBytes({ type, data }: Omit<NewEvent, 'hash'>): number {
  return Buffer.byteLength(data) + 2 * type.length + 128;
}

export interface Append {
  stream: string;
  /** The revision of the stream's last event, or `NO_STREAM`. */
  expected: number;
  /** With none, the append only checks the revision. */
  events: readonly NewEvent[];
}

/** The position of each event, or `conflict` if the stream was not at the expected revision and nothing was written. */
export type AppendResult = readonly number[] | 'conflict';

export interface ReadRange {
  stream: string;
  /** The first revision to read. */
  from: number;
  limit: number;
}

export interface EventLog {
  /**
   * Makes each append wholly or not at all, and resolves once they are on disk. Appends to one stream are made in the
   * order given, and after one conflicts so do the rest. Nothing is promised across appends: if this rejects, any of
   * them may have been made. With `inOrder`, which a copy of a log needs and which may be much slower, the events of
   * different streams too enter the log in the order given.
   */
  append(appends: readonly Append[], options?: { inOrder: boolean }): Promise<AppendResult[]>;

  /** For each range, the stream's events in order; none where it has no such events. It sees every acknowledged append. */
  readStreams(ranges: readonly ReadRange[]): Promise<StoredEvent[][]>;

  /** The events that the references name, in the same order. Each exists. */
  readEvents(refs: readonly EventRef[]): Promise<StoredEvent[]>;

  /**
   * Up to `limit` events after a position, in log order; 0 is before the first. An empty answer means that every append
   * acknowledged before the call lies at or before `after`. No event ever appears behind one already returned.
   */
  readAll(after: number, limit: number): Promise<StoredEvent[]>;

  /** The position of the last event, or 0. */
  lastPosition(): Promise<number>;

  /**
   * Only on a store that can hide a stream's events and still have them in `readAll`. For each stream, the revision below
   * which they are hidden: 0 if none is, and Infinity if the stream was deleted.
   */
  hiddenBelow?(streams: readonly string[]): Promise<number[]>;

  /** Only on a store whose writer would otherwise stop now and then to tidy up. Call it from a thread with time to spare. */
  checkpoint?(): Promise<void>;

  close(): Promise<void>;
}
