import { type SelectQueryBuilder, sql } from 'kysely';
import type { Value } from '../../infra/read-db/read-db';

const PAGE_SIZE = 2_000;

/**
 * Every row of a query, in order of `columns`, which it selects and which together are unique. Each page starts after
 * the last row of the one before, or after `after`, so the rows are never all in memory.
 */
export async function* inPages<D, T extends keyof D, R>(
  query: SelectQueryBuilder<D, T, R>,
  columns: readonly (keyof R & string)[],
  { after, pageSize = PAGE_SIZE }: { after?: readonly Value[]; pageSize?: number } = {},
): AsyncGenerator<R> {
  const key = sql.join(columns.map((column) => sql.ref(column)));
  const ordered = query.orderBy(key).limit(pageSize);
  for (;;) {
    const rows = (await (
      after ? ordered.where(sql<boolean>`(${key}) > (${sql.join(after)})`) : ordered
    ).execute()) as R[];
    yield* rows;
    const last = rows[pageSize - 1];
    if (!last) return;
    after = columns.map((column) => last[column] as Value);
  }
}
