/** Which entries does an account's timeline have between two instants, and which event last spoke of each? */
import { sql } from 'kysely';
import { type Instant, instantOf } from '../domain/calendar';
import { type AccountBody, effectOf, tieOf } from '../domain/events/account';
import { type Key, isUsageTie } from '../domain/timeline/entry';
import type { ReadAccess, RowOf, Table, Value } from '../infra/read-db/read-db';
import { type Projection, writeRows } from './projection';

/**
 * The event that a row names may be the one that withdrew the entry. Usage is kept apart, so that the rules after a late
 * record are found without passing a pool's millions of records.
 */
export const TIMELINES = {
  name: 'timelines',
  columns: {
    stream: 'text',
    is_usage: 'integer',
    at: 'integer',
    tie: 'text',
    revision: 'integer',
    position: 'integer',
  },
  key: ['stream', 'is_usage', 'at', 'tie'],
} as const satisfies Table;

/** The place of the entry that an event speaks of, and the event's own. */
export function pointerOf(
  body: AccountBody,
  revision: number,
  position: number,
): (Key & { revision: number; position: number }) | undefined {
  const entry = effectOf(body)?.entry;
  return entry && { at: instantOf(entry.at), tie: tieOf(entry), revision, position };
}

export interface Span {
  stream: string;
  isUsage: boolean;
  from: Instant;
  through: Instant;
}

const SPANS_PER_QUERY = 200;

/** The rows within any of the spans, in no order. */
export async function pointersWithin(db: ReadAccess, spans: readonly Span[]): Promise<RowOf<typeof TIMELINES>[]> {
  const found: RowOf<typeof TIMELINES>[][] = [];
  for (let start = 0; start < spans.length; start += SPANS_PER_QUERY) {
    const values = spans
      .slice(start, start + SPANS_PER_QUERY)
      .map(
        ({ stream, isUsage, from, through }) =>
          sql`(${stream}, ${sql.lit(Number(isUsage))}, ${sql.lit(from)}, ${sql.lit(through)})`,
      );
    const query = sql<RowOf<typeof TIMELINES>>`
      WITH spans (stream, is_usage, first, last) AS (VALUES ${sql.join(values)})
      SELECT t.* FROM spans CROSS JOIN timelines t
      WHERE t.stream = spans.stream AND t.is_usage = spans.is_usage AND t.at BETWEEN spans.first AND spans.last`;
    found.push((await query.execute(db.query)).rows);
  }
  return found.flat();
}

/** The instant of a stream's nth usage record after an instant, if it has so many. */
export async function nthUsageAfter(
  db: ReadAccess,
  stream: string,
  after: Instant,
  n: number,
): Promise<Instant | undefined> {
  const query = sql<{ at: Instant }>`
    SELECT at FROM timelines WHERE stream = ${stream} AND is_usage = 1 AND at > ${sql.lit(after)}
    ORDER BY at LIMIT 1 OFFSET ${sql.lit(n - 1)}`;
  return (await query.execute(db.query)).rows[0]?.at;
}

/** For each stream, the instant, tie, revision and position of each pointer, end to end. */
type Gathered = Map<string, Value[]>;

/** Of the pointers to one entry, the last stands. Only a stream that was `corrected` can have several. */
function* rowsOf(gathered: Gathered, corrected: ReadonlySet<string>): Generator<Value[]> {
  for (const [stream, fields] of gathered) {
    const latest = corrected.has(stream) ? new Map<string, Value[]>() : undefined;
    for (let start = 0; start < fields.length; start += 4) {
      const [at, tie, revision, position] = fields.slice(start, start + 4) as [number, string, number, number];
      const row = [stream, Number(isUsageTie(tie)), at, tie, revision, position];
      if (latest) latest.set(`${at} ${tie}`, row);
      else yield row;
    }
    if (latest) yield* latest.values();
  }
}

/** Each account's rows are on a page of their own, so they are gathered to visit it once in a run. */
export const timelines: Projection = {
  tables: [TIMELINES],
  start() {
    const gathered: Gathered = new Map();
    const corrected = new Set<string>();
    return {
      add(event, { stream, revision, position }, account) {
        const pointer = account && pointerOf(event, revision, position);
        if (!pointer) return;
        const fields = gathered.get(stream);
        if (fields) fields.push(pointer.at, pointer.tie, revision, position);
        else gathered.set(stream, [pointer.at, pointer.tie, revision, position]);
        if ('correction' in event) corrected.add(stream);
      },
      flush: (db) => writeRows(db, TIMELINES, rowsOf(gathered, corrected)),
    };
  },
};
