import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { openPostgresReadDb } from '../../../infra/postgres/read-db';
import { airledger } from '../../support/cli';
import { type Postgres, startPostgres } from '../../support/postgres';

let server: Postgres;
beforeAll(async () => void (server = await startPostgres()));
afterAll(() => server.close());

test("the projector's lock stays with a worker that is alive, and is taken from one that is frozen", async () => {
  const url = await server.createDatabase();
  const holder = `require(process.argv[1]).openPostgresReadDb(process.argv[2])
    .then((db) => db.write(() => new Promise(() => console.log('holding'))))`;
  const worker = spawn(process.execPath, [
    '-e',
    holder,
    join(__dirname, '../../../dist/infra/postgres/read-db.js'),
    url,
  ]);
  const db = await openPostgresReadDb(url);
  try {
    await once(worker.stdout, 'data');
    const taken = db.write(async () => 'taken');
    expect(await Promise.race([taken, sleep(6_000, 'waiting')])).toBe('waiting');
    worker.kill('SIGSTOP');
    expect(await taken).toBe('taken');
  } finally {
    worker.kill('SIGKILL');
    await db.close();
  }
});

test('sslmode means what it does to libpq, and prints no warning', async () => {
  const url = await server.createDatabase();
  expect(await airledger(['accounts', '--json', '--db', `${url}?sslmode=prefer`])).toMatchObject({
    status: 0,
    stderr: '',
  });
  const required = await airledger(['accounts', '--db', `${url}?sslmode=require`]);
  expect([required.status, required.stderr]).toEqual([
    2,
    expect.stringMatching(/^airledger: .*does not support SSL[^\n]*\n$/),
  ]);
});
