import { StoreUnavailableError } from '../../../infra/errors';
import { LIMITS } from '../../../services/http/limits';
import { command } from '../../support/ledger';
import { active, call, counted, opened, pins, testServer, times, until } from './rig';

/** Holds every append until `release` is called. */
function holdAppends({ log }: any) {
  const append = log.append.bind(log);
  const gate = { waiting: 0, release: () => {} };
  const opening = new Promise<void>((resolve) => (gate.release = resolve));
  log.append = async (appends: unknown) => (gate.waiting++, await opening, append(appends));
  return gate;
}

const queued = async (client: any) =>
  Number(/^airledger_queued_commands (\d+)/m.exec((await client.get('/metrics')).text)![1]);

test('a caller reads its own write, signed with its key', async () => {
  const { operator, producer, given } = await testServer();
  await given(active('a'));
  const sent = call('a', '2006-07-04', 120);
  expect((await producer.send(sent)).body).toEqual({
    id: sent.id,
    status: 'accepted',
    cost: '2.10',
    unit: 'USD',
    available: '197.90',
    uncovered: '0.00',
  });
  expect((await operator.read('/v1/accounts/a')).balance).toBe('197.90');
  const [last] = (await operator.read('/v1/accounts/a/events?order=desc&limit=1')).items;
  expect(last.by).toBe(`key:${(await producer.read('/v1/me')).key}`);
});

test('a command without `at` is dated now, never backdated, and its retry is a duplicate', async () => {
  const { operator, given, setNow, history } = await testServer();
  await given(active('a'), command('suspend', '2006-07-10T18:00:00Z', { account: 'a' }));
  const [resume, usage] = [command('resume', undefined, { account: 'a' }), call('a', undefined)];
  expect((await operator.send([resume, usage])).body.map(({ status }: any) => status)).toEqual([
    'accepted',
    'accepted',
  ]);
  const dates = Object.fromEntries((await history('a')).map(({ type, at }) => [type, at]));
  expect(dates).toMatchObject({ resumed: '2006-07-10T18:00:00.000Z', 'usage-rated': '2006-07-10T12:00:00.000Z' });
  setNow('2006-07-20');
  for (const again of [resume, usage]) expect((await operator.send(again)).body.status).toBe('duplicate');
});

test('a refusal is a problem with its code, and in an array a result', async () => {
  const { operator, given } = await testServer();
  await given(active('a'));
  const cases: [object, number, string][] = [
    [{ id: 'x', type: 'suspend', account: 'a', acount: 'a' }, 400, 'invalid-command'],
    [call('nobody', '2006-07-04'), 404, 'unknown-account'],
    [opened('a'), 409, 'account-exists'],
    [call('a', '2007-07-04'), 422, 'future-dated'],
  ];
  for (const [sent, status, code] of cases)
    expect(await operator.send(sent)).toMatchObject({ status, body: { status, code, id: (sent as any).id } });
  const { status, body } = await operator.send([...cases.map(([sent]) => sent), 7, call('a', '2006-07-04')]);
  expect(status).toBe(200);
  expect(body.map((result: any) => result.code ?? result.status)).toEqual([
    ...cases.map(([, , code]) => code),
    'invalid-command',
    'accepted',
  ]);
  expect((await operator.send([])).body).toEqual([]);
});

test('JSON is read strictly, and a fault in one command of an array is its own', async () => {
  const { operator, given } = await testServer();
  await given(active('a'));
  const adjust = (amount: string, id = 'x') =>
    `{"id":"${id}","type":"adjust-balance","account":"a","reason":"a \\"],[\\\\","amount":${amount}}`;
  const detailOf = async (text: string | Buffer) => {
    const { status, body } = await operator.send(text);
    expect(status).toBe(400);
    return body.detail;
  };
  expect(await detailOf(adjust('1.0000000000000000001'))).toBe('"amount" is a number that cannot be read exactly');
  expect(await detailOf(adjust('1,"amount":2'))).toBe('"amount" is given twice');
  expect(await detailOf('{"type":"top-up","pin":"123456789012345" x')).toMatch(/^this is not JSON[^\d]*(\d\d\))?$/);
  expect(await detailOf(Buffer.from([0x22, 0xff, 0x22]))).toBe('the body is not UTF-8');
  for (const broken of ['', `[${adjust('1')}`, `[${adjust('1')},]`, `[${adjust('1')}]]`, `[${adjust('1')} 1]`, '[}]'])
    expect(await detailOf(broken)).toContain('not JSON');
  expect((await operator.read('/v1/accounts/a')).balance).toBe('200.00');

  const { body } = await operator.send(` [${adjust('1e400')} , ${adjust('2.5', 'y')}]\n`);
  expect(body.map(({ status }: any) => status)).toEqual(['refused', 'accepted']);
  expect((await operator.read('/v1/accounts/a')).balance).toBe('202.50');
});

