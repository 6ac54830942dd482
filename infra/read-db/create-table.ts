import { sql } from 'kysely';
import type { Queries, Table } from './read-db';

export interface Dialect {
  text: string;
  integer: string;
  /** Words after the closing bracket of `CREATE TABLE`. */
  tableOptions(table: Table): string;
}

/** Creates a declared table and its indexes. */
export async function createTable(db: Queries, table: Table, dialect: Dialect): Promise<void> {
  let create = db.schema.createTable(table.name);
  for (const [name, type] of Object.entries(table.columns)) {
    const stored = sql.raw(type.startsWith('text') ? dialect.text : dialect.integer);
    create = create.addColumn(name, stored, (column) => (type.endsWith('?') ? column : column.notNull()));
  }
  await create
    .addPrimaryKeyConstraint(`${table.name}_key`, table.key as never[])
    .modifyEnd(sql.raw(dialect.tableOptions(table)))
    .execute();
  for (const columns of table.indexes ?? []) {
    await db.schema
      .createIndex(`${table.name}_by_${columns.join('_')}`)
      .on(table.name)
      .columns([...columns])
      .execute();
  }
}

/** The `ON CONFLICT` clause that merges a row by the table's rules. SQLite and PostgreSQL spell it alike. */
export function mergeClause(table: Table): string {
  const updates = Object.keys(table.columns)
    .filter((name) => !table.key.includes(name) && !table.kept?.includes(name))
    .map((name) => `"${name}" = ${table.sums?.includes(name) ? `"${table.name}"."${name}" + ` : ''}excluded."${name}"`);
  const key = table.key.map((name) => `"${name}"`).join(', ');
  return `ON CONFLICT (${key}) DO ${updates.length ? `UPDATE SET ${updates.join(', ')}` : 'NOTHING'}`;
}
