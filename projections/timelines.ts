/** Which entries does an account's timeline have between two instants, and which event last spoke of each? */
import { sql } from 'kysely';
import type { Instant } from '../domain/calendar';
import { type AccountBody, effectOf, tieOf } from '../domain/events/account';
import { type Key, isUsageTie } from '../domain/timeline/entry';
import type { ReadAccess, RowOf, Table, Value } from '../infra/read-db/read-db';
import type { Projection } from './projection';

/** Usage is kept apart, so that the rules after a late record are found without passing a pool's millions of records. */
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

/** The event that last spoke of an entry. It may be the one that withdrew it. */
export interface Pointer extends Key {
  revision: number;
  position: number;
}

export function pointerOf(body: AccountBody, revision: number, position: number): Pointer | undefined {
  const entry = effectOf(body)?.entry;
  return entry && { at: Date.parse(entry.at), tie: tieOf(entry), revision, position };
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

export const timelines: Projection = {
  tables: [TIMELINES],
  start() {
    // Written stream by stream, so that each page is visited once.
    const rowsOf = new Map<string, Value[][]>();
    const corrected = new Set<string>();
    const latest = (rows: Value[][]): Value[][] => [
      ...new Map(rows.map((row) => [`${row[2]} ${row[3]}`, row])).values(),
    ];
    return {
      add(event, { stream, revision, position }, account) {
        const pointer = account && pointerOf(event, revision, position);
        if (!pointer) return;
        const row = [stream, Number(isUsageTie(pointer.tie)), pointer.at, pointer.tie, revision, position];
        if (!rowsOf.get(stream)?.push(row)) rowsOf.set(stream, [row]);
        if ('correction' in event) corrected.add(stream);
      },
      flush: (db) =>
        db.upsert(
          TIMELINES,
          [...rowsOf].flatMap(([stream, rows]) => (corrected.has(stream) ? latest(rows) : rows)),
        ),
    };
  },
};
