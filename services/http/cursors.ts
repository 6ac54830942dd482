/** A cursor is the sort key of the last item given. It says nothing that the item does not. */
import type { Value } from '../../infra/read-db/read-db';
import type { Page, PageWanted } from '../core/reports/paging';
import { type Problem, invalidRequest } from './problems';
import type { List } from './responses';

const badCursor = (): Problem => invalidRequest('"cursor" is not one that this list gave, with this order');

export const encodeCursor = (key: readonly Value[]): string => Buffer.from(JSON.stringify(key)).toString('base64url');

type Kind = 'text' | 'integer';

const isOfKind = (value: unknown, kind: Kind | undefined): boolean =>
  kind === 'text' ? typeof value === 'string' && !/[\0\p{Cs}]/u.test(value) : Number.isSafeInteger(value);

function decodeCursor(cursor: string | undefined, kinds: readonly Kind[]): Value[] | undefined {
  if (cursor === undefined) return undefined;
  let key: unknown;
  try {
    key = JSON.parse(Buffer.from(cursor, 'base64url').toString());
  } catch {
    throw badCursor();
  }
  if (Array.isArray(key) && key.length === kinds.length && key.every((value, index) => isOfKind(value, kinds[index])))
    return key as Value[];
  throw badCursor();
}

export function listOf<R, T>({ rows, next }: Page<R>, itemOf: (row: R) => T): List<T> {
  return { items: rows.map(itemOf), next: next ? encodeCursor(next) : null };
}

/** The cursor of a list whose key is one count: a position, a revision, a line. */
export function numberIn(cursor: string | undefined): number | undefined {
  const [number] = (decodeCursor(cursor, ['integer']) ?? []) as number[];
  if (number !== undefined && number < 0) throw badCursor();
  return number;
}

/** A page of a list that is short enough to be read whole. */
export function sliceOf<T>(all: readonly T[], { cursor, limit }: { cursor?: string; limit: number }): List<T> {
  const start = numberIn(cursor) ?? 0;
  return {
    items: all.slice(start, start + limit),
    next: start + limit < all.length ? encodeCursor([start + limit]) : null,
  };
}

/** The page that a query's `cursor`, `limit` and `order` ask for, of a list whose key has parts of these kinds. */
export function pageWanted(
  { cursor, limit, order }: { cursor?: string; limit: number; order?: 'asc' | 'desc' },
  kinds: readonly Kind[],
): PageWanted {
  return { after: decodeCursor(cursor, kinds), limit, order };
}
