/** Connections to PostgreSQL: pooled, set up alike, and with every failure turned into one the ledger understands. */
import { Client, DatabaseError, Pool, types, type PoolClient, type PoolConfig, type QueryResult } from 'pg';
import { LedgerError, StoreUnavailableError } from '../errors';
import { refuseUnescapedPassword } from '../store-url';

export type Run = <Row extends object>(text: string, values?: unknown[]) => Promise<QueryResult<Row>>;

/** The arguments of `pg_advisory_xact_lock` for each thing that one process does at a time. The first spells "airl". */
export const LOCKS = {
  migrate: '1634300524, 1',
  append: '1634300524, 2',
  project: '1634300524, 3',
  waitToProject: '1634300524, 4',
};

/**
 * What correctness needs, whatever the server's defaults are: a fresh snapshot after waiting for a lock, and commits
 * that are on disk. The keepalives free the locks of a worker whose machine has gone. JIT only slows these queries.
 */
const SESSION = `
  SET default_transaction_isolation = 'read committed';
  SELECT set_config('synchronous_commit', 'on', false) WHERE current_setting('synchronous_commit') = 'off';
  SET tcp_keepalives_idle = 10; SET tcp_keepalives_interval = 5; SET tcp_keepalives_count = 3;
  SET jit = off;`;

/** SQLSTATEs that pass: connection, deadlock, resources, shutdown, I/O, read-only after a failover, and timeouts. */
const PASSING = /^(08|40|53|57|58|25006|25P03|55P03)/;
/** Those that an operator must mend: sign-in, a missing database, missing rights. */
const SETUP = /^(28|3D|3F|42501)/;

const NUMBERS = new Set<number>([types.builtins.INT8, types.builtins.NUMERIC]);

/** The driver reads `prefer`, `require` and `verify-ca` as `verify-full` unless it is told to follow libpq. */
function withLibpqSslMode(url: string): { first: string; fallback?: string } {
  const [given, mode] = /(?<=[?&])sslmode=(allow|prefer|require|verify-ca)(?=&|$)/.exec(url) ?? [];
  if (given === undefined || /[?&]uselibpqcompat=/.test(url)) return { first: url };
  const mayBePlain = mode === 'allow' || mode === 'prefer';
  const first = url.replace(given, `sslmode=${mayBePlain ? 'prefer' : mode}&uselibpqcompat=true`);
  return { first, fallback: mayBePlain ? url.replace(given, 'sslmode=disable') : undefined };
}

function poolFor(url: string, config: PoolConfig): Pool {
  const pool = new Pool({
    connectionString: url,
    fallback_application_name: 'airledger',
    connectionTimeoutMillis: 15_000,
    keepAlive: true,
    keepAliveInitialDelayMillis: 10_000,
    types: { getTypeParser: (id: number): unknown => (NUMBERS.has(id) ? Number : types.getTypeParser(id)) },
    ...config,
  });
  // An unheard 'error' ends the process. The pool drops a broken connection, and its next query reports the cause.
  pool.on('error', () => {});
  pool.on('connect', (client) => client.on('error', () => {}));
  return pool;
}

export class Database {
  /** Host, port and database, for messages. */
  readonly name: string;
  private pool: Pool;
  /** With `sslmode=prefer`: how to connect if the server turns out to have no TLS. */
  private withoutTls: (() => Pool) | undefined;
  private readonly session: string;
  private readonly prepared = new WeakSet<PoolClient>();
  private closed?: Promise<void>;

  constructor(url: string, config: PoolConfig, schema?: string) {
    const { first, fallback } = withLibpqSslMode(url);
    this.name = describe(first);
    this.session = schema ? `${SESSION} SET search_path = ${schema};` : SESSION;
    this.pool = poolFor(first, config);
    this.withoutTls = fallback === undefined ? undefined : () => poolFor(fallback, config);
  }

  /** One statement, committed by itself. */
  readonly run: Run = (text, values) => this.withConnection((run) => run(text, values));

  /** `begin` is the SQL that opens the transaction. */
  transaction<T>(begin: string, work: (run: Run) => Promise<T>): Promise<T> {
    return this.withConnection(async (run) => {
      try {
        await run(begin);
        const result = await work(run);
        const { command } = await run('COMMIT');
        if (command !== 'COMMIT') throw new Error('PostgreSQL rolled back a transaction in which a statement failed.');
        return result;
      } catch (error) {
        await run('ROLLBACK').catch(() => {});
        throw error;
      }
    });
  }

  close(): Promise<void> {
    return (this.closed ??= this.pool.end());
  }

  private async withConnection<T>(work: (run: Run) => Promise<T>): Promise<T> {
    const client = await this.connect();
    let unusable: Error | undefined;
    const run: Run = async (text, values) => {
      if (unusable) throw unusable;
      try {
        return await client.query(text, values);
      } catch (cause) {
        const error = this.explain(cause as Error);
        if (error instanceof StoreUnavailableError) unusable = error;
        throw error;
      }
    };
    try {
      if (!this.prepared.has(client)) await run(this.session);
      this.prepared.add(client);
      return await work(run);
    } finally {
      client.release(unusable);
      unusable = new Error('This transaction has ended.');
    }
  }

  private async connect(): Promise<PoolClient> {
    const { pool, withoutTls } = this;
    try {
      return await pool.connect();
    } catch (error) {
      if (!withoutTls || !(error instanceof Error && error.message.includes('does not support SSL')))
        throw this.explain(error as Error);
      if (this.pool === pool) [this.pool, this.withoutTls] = [withoutTls(), undefined];
      return this.connect();
    }
  }

  private explain(error: Error & { code?: string }): Error {
    if (error instanceof DatabaseError && SETUP.test(error.code ?? '')) {
      return new LedgerError(
        `PostgreSQL at ${this.name} refused: ${error.message}. Check the URL and the role's rights.`,
      );
    }
    if (error instanceof DatabaseError && !PASSING.test(error.code ?? '')) return error;
    return new StoreUnavailableError(`PostgreSQL at ${this.name} is unavailable: ${error.message || error.code}`);
  }
}

function describe(url: string): string {
  refuseUnescapedPassword(url);
  try {
    const { host, port, database } = new Client(url);
    return `${host}:${port}/${database}`;
  } catch (error) {
    const { code, path } = error as NodeJS.ErrnoException;
    if (path) throw new LedgerError(`The PostgreSQL URL names ${path}, which cannot be read (${code}).`);
    throw new LedgerError(
      'The PostgreSQL URL cannot be read. Write it as postgres://USER:PASSWORD@HOST:5432/DATABASE.',
    );
  }
}

/** Text in any other encoding would not come back as it was written. */
export async function requireUtf8(db: Database): Promise<void> {
  const { rows } = await db.run<{ server_encoding: string }>('SHOW server_encoding');
  const encoding = rows[0]?.server_encoding;
  if (encoding !== 'UTF8') {
    throw new LedgerError(`The database ${db.name} is in ${encoding}. Create it with ENCODING 'UTF8'.`);
  }
}
