import { Worker } from 'node:worker_threads';
import { type Postgres, startPostgres } from '../../support/postgres';
import { active, call, testServer, until } from './rig';

let postgres: Postgres;
beforeAll(async () => void (postgres = await startPostgres()));
afterAll(() => postgres.close());

test('while PostgreSQL is down, /metrics says so and commands get 503, and all is well once it is back', async () => {
  const { auditor, producer, nobody, given } = await testServer({ db: await postgres.createDatabase() });
  await given(active('a'));
  expect((await auditor.get('/metrics')).text).toMatch(/^airledger_store_up 1$/m);
  const record = call('a', '2006-07-04');

  await postgres.stop('crash');
  expect((await auditor.get('/metrics')).text).toMatch(/^airledger_store_up 0$/m);
  expect([(await nobody.get('/readyz')).status, (await producer.send(record)).status]).toEqual([503, 503]);

  await postgres.start();
  await until(async () => (await nobody.get('/readyz')).status === 200);
  expect((await producer.send(record)).body.status).toBe('accepted');
});

test("one key's reads share one thread, and another key's get a thread of their own", async () => {
  const db = await postgres.createDatabase();
  const { given, ledger } = await testServer({ db });
  await given(active('a'));
  await ledger.current();
  // A thread runs compiled code.
  const { ReadingThreads } = jest.requireActual('../../../dist/services/http/reading/threads.js');
  const threads = new ReadingThreads({ db });
  const posted = jest.spyOn(Worker.prototype, 'postMessage');
  try {
    // Each read is left unfinished, so it goes on holding its thread.
    for (const key of ['greedy', 'greedy', 'greedy', 'greedy', 'other']) {
      const job = { task: 'getAccount', args: ['a', {}], cancelled: new Int32Array(new SharedArrayBuffer(4)) };
      expect((await threads.run(key, job, ledger.now()).next()).value).toMatchObject({ balance: '200.00' });
    }
    const [first, ...rest] = posted.mock.contexts;
    expect(rest.map((worker) => worker === first)).toEqual([true, true, true, false]);
  } finally {
    posted.mockRestore();
    await threads.close();
  }
});
