import Database from 'better-sqlite3';
import type { Append, AppendResult, EventLog, EventRef, ReadRange, StoredEvent } from '../log/event-log';

/** Above any position of a real log. */
const FIRST_POSITION = 2 ** 52;

/**
 * For dry runs: reads through to a real log, and keeps what is appended in a temporary file that goes when it is closed.
 * A stream stays as it was when it was first appended to here. `readAll` sees the real log alone.
 */
export class ScratchLog implements EventLog {
  private readonly db = new Database('');
  /** The revisions that each stream has here. */
  private readonly forks = new Map<string, { first: number; last: number }>();
  private position = FIRST_POSITION;

  constructor(private readonly real: EventLog) {
    this.db.exec(`CREATE TABLE events (position INTEGER PRIMARY KEY, stream, revision INTEGER, type, data, hash);
                  CREATE INDEX events_by_stream ON events (stream, revision)`);
  }

  async append(appends: readonly Append[]): Promise<AppendResult[]> {
    const insert = this.db.prepare('INSERT INTO events VALUES (?, ?, ?, ?, ?, ?)');
    const write = ({ stream, expected, events }: Append): AppendResult => {
      const fork = this.forks.get(stream) ?? { first: expected + 1, last: expected };
      if (fork.last !== expected) return 'conflict';
      if (events.length > 0) this.forks.set(stream, fork);
      return events.map(({ type, data, hash }) => {
        insert.run(++this.position, stream, ++fork.last, type, data, hash);
        return this.position;
      });
    };
    return this.db.transaction(() => appends.map(write))();
  }

  async readStreams(ranges: readonly ReadRange[]): Promise<StoredEvent[][]> {
    const select = this.db.prepare(
      'SELECT * FROM events WHERE stream = ? AND revision >= ? AND revision < ? ORDER BY revision',
    );
    const real = await this.real.readStreams(ranges);
    return ranges.map(({ stream, from, limit }, index) => [
      ...(real[index] ?? []).filter(({ revision }) => revision < (this.forks.get(stream)?.first ?? Infinity)),
      ...(select.all(stream, from, from + limit) as StoredEvent[]),
    ]);
  }

  async readEvents(refs: readonly EventRef[]): Promise<StoredEvent[]> {
    const select = this.db.prepare('SELECT * FROM events WHERE position = ?');
    const real = (await this.real.readEvents(refs.filter(({ position }) => position <= FIRST_POSITION))).reverse();
    return refs.map(({ position }) => (position > FIRST_POSITION ? select.get(position) : real.pop()) as StoredEvent);
  }

  /** What has been appended here, in order. Nothing may be appended while it is being read. */
  appended(): IterableIterator<StoredEvent> {
    return this.db.prepare<[], StoredEvent>('SELECT * FROM events ORDER BY position').iterate();
  }

  readAll(after: number, limit: number): Promise<StoredEvent[]> {
    return this.real.readAll(after, limit);
  }

  lastPosition(): Promise<number> {
    return this.real.lastPosition();
  }

  async close(): Promise<void> {
    this.db.close();
  }
}
