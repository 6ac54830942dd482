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
  /** By account, where the key has one: its few rows are quicker to compare than a whole key is to spell. */
  private readonly groups = new Map<Value | undefined, RowOf<T>[]>();
  private readonly isByAccount: boolean;

  constructor(private readonly table: T) {
    this.isByAccount = table.key.includes('account');
  }

  put(row: RowOf<T>): void {
    const { key, columns, sums, kept } = this.table;
    const name = this.isByAccount ? row.account : key.map((column) => row[column]).join('\n');
    const group = this.groups.get(name);
    const earlier = group?.findLast((other) => key.every((column) => other[column] === row[column]));
    if (!earlier) return void (group?.push(row) ?? this.groups.set(name, [row]));
    for (const column in columns) {
      const [was, is] = [earlier[column] as Value, row[column] as Value];
      if (sums?.includes(column)) (earlier[column] as Value) = (was as number) + (is as number);
      else if (was !== is && !kept?.includes(column)) (earlier[column] as Value) = is;
    }
  }

  flush(db: WriteAccess): Promise<void> {
    return db.upsert(this.table, valuesOf(this.table, [...this.groups.values()].flat()));
  }
}
