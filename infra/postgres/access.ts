/** Reading and writing read models over one connection or a pool. Each call is one statement, however many rows. */
import { Kysely, PostgresDialect, type PostgresPool } from 'kysely';
import { escapeIdentifier as quote } from 'pg';
import { mergeClause } from '../read-db/create-table';
import type { Queries, ReadAccess, RowOf, Table, Value, WriteAccess } from '../read-db/read-db';
import { integerArray, textArray } from './arrays';
import type { Run } from './database';

type Rows = readonly (readonly Value[])[];

export function readAccess(run: Run): ReadAccess {
  return {
    query: queries(run),
    async lookup<T extends Table>(table: T, columns: readonly string[], keys: Rows) {
      if (keys.length === 0) return [];
      const { from, values } = unnest(table, columns, keys);
      // OFFSET 0 keeps it one index probe a key: statistics lag far behind a table that is being filled.
      const probe = `SELECT * FROM ${quote(table.name)} t WHERE ${matches(columns)} OFFSET 0`;
      return (await run<RowOf<T>>(`SELECT found.* FROM ${from}, LATERAL (${probe}) found`, values)).rows;
    },
  };
}

export function rowWrites(run: Run): Pick<WriteAccess, 'upsert' | 'remove'> {
  return {
    async upsert(table, rows) {
      if (rows.length === 0) return;
      const { from, values } = unnest(table, Object.keys(table.columns), rows);
      await run(`INSERT INTO ${quote(table.name)} SELECT * FROM ${from} ${mergeClause(table)}`, values);
    },
    async remove(table, columns, keys) {
      if (keys.length === 0) return;
      const { from, values } = unnest(table, columns, keys);
      await run(`DELETE FROM ${quote(table.name)} t USING ${from} WHERE ${matches(columns)}`, values);
    },
  };
}

function queries(run: Run): Queries {
  const client = { query: (text: string, values: unknown[]) => run(text, values.map(storable)), release() {} };
  const pool = { connect: async () => client, end: async () => {} };
  return new Kysely({ dialect: new PostgresDialect({ pool: pool as unknown as PostgresPool }) });
}

/** The rows as a relation `given`, sent as one array a column. */
function unnest(table: Table, columns: readonly string[], rows: Rows): { from: string; values: unknown[] } {
  const isText = columns.map((name) => table.columns[name]?.startsWith('text'));
  const arrays = isText.map((text, index) => `$${index + 1}::${text ? 'text' : 'bigint'}[]`);
  return {
    from: `unnest(${arrays.join()}) AS given(${columns.map(quote).join()})`,
    values: isText.map((text, index) =>
      (text ? textArray : integerArray)(rows.map((row) => storable(row[index] ?? null))),
    ),
  };
}

function matches(columns: readonly string[]): string {
  return columns.map((name) => `t.${quote(name)} = given.${quote(name)}`).join(' AND ');
}

/** PostgreSQL's text cannot hold U+0000, and one in a poison message must not stop the projections for good. */
function storable<T>(value: T): T | string {
  return typeof value === 'string' && value.includes('\0') ? value.replaceAll('\0', '\uFFFD') : value;
}
