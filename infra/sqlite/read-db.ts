import { existsSync, rmSync, writeFileSync } from 'node:fs';
import Database from 'better-sqlite3';
import { Kysely, type SqliteDatabase, SqliteDialect } from 'kysely';
import { Mutex } from '../mutex';
import { type Dialect, createTable, mergeClause } from '../read-db/create-table';
import type { Queries, ReadAccess, ReadDb, RowOf, Table, Value, WriteAccess } from '../read-db/read-db';
import { BulkStatement, endToEnd } from './bulk';
import { type Connection, beginWrite, connect, explainFailure, rollBack, whenUnlocked } from './connection';

const REMEDY = 'it holds only read models, so delete it and run `airledger rebuild`';

/** What is left in the write-ahead log is copied as a command ends, while its user waits. */
const CHECKPOINT_AT_MB = 8;

const DIALECT: Dialect = { text: 'TEXT', integer: 'INTEGER', tableOptions: () => 'WITHOUT ROWID' };

// Read models can be made again from the log, and commit with their checkpoint, so they need no sync at each commit.
const open = (file: string, cacheMb: number): Promise<Connection> =>
  connect(file, { synchronous: 'NORMAL', cacheMb, pageBytes: 4096, checkpointMb: CHECKPOINT_AT_MB });

async function openWriter(file: string): Promise<Connection> {
  const db = await open(file, 48);
  // A statement of many rows keeps a copy of each page that it changes, which would otherwise go to a temporary file.
  db.pragma('temp_store = MEMORY');
  return db;
}

/** SQLite does not tell the holder of its lock that others wait for it, so they leave this empty file while they do. */
const waitingMark = (db: Connection): string => `${db.name}-waiting`;

async function takeTurn(db: Connection): Promise<void> {
  let hasWaited = false;
  await whenUnlocked(() => {
    if (hasWaited) writeFileSync(waitingMark(db), '');
    hasWaited = true;
    beginWrite(db);
  }).finally(() => rmSync(waitingMark(db), { force: true }));
}

/** Joins a list of keys to the table's rows that have them. */
const matching = (table: Table, columns: readonly string[], keys: string): string =>
  `(${keys}) k CROSS JOIN "${table.name}" t ON ${columns.map((name, index) => `t."${name}" = k.column${index + 1}`).join(' AND ')}`;

/** As `statement.all`, which takes about twice as long to make its objects. */
function rowsOf(statement: Database.Statement, values: readonly unknown[]): unknown[] {
  const names = statement.columns().map(({ name }) => name);
  return (statement.raw().all(values) as unknown[][]).map((fields) => {
    const row: Record<string, unknown> = {};
    for (let index = 0; index < names.length; index++) row[names[index] as string] = fields[index];
    return row;
  });
}

/** The connection as Kysely uses it, so that a failed query also names the file and the remedy. */
function explaining(db: Connection): SqliteDatabase {
  const attempt = <T>(work: () => T): T => {
    try {
      return work();
    } catch (error) {
      throw explainFailure(error, db.name, REMEDY);
    }
  };
  return {
    close: () => db.close(),
    prepare: (sql) => {
      const statement = attempt(() => db.prepare(sql));
      return {
        reader: statement.reader,
        all: (values) => attempt(() => rowsOf(statement, values)),
        run: (values) => attempt(() => statement.run(values)),
        iterate: (values) => statement.iterate(values),
      };
    },
  };
}

class Access implements WriteAccess {
  readonly query: Queries;
  private readonly statements = new Map<string, BulkStatement>();

  constructor(readonly db: Connection) {
    this.query = new Kysely({ dialect: new SqliteDialect({ database: explaining(db) }) });
  }

  async lookup<T extends Table>(
    table: T,
    columns: readonly string[],
    keys: readonly (readonly Value[])[],
  ): Promise<RowOf<T>[]> {
    const select = this.bulk(columns.length, (values) => `SELECT t.* FROM ${matching(table, columns, values)}`);
    const read = (): RowOf<T>[] => select.all(endToEnd(keys));
    return this.db.inTransaction || keys.length < 2 ? read() : this.db.transaction(read)();
  }

