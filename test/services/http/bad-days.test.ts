/** No one key, and no fault in the store, may stop the rest. */
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { StoreUnavailableError } from '../../../infra/errors';
import { KEYS_FRESH_MS } from '../../../services/core/access/keys';
import { startServer } from '../../../services/http/server';
import { command } from '../../support/ledger';
import { hasTool } from '../../support/tools';
import { active, call, clientOf, counted, opened, pins, testServer, times, until } from './rig';

test('a question beyond the horizon is refused at once, and a mere filter is not', async () => {
  const { distributor, given } = await testServer();
  await given(active('a'));
  for (const path of [
    'accounts?asOf=9026-12-20',
    'accounts/a?asOf=9999-12-31',
    'accounts/a/balances?asOf=2017-01-01',
    'accounts/a/statement?to=9999-12-31',
    'distributors/dp-1/invoices?month=9999-12',
    'distributors/dp-1/invoices/9999-12_USD',
  ])
    expect([path, (await distributor.get(`/v1/${path}`)).body]).toMatchObject([
      path,
      { status: 400, detail: expect.stringContaining('more than 10 years ahead') },
    ]);
  await distributor.read('/v1/accounts/a?asOf=2016-07-01');
  await distributor.read('/v1/write-offs?to=9999-12-31');
});

describe('a long read', () => {
  /** A list as of an earlier time reads each account's stream. Here each of those reads waits until it is let go. */
  async function held(settings = {}) {
    const rig = await testServer(settings);
    await rig.given(
      times(20, (index) => opened(`a-${index}`)),
      times(20, (index) => call(`a-${index}`, '2006-07-04')),
    );
    await rig.ledger.current();
    const { log } = rig.ledger;
    const read = log.readStreams.bind(log);
    let letGo!: () => void;
    const gate = new Promise<void>((resolve) => (letGo = resolve));
    const reads: string[] = [];
    log.readStreams = async (ranges) => {
      if (ranges[0]?.stream.startsWith('account')) await (reads.push(ranges[0].stream), gate);
      return read(ranges);
    };
    const accountsRead = async () => {
      letGo();
      for (let turn = 0; turn < 25; turn++) await rig.nobody.get('/healthz');
      return new Set(reads).size;
    };
    return { ...rig, reads, accountsRead, path: '/v1/accounts?asOf=2006-07-01' };
  }

  test('goes on to its end if it is left alone', async () => {
    const { operator, path, accountsRead, reads } = await held();
    const answer = operator.get(path);
    await until(() => reads.length);
    expect([await accountsRead(), (await answer).status]).toEqual([20, 200]);
  });

  test('stops at its deadline', async () => {
    const { operator, path, accountsRead } = await held({ readMs: 50 });
    expect((await operator.get(path)).body).toMatchObject({ status: 503, code: 'read-timeout' });
    expect(await accountsRead()).toBeLessThan(2);
  });

  test('stops when its client leaves', async () => {
    const { url, operator, nobody, path, reads, accountsRead } = await held();
    const leaving = new AbortController();
    const asked = fetch(url + path, { headers: { authorization: `Bearer ${operator.token}` }, signal: leaving.signal });
    await until(() => reads.length);
    leaving.abort();
    await expect(asked).rejects.toThrow();
    for (let turn = 0; turn < 5; turn++) await nobody.get('/healthz');
    expect(await accountsRead()).toBe(1);
  });

  test('does not hold up a shutdown', async () => {
    const { server, operator, path, reads } = await held();
    const answer = operator.get(path);
    await until(() => reads.length);
    await server.close();
    expect((await answer).body).toMatchObject({ status: 503, code: 'not-ready' });
  });
});

test('while the read models are held up, lists and /readyz get 503, and commands, metrics and one account go on', async () => {
  const { ledger, operator, producer, nobody, given } = await testServer({ readModelWaitMs: 300 });
  await given(active('a'));
  await ledger.current();
  let release!: () => void;
  const holding = ledger.readDb.write(() => new Promise<void>((resolve) => (release = resolve)));
  expect((await producer.send(call('a', '2006-07-04'))).body.status).toBe('accepted');
  for (const path of ['/v1/accounts', '/v1/accounts/a/sims', '/v1/charges'])
    expect((await operator.get(path)).body).toMatchObject({ status: 503, code: 'read-models-behind' });
  expect(await operator.read('/v1/accounts/a')).toMatchObject({ balance: '198.95' });
  expect((await nobody.get('/readyz')).status).toBe(503);
  expect((await operator.get('/metrics')).text).toMatch(/^airledger_projection_lag_positions [1-9]/m);
  release();
  await holding;
  await until(async () => (await nobody.get('/readyz')).status === 200);
  expect(await operator.list('/v1/accounts')).toMatchObject([{ balance: '198.95' }]);
});

