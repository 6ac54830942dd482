import type { Statement } from 'better-sqlite3';
import { LedgerError } from '../errors';
import {
  type Append,
  type AppendResult,
  type EventLog,
  type EventRef,
  NO_STREAM,
  type ReadRange,
  type StoredEvent,
} from '../log/event-log';
import { type Connection, beginWrite, connect, explainFailure, rollBack, whenUnlocked } from './connection';
import { MARK_EVERY, migrateLog } from './log-schema';

const REMEDY = 'restore it from a backup or an export';
const MAX_HEADS_KEPT = 200_000;
const COLUMNS = 'position, stream, revision, type, data, hash, previous';

type Row = [
  position: number,
  stream: string,
  revision: number,
  type: string,
  data: string,
  hash: string,
  previous: number | null,
];
type Head = Pick<EventRef, 'revision' | 'position'>;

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
  private readonly sql: Record<
    'insert' | 'setHead' | 'mark' | 'head' | 'markFrom' | 'at' | 'after' | 'last',
    Statement
  >;
  /** The heads of streams as this connection last left them. They hold while nobody else has appended. */
  private readonly heads = new Map<string, Head>();
  private headsValidAt = -1;

  private constructor(
    private readonly db: Connection,
    private readonly file: string,
  ) {
    this.sql = {
      insert: db.prepare(`INSERT INTO events (${COLUMNS}) VALUES (?, ?, ?, ?, ?, ?, ?)`),
      setHead: db.prepare(
        'INSERT INTO streams VALUES (?, ?, ?) ON CONFLICT DO UPDATE SET revision = excluded.revision, position = excluded.position',
      ),
      mark: db.prepare('INSERT INTO stream_marks VALUES (?, ?, ?)'),
      head: db.prepare('SELECT revision, position FROM streams WHERE stream = ?'),
      markFrom: db.prepare(
        'SELECT revision, position FROM stream_marks WHERE stream = ? AND revision >= ? ORDER BY revision LIMIT 1',
      ),
      at: db.prepare(`SELECT ${COLUMNS} FROM events WHERE position = ?`).raw(),
      after: db.prepare(`SELECT ${COLUMNS} FROM events WHERE position > ? ORDER BY position LIMIT ?`).raw(),
      last: db.prepare('SELECT coalesce(max(position), 0) FROM events').pluck(),
    };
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
    return this.attempt(() => {
      if (appends.some(({ events }) => events.length > 0)) beginWrite(this.db);
      else this.db.exec('BEGIN');
      let position = this.sql.last.get() as number;
      if (position !== this.headsValidAt || this.heads.size > MAX_HEADS_KEPT) this.heads.clear();
      this.headsValidAt = -1;
      const conflicted = new Set<string>();
      const results = appends.map((append): AppendResult => {
        const head = this.heads.get(append.stream) ?? this.storedHead(append.stream);
        if (head.revision !== append.expected || conflicted.has(append.stream)) {
          conflicted.add(append.stream);
          return 'conflict';
        }
        const positions = this.insert(append, head, position);
        position += positions.length;
        return positions;
      });
      this.db.exec('COMMIT');
      this.headsValidAt = position;
      return results;
    });
  }

  readStreams(ranges: readonly ReadRange[]): Promise<StoredEvent[][]> {
    return this.read(() => ranges.map((range) => this.readRange(range)));
  }

  readEvents(refs: readonly EventRef[]): Promise<StoredEvent[]> {
    return this.read(() =>
      refs.map(({ stream, revision, position }) => eventOf(this.rowAt(position, stream, revision))),
    );
  }

  readAll(after: number, limit: number): Promise<StoredEvent[]> {
    return this.attempt(() => (this.sql.after.all(after, limit) as Row[]).map(eventOf));
  }

  lastPosition(): Promise<number> {
    return this.attempt(() => this.sql.last.get() as number);
  }

  async close(): Promise<void> {
    this.db.close();
  }

  private insert({ stream, events }: Append, head: Head, lastPosition: number): number[] {
    const positions: number[] = [];
    for (const { type, data, hash } of events) {
      const position = lastPosition + positions.length + 1;
      this.sql.insert.run(position, stream, head.revision + 1, type, data, hash, head.position || null);
      head.revision++;
      head.position = position;
      if (head.revision > 0 && head.revision % MARK_EVERY === 0) this.sql.mark.run(stream, head.revision, position);
      positions.push(position);
    }
    if (events.length > 0) this.sql.setHead.run(stream, head.revision, head.position);
    this.heads.set(stream, head);
    return positions;
  }

  private storedHead(stream: string): Head {
    return (this.sql.head.get(stream) as Head | undefined) ?? { revision: NO_STREAM, position: 0 };
  }

  /** Walks back from the nearest known event at or after the end of the range. */
  private readRange({ stream, from, limit }: ReadRange): StoredEvent[] {
    const head = this.storedHead(stream);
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
    throw new LedgerError(
      `${this.file} is damaged: event ${revision} of stream "${stream}" is not in its place. Run \`airledger verify\`, and ${REMEDY}`,
    );
  }

  /** Many reads in one transaction take the file's lock once. */
  private read<T>(work: () => T): Promise<T> {
    return this.attempt(() => {
      this.db.exec('BEGIN');
      return work();
    });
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
