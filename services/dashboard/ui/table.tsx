import type { ReactNode } from 'react';

export interface Column<R> {
  title: string;
  cell: (row: R) => ReactNode;
  /** Aligned on the right. */
  figure?: boolean;
  /** Left out on a phone. */
  wide?: boolean;
  /** What the API sorts by when the heading is pressed. */
  sort?: string;
}

export interface Sorting {
  sort: string;
  order: 'asc' | 'desc';
}

export interface TableProps<R> {
  label: string;
  columns: readonly (Column<R> | false)[];
  sorting?: Sorting & { change: (to: Sorting) => void };
}

export function Table<R>({ label, columns, rows, sorting }: TableProps<R> & { rows: readonly R[] }): ReactNode {
  const shown = columns.filter((column) => column !== false);
  const lastNarrow = shown.findLast(({ wide }) => !wide);
  const classOf = (column: Column<R>): string =>
    [column.figure && 'figure', column.wide && 'wide-only', column === lastNarrow && 'last-narrow']
      .filter(Boolean)
      .join(' ');
  return (
    <div className="scroll" role="group" aria-label={label} tabIndex={0}>
      <table aria-label={label}>
        <thead>
          <tr>
            {shown.map((column) => (
              <Heading key={column.title} {...column} className={classOf(column)} sorting={sorting} />
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row, index) => (
            <tr key={index}>
              {shown.map((column) => (
                <td key={column.title} className={classOf(column)}>
                  {column.cell(row)}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

type HeadingProps = Pick<Column<never>, 'title' | 'sort'> & Pick<TableProps<never>, 'sorting'> & { className: string };

function Heading({ title, sort, sorting, className }: HeadingProps): ReactNode {
  if (!sort || !sorting) return <th className={className}>{title}</th>;
  const order = sorting.sort === sort ? sorting.order : undefined;
  return (
    <th className={className} aria-sort={order && (order === 'asc' ? 'ascending' : 'descending')}>
      <button className="sort" onClick={() => sorting.change({ sort, order: order === 'asc' ? 'desc' : 'asc' })}>
        {title}
        <span aria-hidden>{order && (order === 'asc' ? ' ↑' : ' ↓')}</span>
      </button>
    </th>
  );
}