  async upsert(table: Table, rows: readonly (readonly Value[])[]): Promise<void> {
    if (rows.length === 0) return;
    const merge = mergeClause(table);
    this.bulk(Object.keys(table.columns).length, (values) => `INSERT INTO "${table.name}" ${values} ${merge}`).run(
      endToEnd(rows),
    );
  }

  async remove(table: Table, columns: readonly string[], keys: readonly (readonly Value[])[]): Promise<void> {
    const named = columns.map((name) => `"${name}"`).join(', ');
    this.bulk(
      columns.length,
      (values) => `DELETE FROM "${table.name}" WHERE (${named}) IN (SELECT * FROM (${values}))`,
    ).run(endToEnd(keys));
  }

  async recreate(tables: readonly Table[]): Promise<void> {
    for (const table of tables) {
      await this.query.schema.dropTable(table.name).ifExists().execute();
      await createTable(this.query, table, DIALECT);
    }
  }

  async isAwaited(): Promise<boolean> {
    return existsSync(waitingMark(this.db));
  }

  private bulk(columns: number, sqlWith: (valuesList: string) => string): BulkStatement {
    const name = sqlWith('');
    const statement = this.statements.get(name) ?? new BulkStatement(this.db, columns, sqlWith);
    this.statements.set(name, statement);
    return statement;
  }
}

/** Read models in a SQLite file of their own, so that writing them never holds up the log. */
export class SqliteReadDb implements ReadDb {
  readonly query: Queries;
  private writer: Access | undefined;
  private readonly writing = new Mutex();

  private constructor(
    private readonly reader: Access,
    private readonly file: string,
  ) {
    this.query = reader.query;
  }

  static async open(file: string): Promise<SqliteReadDb> {
    return explained(file, async () => new SqliteReadDb(new Access(await open(file, 16)), file));
  }

  lookup<T extends Table>(
    table: T,
    columns: readonly string[],
    keys: readonly (readonly Value[])[],
  ): Promise<RowOf<T>[]> {
    return explained(this.file, () => this.reader.lookup(table, columns, keys));
  }

  tableNames(): Promise<string[]> {
    return explained(
      this.file,
      async () =>
        this.reader.db.prepare(`SELECT name FROM sqlite_master WHERE type = 'table'`).pluck().all() as string[],
    );
  }

  write<T>(work: (access: WriteAccess) => Promise<T>): Promise<T> {
    return explained(this.file, () =>
      this.writing.run(async () => {
        const writer = (this.writer ??= new Access(await openWriter(this.file)));
        await takeTurn(writer.db);
        try {
          const result = await work(writer);
          writer.db.exec('COMMIT');
          return result;
        } finally {
          rollBack(writer.db);
        }
      }),
    );
  }

  snapshot<T>(work: (access: ReadAccess) => Promise<T>): Promise<T> {
    return explained(this.file, async () => {
      const db = await open(this.file, 16);
      try {
        // SQLite takes its snapshot at the first read, not at BEGIN.
        db.exec('BEGIN; SELECT count(*) FROM sqlite_master');
        return await work(new Access(db));
      } finally {
        db.close();
      }
    });
  }

  async close(): Promise<void> {
    await this.writing.run(async () => this.writer?.db.close());
    this.reader.db.close();
  }
}

/** Tables in a new file that nobody else opens and that is thrown away, so nothing is journalled, synced or committed. */
export function withThrowawayDb<T>(file: string, work: (access: WriteAccess) => Promise<T>): Promise<T> {
  return explained(file, async () => {
    const db = new Database(file);
    try {
      db.exec('PRAGMA journal_mode = MEMORY; PRAGMA synchronous = OFF; PRAGMA temp_store = MEMORY');
      db.exec('PRAGMA cache_size = -96000; BEGIN');
      return await work(new Access(db));
    } finally {
      db.close();
    }
  });
}

async function explained<T>(file: string, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    throw explainFailure(error, file, REMEDY);
  }
}
