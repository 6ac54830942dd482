import { type RawBuilder, type SelectQueryBuilder, sql } from 'kysely';
import type { Value } from '../../../infra/read-db/read-db';

const PAGE_SIZE = 2_000;

interface Paging {
  after?: readonly Value[];
  pageSize?: number;
}

/** The rows of `pagesOf`, one by one. */
export async function* inPages<D, T extends keyof D, R>(
  query: SelectQueryBuilder<D, T, R>,
  columns: readonly (keyof R & string)[],
  paging?: Paging,
): AsyncGenerator<R> {
  for await (const rows of pagesOf(query, columns, paging)) yield* rows;
}

/**
 * Every row of a query, in order of `columns`, which it selects and which together are unique. Each page starts after
 * the last row of the one before, or after `after`, so the rows are never all in memory.
 */
export async function* pagesOf<D, T extends keyof D, R>(
  query: SelectQueryBuilder<D, T, R>,
  columns: readonly (keyof R & string)[],
  { after, pageSize = PAGE_SIZE }: Paging = {},
): AsyncGenerator<R[]> {
  const key = sql.join(columns.map((column) => sql.ref(column)));
  const ordered = query.orderBy(key).limit(pageSize);
  for (;;) {
    const rows = (await (
      after ? ordered.where(sql<boolean>`(${key}) > (${sql.join(after)})`) : ordered
    ).execute()) as R[];
    yield rows;
    const last = rows[pageSize - 1];
    if (!last) return;
    after = columns.map((column) => last[column] as Value);
  }
}

export interface PageWanted {
  /** The key of the last row of the page before. */
  after?: readonly Value[];
  limit: number;
  order?: 'asc' | 'desc';
}

export interface Page<R> {
  rows: R[];
  /** The key after which the next page starts, if there is one. */
  next: Value[] | undefined;
}

/** One page of a query, in order of `key`, whose parts are columns or expressions that together are unique. */
export async function pageOf<D, T extends keyof D, R>(
  query: SelectQueryBuilder<D, T, R>,
  key: readonly (string | RawBuilder<unknown>)[],
  { after, limit, order = 'asc' }: PageWanted,
): Promise<Page<R>> {
  const parts = key.map((part) => (typeof part === 'string' ? sql.ref(part) : part));
  let paged = query.select(parts.map((part, index) => part.as(`key_${index}`))).limit(limit + 1);
  for (const part of parts) paged = paged.orderBy(part, order);
  if (after)
    paged = paged.where(
      sql<boolean>`(${sql.join(parts)}) ${sql.raw(order === 'asc' ? '>' : '<')} (${sql.join(after)})`,
    );
  const rows = (await paged.execute()) as Record<string, Value>[];
  const last = rows.length > limit ? rows[limit - 1] : undefined;
  return {
    rows: rows.slice(0, limit) as R[],
    next: last && parts.map((_part, index) => last[`key_${index}`] as Value),
  };
}

/** Keeps the rows in which each of these columns equals the filter's field of that name, where it has one. */
export function whereEqual<D, T extends keyof D, R, C extends string>(
  query: SelectQueryBuilder<D, T, R>,
  filter: Partial<Record<NoInfer<C>, string>>,
  columns: readonly C[],
): SelectQueryBuilder<D, T, R> {
  for (const column of columns)
    if (filter[column] !== undefined) query = query.where(sql.ref(column), '=', filter[column]);
  return query;
}
