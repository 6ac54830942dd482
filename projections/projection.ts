/** A projection turns events into the rows that answer one question. It needs no catalog and no clock. */
import type { Account } from '../domain/account/account';
import type { LedgerEvent } from '../domain/events/codec';
import type { StoredEvent } from '../infra/log/event-log';
import type { RowOf, Table, Value, WriteAccess } from '../infra/read-db/read-db';

export interface Projection {
  tables: readonly Table[];
  /** Then nothing is gained by gathering its rows, and its runs are a page of events long. */
  hasRowForEachEvent?: true;
  /** Begins a run of events. The rows must not depend on where one run ends. */
  start(): Fold;
}

export interface Fold {
  /** For an event of an account's stream, `account` is that account with the event folded in. */
  add?(event: LedgerEvent, stored: StoredEvent, account: Account | undefined): void;
  /** `accounts` are those that had events in this run, as they now stand. */
  flush(db: WriteAccess, accounts: readonly Account[]): Promise<void>;
}

export function valuesOf<T extends Table>(table: T, rows: Iterable<RowOf<T>>): Value[][] {
  const columns = Object.keys(table.columns);
  return Array.from(rows, (row) => columns.map((name) => row[name] as Value));
}

/** Rows waiting to be written, merged by key just as the table will merge them. */
export class PendingRows<T extends Table> {
  private readonly rows = new Map<string, RowOf<T>>();

  constructor(private readonly table: T) {}

  put(row: RowOf<T>): void {
    let key = '';
    for (const name of this.table.key) key += `${row[name]}\n`;
    const earlier = this.rows.get(key);
    if (earlier) for (const name of this.table.sums ?? []) (row[name] as number) += earlier[name] as number;
    if (earlier) for (const name of this.table.kept ?? []) (row[name] as Value) = earlier[name] as Value;
    this.rows.set(key, row);
  }

  flush(db: WriteAccess): Promise<void> {
    return db.upsert(this.table, valuesOf(this.table, this.rows.values()));
  }
}
