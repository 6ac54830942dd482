import type { Statement } from 'better-sqlite3';
import { DamagedStreamError, LedgerError } from '../errors';
import type { Append, AppendResult, EventLog, EventRef, ReadRange, StoredEvent } from '../log/event-log';
import { BulkStatement } from './bulk';
import { type Connection, beginWrite, connect, explainFailure, rollBack, whenUnlocked } from './connection';
import { MARK_EVERY, migrateLog } from './log-schema';
import { type Head, StreamHeads } from './stream-heads';

const REMEDY = 'restore it from a backup or an export';
const COLUMNS = 'position, stream, revision, type, data, hash';
/** How far the table of heads may be behind the log, and so how many events a new connection may have to pass over. */
const MAX_EVENTS_UNSAVED = { writing: 100_000, closed: 500 };

type Row = [
  position: number,
  stream: string,
  revision: number,
  type: string,
  data: string,
  hash: string,
  previous?: number | null,
];

const eventOf = (row: Row): StoredEvent => ({
  position: row[0],
  stream: row[1],
  revision: row[2],
  type: row[3],
  data: row[4],
  hash: row[5],
});

/** The log in one SQLite file, in WAL mode, synced at every commit. Any number of processes may share it. */
export class SqliteLog implements EventLog {
  private readonly sql: Record<'mark' | 'markFrom' | 'at' | 'after' | 'last', Statement>;
  private readonly insert: BulkStatement;
  private readonly heads: StreamHeads;
  private hasAppended = false;

  private constructor(
    private readonly db: Connection,
    private readonly file: string,
  ) {
    this.sql = {
      mark: db.prepare('INSERT INTO stream_marks VALUES (?, ?, ?)'),
      markFrom: db.prepare(
        'SELECT revision, position FROM stream_marks WHERE stream = ? AND revision >= ? ORDER BY revision LIMIT 1',
      ),
      at: db.prepare(`SELECT ${COLUMNS}, previous FROM events WHERE position = ?`).raw(),
      after: db.prepare(`SELECT ${COLUMNS} FROM events WHERE position > ? ORDER BY position LIMIT ?`).raw(),
      last: db.prepare('SELECT coalesce(max(position), 0) FROM events').pluck(),
    };
    // A failure rolls the whole transaction back, so OR FAIL can spare SQLite a journal for each statement.
    this.insert = new BulkStatement(db, 7, (values) => `INSERT OR FAIL INTO events (${COLUMNS}, previous) ${values}`);
    this.heads = new StreamHeads(db);
  }

  static async open(file: string): Promise<SqliteLog> {
    let db: Connection | undefined;
    try {
      const opened = (db = await connect(file, { synchronous: 'FULL', cacheMb: 16, pageBytes: 16_384 }));
      await whenUnlocked(() => migrateLog(opened, file));
      return new SqliteLog(db, file);
    } catch (error) {
      db?.close();
      throw explainFailure(error, file, REMEDY);
    }
  }

  append(appends: readonly Append[]): Promise<AppendResult[]> {
    const writes = appends.some(({ events }) => events.length > 0);
    return this.attempt(() =>
      this.withHeads(writes, () => {
        const results = this.write(appends);
        if (writes) this.heads.saveIfBehind(MAX_EVENTS_UNSAVED.writing);
        this.hasAppended ||= writes;
        return results;
      }),
    );
  }

  readStreams(ranges: readonly ReadRange[]): Promise<StoredEvent[][]> {
    return this.attempt(() => this.withHeads(false, () => ranges.map((range) => this.readRange(range))));
  }

  readEvents(refs: readonly EventRef[]): Promise<StoredEvent[]> {
    return this.attempt(() => {
      // Many reads in one transaction take the file's lock once.
      this.db.exec('BEGIN');
      return refs.map(({ stream, revision, position }) => eventOf(this.rowAt(position, stream, revision)));
    });
  }

  readAll(after: number, limit: number): Promise<StoredEvent[]> {
    return this.attempt(() => (this.sql.after.all(after, limit) as Row[]).map(eventOf));
  }

  lastPosition(): Promise<number> {
    return this.attempt(() => this.sql.last.get() as number);
  }

  /** Copies the write-ahead log into the file, as far as that holds nobody up. */
  checkpoint(): Promise<void> {
    return this.attempt(() => void this.db.pragma('wal_checkpoint(PASSIVE)'));
  }

  async close(): Promise<void> {
    try {
      if (this.hasAppended) this.withHeads(true, () => this.heads.saveIfBehind(MAX_EVENTS_UNSAVED.closed));
    } catch {
      // The log is whole without it. Another writer has the lock, or the disk is full, and a later one saves the heads.
    } finally {
      this.db.close();
    }
  }

  private withHeads<T>(writes: boolean, work: () => T): T {
    if (writes) beginWrite(this.db);
    else this.db.exec('BEGIN');
    try {
      this.heads.catchUp();
      if (writes && this.heads.last < this.heads.savedThrough)
        throw new LedgerError(
          `${this.file} is damaged: its last events are gone. Run \`airledger verify\`, and ${REMEDY}`,
        );
      const result = work();
      this.db.exec('COMMIT');
      return result;
    } catch (error) {
      this.heads.forget();
      throw error;
    }
  }

  private write(appends: readonly Append[]): AppendResult[] {
    const values: Row[number][] = [];
    const conflicted = new Set<string>();
    const results = appends.map(({ stream, expected, events }): AppendResult => {
      const head = this.heads.of(stream);
      if (head.revision !== expected || conflicted.has(stream)) {
        conflicted.add(stream);
        return 'conflict';
      }
      return events.map(({ type, data, hash }) => {
        const previous = head.position || null;
        this.heads.advance(head);
        const { revision, position } = head;
        values.push(position, stream, revision, type, data, hash, previous);
        if (revision > 0 && revision % MARK_EVERY === 0) this.sql.mark.run(stream, revision, position);
        return position;
      });
    });
    this.insert.run(values);
    return results;
  }

  /** Walks back from the nearest known event at or after the end of the range. */
  private readRange({ stream, from, limit }: ReadRange): StoredEvent[] {
    const head = this.heads.of(stream);
    const last = Math.min(head.revision, from + limit - 1);
    if (last < from) return [];
    let { revision, position } =
      (last < head.revision && (this.sql.markFrom.get(stream, last) as Head | undefined)) || head;
    const events: StoredEvent[] = [];
    for (; revision >= from; revision--) {
      const row = this.rowAt(position, stream, revision);
      if (revision <= last) events.push(eventOf(row));
      position = row[6] ?? 0;
    }
    return events.reverse();
  }

  private rowAt(position: number, stream: string, revision: number): Row {
    const row = this.sql.at.get(position) as Row | undefined;
    if (row?.[1] === stream && row[2] === revision) return row;
    throw new DamagedStreamError(
      stream,
      `${this.file} is damaged: event ${revision} of stream "${stream}" is not in its place. Run \`airledger verify\`, and ${REMEDY}`,
    );
  }

  private async attempt<T>(work: () => T): Promise<T> {
    try {
      return await whenUnlocked(() => {
        try {
          return work();
        } finally {
          rollBack(this.db);
        }
      });
    } catch (error) {
      throw explainFailure(error, this.file, REMEDY);
    }
  }
}
