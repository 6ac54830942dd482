import { escapeIdentifier as quote, escapeLiteral } from 'pg';
import { Mutex } from '../mutex';
import { createTable, type Dialect } from '../read-db/create-table';
import type { Queries, ReadAccess, ReadDb, Table, WriteAccess } from '../read-db/read-db';
import { readAccess, rowWrites } from './access';
import { Database, LOCKS, requireUtf8, type Run } from './database';
import { holdingLock, isLockAwaited } from './projector-lock';
import { syncViews, VIEW_SCHEMA } from './views';

const SCHEMA = 'read_models';
const DIALECT: Dialect = { text: 'text COLLATE "C"', integer: 'bigint', tableOptions: () => '' };

/**
 * An empty table that is only ever locked. A snapshot would see a table made after it began as empty, so snapshots
 * share this lock, and whoever drops a table takes it alone. Unlike an advisory lock, taking it starts no snapshot.
 */
const GATE = 'snapshot_gate';

/** The timeout frees the lock of a frozen worker that signed in under another role, which no waiter may end. */
const BEGIN_WRITE = `BEGIN; SET LOCAL idle_in_transaction_session_timeout = '5min'`;
const BEGIN_SNAPSHOT = `BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY; LOCK ${GATE} IN ACCESS SHARE MODE; SELECT 1`;

export async function openPostgresReadDb(url: string): Promise<ReadDb> {
  const db = new Database(url, { max: 8 }, SCHEMA);
  try {
    await requireUtf8(db);
    if (!(await tableNames(db.run)).includes(GATE)) {
      await db.transaction(`BEGIN; SELECT pg_advisory_xact_lock(${LOCKS.migrate})`, (run) =>
        run(`CREATE SCHEMA IF NOT EXISTS ${SCHEMA}; CREATE SCHEMA IF NOT EXISTS ${VIEW_SCHEMA};
             CREATE TABLE IF NOT EXISTS ${SCHEMA}.${GATE} ()`),
      );
    }
  } catch (error) {
    await db.close();
    throw error;
  }

  // This process's writers queue here, so that waiting for the lock takes one connection and not the whole pool.
  const writers = new Mutex();
  let viewsAreCurrent = false;

  async function write<T>(work: (access: WriteAccess) => Promise<T>): Promise<T> {
    const result = await db.transaction(BEGIN_WRITE, (unlocked) =>
      holdingLock(unlocked, async (run) => {
        const access = readAccess(run);
        const value = await work({
          ...access,
          ...rowWrites(run),
          isAwaited: () => isLockAwaited(run),
          recreate(tables) {
            viewsAreCurrent = false;
            return recreate(run, access.query, tables);
          },
        });
        if (!viewsAreCurrent) await syncViews(run);
        return value;
      }),
    );
    viewsAreCurrent = true;
    return result;
  }

  return {
    ...readAccess(db.run),
    tableNames: async () => (await tableNames(db.run)).filter((name) => name !== GATE),
    write: (work) => writers.run(() => write(work)),
    snapshot: <T>(work: (access: ReadAccess) => Promise<T>) =>
      db.transaction(BEGIN_SNAPSHOT, (run) => work(readAccess(run))),
    close: () => db.close(),
  };
}

async function tableNames(run: Run): Promise<string[]> {
  const { rows } = await run<{ tablename: string }>('SELECT tablename FROM pg_tables WHERE schemaname = $1', [SCHEMA]);
  return rows.map((row) => row.tablename);
}

/** A table whose shape stays is emptied with DELETE: no reader waits, and whatever an operator built on it stays too. */
async function recreate(run: Run, query: Queries, tables: readonly Table[]): Promise<void> {
  for (const table of tables) {
    const name = quote(table.name);
    const shape = JSON.stringify([table.columns, table.key, table.indexes ?? []]);
    const { rows } = await run<{ shape: string | null; columns: string[] }>(
      `SELECT obj_description(oid, 'pg_class') AS shape,
         ARRAY(SELECT attname::text FROM pg_attribute WHERE attrelid = c.oid AND attnum > 0 ORDER BY attnum) AS columns
       FROM pg_class c WHERE relnamespace = $1::regnamespace AND relname = $2`,
      [SCHEMA, table.name],
    );
    if (rows[0]?.shape === shape && rows[0].columns.join() === Object.keys(table.columns).join()) {
      await run(`DELETE FROM ${name}`);
      continue;
    }
    if (rows[0]) await run(`LOCK ${GATE} IN ACCESS EXCLUSIVE MODE; DROP TABLE ${name} CASCADE`);
    await createTable(query, table, DIALECT);
    await run(`COMMENT ON TABLE ${name} IS ${escapeLiteral(shape)}`);
  }
}