test.each(['fails', 'hangs'])(
  'when the store %s, /metrics answers a known key, and /readyz says 503, with a slash too',
  async (how) => {
    const { url, ledger, auditor, producer, nobody } = await testServer();
    expect((await auditor.get('/metrics')).text).toMatch(/^airledger_store_up 1$/m);
    let fail!: () => void;
    const failing = new Promise<void>((resolve) => (fail = resolve));
    if (how === 'fails') fail();
    const fault = () => failing.then(() => Promise.reject(new StoreUnavailableError('down')));
    const spies = (['readStreams', 'readAll', 'lastPosition'] as const).map((name) =>
      jest.spyOn(ledger.log, name).mockImplementation(fault),
    );
    await new Promise((resolve) => setTimeout(resolve, KEYS_FRESH_MS * 2));
    const answers = await Promise.all([
      auditor.get('/metrics'),
      producer.get('/metrics'),
      clientOf(url, 'alk_none').get('/metrics'),
      nobody.get('/readyz'),
      nobody.get('/readyz/'),
    ]);
    spies.forEach((spy) => spy.mockRestore());
    fail();
    expect(answers.map(({ status }) => status)).toEqual([200, 403, 503, 503, 503]);
    expect(answers[0].text).toMatch(/^airledger_store_up 0$/m);
  },
);

test('a key can put only so much invalid input into suspense, and its good records still go through', async () => {
  const { producer, operator, as, given, setNow } = await testServer();
  await given(active('a'));
  const kept = async () => (await operator.list('/v1/suspense', 1000)).length;
  const { body } = await producer.send([
    ...times(5000, (index) => index),
    call('a', '2006-07-04'),
    call('nobody', '2006-07-04'),
  ]);
  expect(counted(body.map(({ code, status }: any) => code ?? status))).toEqual({
    'invalid-command': 5000,
    accepted: 1,
    'unknown-account': 1,
  });
  expect(body[100].message).toContain('not kept in suspense');
  await producer.send(call('a', '2006-07-04', -1));
  expect(await kept()).toBe(101);
  await (await as('producer')).send(call('a', '2006-07-04', -2));
  setNow('2006-07-10T12:15:00Z');
  await producer.send(call('a', '2006-07-04', -3));
  expect(await kept()).toBe(103);
});

test('servers share their count of wrong PINs', async () => {
  const { ledger, distributor, given } = await testServer();
  await given(active('a'), pins(['111122223333']));
  const second = await startServer(ledger, { port: 0, clock: false });
  const codes = [];
  for (let index = 0; index < 8; index++) {
    const client = index % 2 ? clientOf(second.url, distributor.token) : distributor;
    codes.push((await client.send(command('top-up', undefined, { account: 'a', pin: `100${index}` }))).body.code);
  }
  await second.close();
  expect(counted(codes)).toEqual({ 'invalid-pin': 5, 'rate-limited': 3 });
});

test('headers that are too large are a problem document', async () => {
  const { nobody } = await testServer();
  const { body } = await nobody.request('GET', '/v1/me', undefined, { 'x-filler': 'x'.repeat(20_000) });
  expect(body).toMatchObject({ status: 431, code: 'too-large' });
});

/** Installed from PyPI on first use. */
function validator() {
  const venv = join(__dirname, '../../../.cache/openapi-validator');
  const program = join(venv, 'bin/openapi-spec-validator');
  const run = (name: string, ...args: string[]) =>
    expect(spawnSync(name, args, { encoding: 'utf8' })).toMatchObject({ status: 0 });
  if (!existsSync(program)) {
    run('python3', '-m', 'venv', venv);
    run(join(venv, 'bin/pip'), 'install', '--quiet', 'openapi-spec-validator==0.9.0');
  }
  return program;
}

(hasTool('python3') ? test : test.skip)(
  "the OpenAPI document passes Python's validator, and has each command's words",
  async () => {
    const { nobody } = await testServer();
    const { text, body } = await nobody.get('/openapi.json');
    expect(spawnSync(validator(), ['-'], { input: text, encoding: 'utf8' })).toMatchObject({
      status: 0,
      stdout: 'stdin: OK\n',
    });
    expect(body.paths['/v1/commands'].post.parameters).toMatchObject([{ name: 'dryRun', schema: { type: 'boolean' } }]);
    expect(body.components.schemas.CommandInput.anyOf.find(({ title }: any) => title === 'activate')).toMatchObject({
      description: expect.stringMatching(/^Activate an idle account\.[^]*Roles: operator, distributor\./),
      properties: { initialBalance: { description: expect.stringMatching(/start-up PIN\. Operators only\.$/) } },
    });
  },
);
