/** Where read models are kept. Everything in it can be dropped and rebuilt from the log. */
import type { Kysely } from 'kysely';

/** `integer` is 64 bits wide and read as a number. `text` sorts by its UTF-8 bytes. A trailing `?` allows null. */
export type ColumnType = 'text' | 'text?' | 'integer' | 'integer?';
export type Value = string | number | null;

/** A read model's table, declared once for every database. */
export interface Table {
  name: string;
  columns: Readonly<Record<string, ColumnType>>;
  key: readonly string[];
  indexes?: readonly (readonly string[])[];
  /** Integer columns to which writing a row adds, when its key is there already. The other columns are replaced. */
  sums?: readonly string[];
  /** Columns that are not replaced either, but keep the value first written. */
  kept?: readonly string[];
}

type ValueOf<C extends ColumnType> = {
  text: string;
  'text?': string | null;
  integer: number;
  'integer?': number | null;
}[C];

export type RowOf<T extends Table> = { -readonly [C in keyof T['columns']]: ValueOf<T['columns'][C]> };

/** Kysely's description of some tables, for `db.query.withTables<Tables<typeof a | typeof b>>()`. */
export type Tables<T extends Table> = { [U in T as U['name']]: RowOf<U> };

export type Queries = Kysely<Record<never, never>>;

export interface ReadAccess {
  query: Queries;

  /**
   * The rows whose `columns`, which start the table's key, equal one of `keys`; in any order. No two keys are the same.
   * This is the fast path for thousands of keys at once.
   */
  lookup<T extends Table>(
    table: T,
    columns: readonly string[],
    keys: readonly (readonly Value[])[],
  ): Promise<RowOf<T>[]>;
}

export interface WriteAccess extends ReadAccess {
  /** Inserts rows, each with its values in the order of the table's columns, or merges them by key. No two keys are the same. */
  upsert(table: Table, rows: readonly (readonly Value[])[]): Promise<void>;

  /** Deletes the rows that `lookup` would find. */
  remove(table: Table, columns: readonly string[], keys: readonly (readonly Value[])[]): Promise<void>;

  /** Makes these tables anew, empty, whatever their shape was. Readers see the old rows, or wait, until the commit. */
  recreate(tables: readonly Table[]): Promise<void>;

  /** Whether another process is waiting for its turn to write. */
  isAwaited(): Promise<boolean>;
}

export interface ReadDb extends ReadAccess {
  tableNames(): Promise<string[]>;

  /** One transaction, and the only one that writes, across all processes, while it runs. */
  write<T>(work: (access: WriteAccess) => Promise<T>): Promise<T>;

  /** Reads that all see the same commit, however long they take. */
  snapshot<T>(work: (access: ReadAccess) => Promise<T>): Promise<T>;

  close(): Promise<void>;
}
