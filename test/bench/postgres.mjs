// A database for the length of a benchmark.
import pg from 'pg';

/** Gives `work` the URL of a new database on that server, and a function that tells its size in bytes. */
export async function withDatabase(url, work) {
  const server = new pg.Client({ connectionString: url });
  const database = `airledger_bench_${process.pid}`;
  const size = async () => (await server.query('SELECT pg_database_size($1) AS bytes', [database])).rows[0].bytes;
  await server.connect();
  try {
    await server.query(`CREATE DATABASE ${database}`);
    await work(Object.assign(new URL(url), { pathname: `/${database}` }).href, size);
  } finally {
    await server.query(`DROP DATABASE IF EXISTS ${database} WITH (FORCE)`).finally(() => server.end());
  }
}
