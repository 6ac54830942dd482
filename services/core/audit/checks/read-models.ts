/** Compares the stored read models with a fresh fold, table by table and row by row. */
import type { Kysely } from 'kysely';
import { StoreUnavailableError } from '../../../../infra/errors';
import type { ReadAccess, Table, Value } from '../../../../infra/read-db/read-db';
import { pagesOf } from '../../reports/paging';
import type { Fault, Findings } from '../report';
import { firstDifference } from './difference';

type Row = Record<string, Value>;

/** A table's rows in order of its key, a page at a time. */
class Cursor {
  private page: Row[] = [];
  private index = 0;
  private readonly pages: AsyncGenerator<Row[]>;

  constructor(db: ReadAccess, { name, key }: Table) {
    this.pages = pagesOf((db.query as unknown as Kysely<Record<string, Row>>).selectFrom(name).selectAll(), key);
  }

  /** Undefined at the end of the table. */
  get row(): Row | undefined {
    return this.page[this.index];
  }

  /** There is something to wait for only at the end of a page. */
  next(): Promise<void> | undefined {
    return ++this.index < this.page.length ? undefined : this.turnPage();
  }

  private async turnPage(): Promise<void> {
    [this.page, this.index] = [((await this.pages.next()).value as Row[] | undefined) ?? [], 0];
  }
}

function isSameRow(a: Row, b: Row): boolean {
  for (const column in b) if (a[column] !== b[column]) return false;
  return true;
}

/** As both databases sort: text by its UTF-8 bytes. */
function compareRows({ key }: Table, a: Row, b: Row): number {
  for (const column of key) {
    const [x, y] = [a[column], b[column]];
    if (x === y) continue;
    return typeof x === 'number' && typeof y === 'number'
      ? x - y
      : Buffer.compare(Buffer.from(String(x)), Buffer.from(String(y))) || 1;
  }
  return 0;
}

function rowFault(table: Table, row: Row, problem: string): Fault {
  const key = table.key.map((column) => `${column} ${JSON.stringify(row[column])}`).join(', ');
  const fault: Fault = { check: 'read-models', message: `table ${table.name}, ${key}: ${problem}`, table: table.name };
  const { stream, revision, position } = row;
  if (typeof stream !== 'string' || typeof revision !== 'number' || typeof position !== 'number') return fault;
  return {
    ...fault,
    message: `${fault.message} (event ${revision} of stream "${stream}")`,
    stream,
    revision,
    position,
  };
}

/** `advance` is told of each number of rows compared. */
export async function compareTable(
  table: Table,
  { stored, fresh }: Record<'stored' | 'fresh', ReadAccess>,
  findings: Findings,
  advance: (rows: number) => Promise<void>,
): Promise<void> {
  const [found, expected] = [new Cursor(stored, table), new Cursor(fresh, table)];
  try {
    await found.next();
  } catch (error) {
    if (error instanceof StoreUnavailableError) throw error;
    const message = `table ${table.name} cannot be read: ${(error as Error).message}`;
    return findings.add({ check: 'read-models', message, table: table.name });
  }

  await expected.next();
  for (let count = 1; found.row || expected.row; count++) {
    const [has, wants] = [found.row, expected.row];
    const order = has && wants ? compareRows(table, has, wants) : has ? -1 : 1;
    if (order < 0) findings.add(rowFault(table, has as Row, 'the log gives no such row'));
    else if (order > 0) findings.add(rowFault(table, wants as Row, 'the row is missing'));
    else if (!isSameRow(has as Row, wants as Row)) {
      const { field, found, expected } = firstDifference(has, wants) ?? {};
      findings.add(rowFault(table, wants as Row, `${field} is ${found}, where the log gives ${expected}`));
    }
    if (order <= 0) await found.next();
    if (order >= 0) await expected.next();
    if (count % 2_000 === 0) await advance(2_000);
  }
}
