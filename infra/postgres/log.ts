import { DamagedStreamError } from '../errors';
import type { Append, AppendResult, EventLog, EventRef, ReadRange, StoredEvent } from '../log/event-log';
import { integerArray, textArray } from './arrays';
import { Database, requireUtf8 } from './database';
import { migrate } from './migrations';

export async function openPostgresLog(url: string): Promise<EventLog> {
  const db = new Database(url, { max: 4, query_timeout: 120_000 });
  try {
    await requireUtf8(db);
    await migrate(db);
  } catch (error) {
    await db.close();
    throw error;
  }
  return new PostgresLog(db);
}

const COLUMNS = 'position, stream, revision, type, data, hash';

class PostgresLog implements EventLog {
  constructor(private readonly db: Database) {}

  async append(appends: readonly Append[]): Promise<AppendResult[]> {
    if (appends.length === 0) return [];
    const { expected, inStep } = lineUp(appends);
    const streams: string[] = [];
    const revisions: number[] = [];
    const sent = appends.filter((_, index) => inStep[index]);
    for (const append of sent) {
      for (let n = 1; n <= append.events.length; n++) {
        streams.push(append.stream);
        revisions.push(append.expected + n);
      }
    }
    const events = sent.flatMap((append) => append.events);
    const { rows } = await this.db.run<{ head: number; conflicts: string[] }>(
      'SELECT head, conflicts FROM append_events($1, $2, $3, $4, $5, $6, $7)',
      [
        textArray([...expected.keys()]),
        integerArray([...expected.values()]),
        textArray(streams),
        integerArray(revisions),
        textArray(events.map((event) => event.type)),
        textArray(events.map((event) => event.data)),
        textArray(events.map((event) => event.hash)),
      ],
    );
    let position = rows[0]!.head;
    const conflicts = new Set(rows[0]!.conflicts);
    return appends.map((append, index) =>
      inStep[index] && !conflicts.has(append.stream) ? append.events.map(() => ++position) : 'conflict',
    );
  }

  async readStreams(ranges: readonly ReadRange[]): Promise<StoredEvent[][]> {
    if (ranges.length === 0) return [];
    const { rows } = await this.db.run<StoredEvent & { n: number }>(
      `SELECT n, e.* FROM unnest($1::text[], $2::bigint[], $3::bigint[]) WITH ORDINALITY AS r(name, first, size, n),
       LATERAL (SELECT ${COLUMNS} FROM events WHERE stream = name AND revision >= first ORDER BY revision LIMIT size) e
       ORDER BY n, revision`,
      [
        textArray(ranges.map((range) => range.stream)),
        integerArray(ranges.map((range) => range.from)),
        integerArray(ranges.map((range) => finite(range.limit))),
      ],
    );
    const found = ranges.map((): StoredEvent[] => []);
    for (const { n, position, stream, revision, type, data, hash } of rows) {
      found[n - 1]!.push({ position, stream, revision, type, data, hash });
    }
    return found;
  }

  async readEvents(refs: readonly EventRef[]): Promise<StoredEvent[]> {
    const found = await this.readStreams(refs.map(({ stream, revision }) => ({ stream, from: revision, limit: 1 })));
    return refs.map(({ stream, revision }, index) => {
      const event = found[index]?.[0];
      if (event?.revision === revision) return event;
      throw new DamagedStreamError(
        stream,
        `event ${revision} of stream "${stream}" is missing from ${this.db.name}. Run \`airledger verify\``,
      );
    });
  }

  async readAll(after: number, limit: number): Promise<StoredEvent[]> {
    const text = `SELECT ${COLUMNS} FROM events WHERE position > $1 ORDER BY position LIMIT $2`;
    return (await this.db.run<StoredEvent>(text, [after, finite(limit)])).rows;
  }

  async lastPosition(): Promise<number> {
    const { rows } = await this.db.run<{ last: number | null }>('SELECT max(position) AS last FROM events');
    return rows[0]?.last ?? 0;
  }

  close(): Promise<void> {
    return this.db.close();
  }
}

const finite = (limit: number): number => Math.min(limit, Number.MAX_SAFE_INTEGER);

/**
 * The database checks only the revision that each stream's first append expects. A later one is in step if it starts
 * where the one before it ends, and that one is in step too.
 */
function lineUp(appends: readonly Append[]): { expected: Map<string, number>; inStep: boolean[] } {
  const expected = new Map<string, number>();
  const ends = new Map<string, number | 'conflict'>();
  const inStep = appends.map((append) => {
    if (!expected.has(append.stream)) expected.set(append.stream, append.expected);
    const follows = (ends.get(append.stream) ?? append.expected) === append.expected;
    ends.set(append.stream, follows ? append.expected + append.events.length : 'conflict');
    return follows;
  });
  return { expected, inStep };
}
