/** A projection turns events into the rows that answer one question. It needs no catalog and no clock. */
import type { Account } from '../domain/account/account';
import type { LedgerEvent } from '../domain/events/codec';
import type { Envelope } from '../domain/events/envelope';
import type { StoredEvent } from '../infra/log/event-log';
import type { RowOf, Table, Value, WriteAccess } from '../infra/read-db/read-db';

export interface Projection {
  tables: readonly Table[];
  /** Then nothing is gained by gathering its rows, and its runs are a page of events long. */
  hasRowForEachEvent?: true;
  /** Begins a run of events. The rows must not depend on where one run ends. */
  start?(): Fold;
  /** Given, some at a time, the accounts that had events in a run, as they stand at its end. */
  writeAccounts?(db: WriteAccess, accounts: readonly Snapshot[]): Promise<void>;
}

/** A stream's last event, as far as the next one needs to know it. */
export interface StreamEnd extends Pick<Envelope, 'revision' | 'recordedAt'> {
  hash: string;
}

export interface Snapshot extends StreamEnd {
  account: Account;
}

export interface Fold {
  /** For an event of an account's stream, `account` is that account with the event folded in. */
  add(event: LedgerEvent, stored: StoredEvent, account: Account | undefined): void;
  flush(db: WriteAccess): Promise<void>;
}

export function valuesOf<T extends Table>(table: T, rows: Iterable<RowOf<T>>): Value[][] {
  const columns = Object.keys(table.columns);
  return Array.from(rows, (row) => columns.map((name) => row[name] as Value));
}

const ROWS_PER_WRITE = 1_000;

/** Writes rows as they are made, so that a long run's are never all in memory. */
export async function writeRows(db: WriteAccess, table: Table, rows: Iterable<Value[]>): Promise<void> {
  let some: Value[][] = [];
  for (const row of rows) {
    if (some.push(row) < ROWS_PER_WRITE) continue;
    await db.upsert(table, some);
    some = [];
  }
  await db.upsert(table, some);
}

/** Rows waiting to be written, merged by key just as the table will merge them. */
export class PendingRows<T extends Table> {
  /** By account, where the key has one: its few rows are quicker to compare than a whole key is to spell. */
  private readonly groups = new Map<Value | undefined, RowOf<T>[]>();
  private readonly isByAccount: boolean;
  private readonly replaced: string[];

  constructor(private readonly table: T) {
    const { columns, key, sums = [], kept = [] } = table;
    this.isByAccount = key.includes('account');
    this.replaced = Object.keys(columns).filter((column) => ![...key, ...sums, ...kept].includes(column));
  }

  put(row: RowOf<T>): void {
    const name = this.isByAccount ? row.account : this.table.key.map((column) => row[column]).join('\n');
    const group = this.groups.get(name);
    const earlier = group && this.twinOf(row, group);
    if (!earlier) return void (group?.push(row) ?? this.groups.set(name, [row]));
    for (const column of this.table.sums ?? []) (earlier[column] as number) += row[column] as number;
    for (const column of this.replaced) (earlier[column] as Value) = row[column] as Value;
  }

  flush(db: WriteAccess): Promise<void> {
    return db.upsert(this.table, valuesOf(this.table, [...this.groups.values()].flat()));
  }

  private twinOf(row: RowOf<T>, group: readonly RowOf<T>[]): RowOf<T> | undefined {
    search: for (let index = group.length - 1; index >= 0; index--) {
      const other = group[index] as RowOf<T>;
      for (const column of this.table.key) if (other[column] !== row[column]) continue search;
      return other;
    }
    return undefined;
  }
}
