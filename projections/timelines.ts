/** Which entries does an account's timeline have between two instants, and which event last spoke of each? */
import { sql } from 'kysely';
import { type Instant, instantOf } from '../domain/calendar';
import { type AccountBody, effectOf, tieOf } from '../domain/events/account';
import { type Key, isUsageTie } from '../domain/timeline/entry';
import type { ReadAccess, RowOf, Table, Value } from '../infra/read-db/read-db';
import type { Projection } from './projection';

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

export const timelines: Projection = {
  tables: [TIMELINES],
  hasRowForEachEvent: true,
  start() {
    const rows: Value[][] = [];
    let hasCorrections = false;
    const latest = (): Value[][] => [...new Map(rows.map((row) => [row.slice(0, 4).join('\n'), row])).values()];
    return {
      add(event, { stream, revision, position }, account) {
        const pointer = account && pointerOf(event, revision, position);
        if (!pointer) return;
        rows.push([stream, Number(isUsageTie(pointer.tie)), pointer.at, pointer.tie, revision, position]);
        hasCorrections ||= 'correction' in event;
      },
      flush: (db) => db.upsert(TIMELINES, hasCorrections ? latest() : rows),
    };
  },
};
