import type { Statement } from 'better-sqlite3';
import type { Connection } from './connection';

/** Calling a statement costs more than a row does, so one statement takes this many rows where there are so many. */
const ROWS_PER_CALL = [100, 10, 1];

/** A statement with a `VALUES` list of any length. It is given its rows' values end to end. */
export class BulkStatement {
  private readonly prepared = new Map<number, Statement>();

  constructor(
    private readonly db: Connection,
    private readonly columns: number,
    private readonly sqlWith: (valuesList: string) => string,
  ) {}

  run(values: readonly unknown[]): void {
    this.inParts(values, (statement, part) => statement.run(...part));
  }

  all<Row>(values: readonly unknown[]): Row[] {
    const rows: Row[] = [];
    this.inParts(values, (statement, part) => {
      for (const row of statement.all(...part)) rows.push(row as Row);
    });
    return rows;
  }

  private inParts(values: readonly unknown[], call: (statement: Statement, part: unknown[]) => void): void {
    let next = 0;
    for (const rows of ROWS_PER_CALL) {
      const length = rows * this.columns;
      while (values.length - next >= length) call(this.statementFor(rows), values.slice(next, (next += length)));
    }
  }

  private statementFor(rows: number): Statement {
    let statement = this.prepared.get(rows);
    if (!statement) {
      const row = `(${Array(this.columns).fill('?').join(', ')})`;
      this.prepared.set(
        rows,
        (statement = this.db.prepare(this.sqlWith(`VALUES ${Array(rows).fill(row).join(', ')}`))),
      );
    }
    return statement;
  }
}

/** As `flat()`, which is several times slower. */
export function endToEnd<T>(rows: readonly (readonly T[])[]): T[] {
  const values: T[] = [];
  for (const row of rows) for (const value of row) values.push(value);
  return values;
}
