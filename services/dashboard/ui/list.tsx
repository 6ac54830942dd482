import type { ReactNode } from 'react';
import type { ListQuery } from '../api/queries';
import { Loaded } from './states';
import { Table, type TableProps } from './table';

/** A table over one of the API's lists, a page at a time. */
export function List<R>({
  list,
  empty,
  ...table
}: TableProps<R> & { list: ListQuery<R>; empty: ReactNode }): ReactNode {
  return (
    <Loaded query={list}>
      {(rows) => (
        <div aria-busy={list.isPlaceholderData} className={list.isPlaceholderData ? 'stale' : undefined}>
          {rows.length === 0 && !list.hasNextPage ? empty : <Table {...table} rows={rows} />}
          <More list={list} />
        </div>
      )}
    </Loaded>
  );
}

export function More({ list }: { list: ListQuery<unknown> }): ReactNode {
  if (!list.hasNextPage) return null;
  return (
    <div className="card-foot">
      {list.isFetchNextPageError && <p role="alert">{list.error?.message}</p>}
      <button className="link" onClick={() => void (list.isFetchingNextPage || list.fetchNextPage())}>
        {list.isFetchingNextPage ? 'Loading…' : 'Show more'}
      </button>
    </div>
  );
}
