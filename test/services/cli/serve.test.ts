import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { CLI, airledger } from '../../support/cli';
import { command, tempFolder } from '../../support/ledger';
import { active, call, clientOf, counted, feedOf, pins, times, until } from '../http/rig';

const children: ChildProcess[] = [];
afterEach(() => children.splice(0).forEach((child) => child.kill('SIGKILL')));

async function serve(db: string, ...flags: string[]) {
  const child = spawn(process.execPath, [CLI, 'serve', '--db', db, '--port', '0', '--json', ...flags]);
  children.push(child);
  let log = '';
  child.stderr.on('data', (chunk) => (log += chunk));
  const exited = once(child, 'close');
  for await (const line of createInterface(child.stdout)) return { ...JSON.parse(line), child, exited, log: () => log };
  throw new Error(`it did not start: ${log}`);
}

const distributor = command('register-distributor', '2006-01-01', { distributor: 'dp-1', name: 'First' });

test('keys from the command line count at once, long reads have their thread, and SIGTERM ends it cleanly', async () => {
  const db = tempFolder();
  const { url, token, child, exited, log } = await serve(db, '--log-level', 'debug', '--no-clock');
  expect(url).toMatch(/^http:\/\/127\.0\.0\.1:/);
  const operator = clientOf(url, token);
  await operator.send([
    distributor,
    ...active('a'),
    pins(['111122223333']),
    command('top-up', '2006-07-01', { account: 'a', pin: '111122223333' }),
  ]);
  const run = (...args: string[]) => airledger([...args, '--db', db, '--json']);
  expect((await run('forecasts')).json()).toMatchObject([{ kind: 'write-off', account: 'a', amount: '200.00' }]);

  const [created] = (await run('keys', 'create', '--role', 'distributor', '--distributor', 'dp-1')).json();
  const client = clientOf(url, created.token);
  expect(await client.list('/v1/accounts')).toMatchObject([{ balance: '400.00' }]);
  expect((await client.get('/v1/distributors/dp-1/invoices?month=2006-06&format=pdf')).text).toMatch(
    /^%PDF-[^]*%%EOF\s*$/,
  );
  await run('keys', 'revoke', created.key);
  expect((await client.get('/v1/accounts')).status).toBe(401);

  const feed = await feedOf(url, operator);
  child.kill('SIGTERM');
  expect((await exited)[0]).toBe(0);
  await feed.ended;
  expect(log()).toContain('"route":"/v1/commands"');
  for (const secret of [token, created.token, '111122223333']) expect(log()).not.toContain(secret);
});

test('killed under load and restarted, it has lost nothing that it acknowledged', async () => {
  const db = tempFolder();
  const first = await serve(db);
  const before = clientOf(first.url, first.token);
  await before.send([distributor, ...times(8, (index) => active(`a-${index}`)).flat()]);
  const acknowledged: object[] = [];
  const load = times(32, async (worker) => {
    for (let count = 0; count < 2_000; count++) {
      const record = call(`a-${worker % 8}`, undefined);
      const answer = await before.send(record).catch(() => undefined);
      if (answer?.body.status !== 'accepted') return;
      if (acknowledged.push(record) === 600) first.child.kill('SIGKILL');
    }
  });
  await Promise.all(load);
  expect(acknowledged.length).toBeGreaterThanOrEqual(600);
  await first.exited;

  const second = await serve(db);
  expect(second.token).toBeUndefined();
  const after = clientOf(second.url, first.token);
  expect(counted((await after.send(acknowledged)).body.map(({ status }: any) => status))).toEqual({
    duplicate: acknowledged.length,
  });
  const { id } = (await after.post('/v1/verifications', {})).body;
  await until(async () => (await after.read(`/v1/verifications/${id}`)).finishedAt);
  expect((await after.read(`/v1/verifications/${id}`)).status).toBe('passed');
});

test('settings are checked at start', async () => {
  const db = tempFolder();
  const { url } = await serve(db);
  const cases: [string[], object, string][] = [
    [[], { AIRLEDGER_PORT: 'eighty' }, 'AIRLEDGER_PORT'],
    [['--host', ''], {}, 'must be an address'],
    [['--port', new URL(url).port], {}, 'the port is in use'],
  ];
  for (const [flags, env, words] of cases)
    expect(await airledger(['serve', '--db', db, ...flags], { env })).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(words),
    });
});
