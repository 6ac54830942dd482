/** A real PostgreSQL on loopback, from the programs that scripts/postgres.mjs finds. */
import { execFile, execFileSync, spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, chownSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { Client } from 'pg';

export const PASSWORD = 'test-s3cret';

export interface Postgres {
  port: number;
  /** Makes an empty database and gives its URL. */
  createDatabase(): Promise<string>;
  /** Stops the server and keeps its data. `crash` skips the shutdown, so that the next start recovers from the WAL. */
  stop(how?: 'clean' | 'crash'): Promise<void>;
  /** Starts it again on the same port. */
  start(): Promise<void>;
  restart(how?: 'clean' | 'crash'): Promise<void>;
  /** Stops it and deletes its data. */
  close(): Promise<void>;
}

/** Runs one statement on a connection of its own. */
export async function runSql(url: string, text: string, values?: unknown[]): Promise<any[]> {
  const client = new Client(url);
  await client.connect();
  try {
    return (await client.query(text, values)).rows;
  } finally {
    await client.end();
  }
}

/** Becomes the server, and leaves behind a shell that ends it if the tests die without saying goodbye on stdin. */
const WATCHED = 'exec 3<&0; (read -r _ <&3 || kill -QUIT $$) >/dev/null 2>&1 & exec "$@"';

export async function startPostgres(): Promise<Postgres> {
  const folder = mkdtempSync(join(tmpdir(), 'airledger-pg-'));
  const user = serverUser();
  if (user) chownSync(folder, user.uid, user.gid);
  const options = { ...user, cwd: folder, env: { PATH: process.env.PATH, LC_ALL: 'C' } };
  const bin = installed();
  const data = join(folder, 'data');
  const passwordFile = join(folder, 'password');
  writeFileSync(passwordFile, PASSWORD);
  chmodSync(passwordFile, 0o644);
  const init = ['-D', data, '-U', 'postgres', '-A', 'scram-sha-256', '--pwfile', passwordFile, '-E', 'UTF8', '-N'];
  // A linguistic collation, as most real servers have, so that nothing can come to rely on the default being "C".
  await promisify(execFile)(join(bin, 'initdb'), [...init, '--locale-provider=icu', '--icu-locale=en-US'], options);

  const port = await freePort();
  const urlOf = (database: string) => `postgres://postgres:${PASSWORD}@127.0.0.1:${port}/${database}`;
  let server: ChildProcess | undefined;
  let databases = 0;

  async function start() {
    const args = [join(bin, 'postgres'), '-D', data, '-h', '127.0.0.1', '-p', `${port}`, '-k', ''];
    const child = spawn('sh', ['-c', WATCHED, 'sh', ...args], { ...options, stdio: ['pipe', 'ignore', 'pipe'] });
    server = child;
    child.stdin.on('error', () => {});
    await new Promise<void>((resolve, reject) => {
      let log = '';
      child.stderr.on('data', (text) => {
        log = (log + text).slice(-4000);
        if (log.includes('ready to accept connections')) resolve();
      });
      child.once('error', reject);
      child.once('exit', () => reject(new Error(`PostgreSQL did not start:\n${log}`)));
    });
  }

  async function stop(how: 'clean' | 'crash' = 'clean') {
    const child = server;
    server = undefined;
    if (!child || child.exitCode !== null || child.signalCode !== null) return;
    const exited = once(child, 'exit');
    await new Promise((resolve) => child.stdin?.end('\n', () => resolve(undefined)));
    child.kill(how === 'clean' ? 'SIGINT' : 'SIGQUIT');
    await exited;
  }

  await start();
  return {
    port,
    start,
    stop,
    async createDatabase() {
      const name = `ledger_${++databases}`;
      await runSql(urlOf('postgres'), `CREATE DATABASE ${name}`);
      return urlOf(name);
    },
    async restart(how) {
      await stop(how);
      await start();
    },
    async close() {
      await stop('crash');
      rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
    },
  };
}

/** PostgreSQL refuses to run as root. */
function serverUser() {
  if (process.getuid?.() !== 0) return undefined;
  const id = (flag: string) => Number(execFileSync('id', [flag, 'nobody'], { encoding: 'utf8' }));
  return { uid: id('-u'), gid: id('-g') };
}

function installed() {
  const { POSTGRES_BIN, POSTGRES_MISSING } = process.env;
  if (POSTGRES_MISSING || !POSTGRES_BIN) throw new Error(POSTGRES_MISSING);
  return POSTGRES_BIN;
}

/** Loads a dump in plain SQL, as an operator would. */
export async function loadDump(url: string, file: string) {
  await promisify(execFile)(join(installed(), 'psql'), ['-X', '-q', '-v', 'ON_ERROR_STOP=1', '-f', file, url]);
}

async function freePort() {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address() as AddressInfo;
  await promisify(probe.close.bind(probe))();
  return port;
}