test('limits on size, length and nesting are stated', async () => {
  const { operator } = await testServer();
  const long = await operator.send(times(LIMITS.commandsPerRequest + 1, () => 0));
  expect(long.body).toMatchObject({ status: 413, code: 'too-large', detail: expect.stringContaining('10000') });
  expect((await operator.send('['.repeat(100_000) + ']'.repeat(100_000))).body.detail).toContain('nested more than 8');
  expect((await operator.send(`${'{"a":'.repeat(5_000)}1${'}'.repeat(5_000)}`)).body.detail).toContain(
    'nested more than 8',
  );
  expect((await operator.send(' '.repeat(LIMITS.bodyBytes + 1))).body).toMatchObject({
    status: 413,
    detail: expect.stringContaining('8 MB'),
  });
  expect((await operator.request('POST', '/v1/commands', '<a/>', { 'content-type': 'text/xml' })).status).toBe(415);
});

test('requests wait for the disk, share a commit, and get 503 when the queue is full', async () => {
  const { operator, ledger, given } = await testServer({ maxQueue: 21 });
  await given(active('a'));
  const gate = holdAppends(ledger);
  let answered = 0;
  const send = () => operator.send(call('a', '2006-07-04')).finally(() => answered++);
  const first = send();
  await until(() => gate.waiting);
  const others = times(20, send);
  await until(async () => (await queued(operator)) === 21);
  const turnedAway = await operator.send(call('a', '2006-07-04'));
  expect([turnedAway.status, turnedAway.body.code, turnedAway.headers.get('retry-after')]).toEqual([
    503,
    'overloaded',
    '1',
  ]);
  expect(answered).toBe(0);

  gate.release();
  expect(counted((await Promise.all([first, ...others])).map(({ body }) => body.status))).toEqual({ accepted: 21 });
  expect((await operator.get('/metrics')).text).toMatch(/^airledger_commit_commands_count 2$/m);
  expect((await operator.read('/v1/accounts/a')).balance).toBe('177.95');
});

test('a long array keeps its order across commits', async () => {
  const { operator, given } = await testServer();
  await given(active('a'));
  const sent = times(2_500, (index) => command(index % 2 ? 'resume' : 'suspend', undefined, { account: 'a' }));
  expect((await operator.send(sent)).body).toEqual(sent.map(({ id }) => ({ id, status: 'accepted' })));
});

test('thirty accounts racing for one PIN give one credit', async () => {
  const { operator, distributor, given } = await testServer();
  const accounts = times(30, (index) => `a-${index}`);
  await given(pins(['111122223333']), ...accounts.map((account) => active(account)));
  const answers = await Promise.all(
    accounts.map((account, index) =>
      (index % 2 ? operator : distributor).send(command('top-up', undefined, { account, pin: '1111-2222-3333' })),
    ),
  );
  expect(counted(answers.map(({ body }) => body.code ?? body.status))).toEqual({ accepted: 1, 'pin-used': 29 });
  expect(counted((await operator.list('/v1/accounts')).map(({ balance }) => balance))).toEqual({
    '400.00': 1,
    '200.00': 29,
  });
});

test('an outage is a 503 whose cause only an operator hears, and the command can be sent again', async () => {
  const { operator, producer, ledger, given } = await testServer();
  await given(active('a'));
  const outage = jest
    .spyOn(ledger.log, 'append')
    .mockRejectedValue(new StoreUnavailableError('the disk of db-7 is full'));
  const sent = call('a', '2006-07-04');
  const [told, notTold] = [await operator.send(sent), await producer.send(sent)];
  expect(told.body).toMatchObject({ status: 503, code: 'store-unavailable', detail: expect.stringContaining('db-7') });
  expect([notTold.status, notTold.headers.get('retry-after'), notTold.text.includes('db-7')]).toEqual([
    503,
    '2',
    false,
  ]);
  outage.mockRestore();
  expect((await producer.send(sent)).body.status).toBe('accepted');
});

test('a command that fails its commit does not fail those that shared it', async () => {
  const { operator, ledger, given } = await testServer();
  await given(active('good'), active('bad'));
  const append = ledger.log.append.bind(ledger.log);
  ledger.log.append = (appends) =>
    appends.some(({ stream }) => stream === 'account-bad') ? Promise.reject(new Error('damaged')) : append(appends);
  const gate = holdAppends(ledger);
  const first = operator.send(call('good', '2006-07-04'));
  await until(() => gate.waiting);
  const others = ['good', 'bad', 'good'].map((account) => operator.send(call(account, '2006-07-05')));
  await until(async () => (await queued(operator)) === 4);
  gate.release();
  expect((await Promise.all([first, ...others])).map(({ status }) => status)).toEqual([200, 200, 500, 200]);
});

test('closing answers what was taken, and takes no more', async () => {
  const { operator, nobody, ledger, server, given, show } = await testServer();
  await given(active('a'));
  const gate = holdAppends(ledger);
  const sending = operator.send(call('a', '2006-07-04'));
  await until(() => gate.waiting);
  const closing = server.close();
  await until(() =>
    nobody.get('/readyz').then(
      ({ status }) => status === 503,
      () => true,
    ),
  );
  gate.release();
  expect((await sending).body.status).toBe('accepted');
  await closing;
  await expect(nobody.get('/healthz')).rejects.toThrow('fetch failed');
  expect((await show('a'))?.balance).toBe('198.95');
});
