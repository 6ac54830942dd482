import { commandSchemas } from '../../../../domain/commands/schemas';
import { command } from '../../../support/ledger';
import { active, call, clientOf, counted, feedOf, opened, pins, testServer, times, until } from '../../http/rig';

const [O, P, D, A] = ['operator', 'producer', 'distributor', 'auditor'] as const;

/** Written out, and not taken from the routes, so that a change of access has to be made twice. */
const ACCESS: Record<string, string[]> = {
  'POST /v1/commands': [O, P, D],
  'POST /v1/imports': [O],
  'GET /v1/commands': [O, P, D, A],
  'POST /v1/imports/proposal': [O],
  'GET /v1/imports': [O, A],
  'GET /v1/imports/{import}': [O, A],
  'POST /v1/imports/{import}/reversal': [O],
  'GET /v1/import-profiles': [O, A],
  'POST /v1/import-profiles': [O],
  'DELETE /v1/import-profiles/{name}': [O],
  'GET /v1/sessions': [O, D, A],
  'POST /v1/sessions/end': [O],
  'GET /v1/possible-duplicates': [O, A],
  'GET /v1/alerts': [O, D, A],
  'GET /v1/alerts/thresholds': [O, A],
  'GET /v1/webhooks': [O, A],
  'POST /v1/webhooks': [O],
  'DELETE /v1/webhooks/{webhook}': [O],
  'GET /v1/webhooks/{webhook}/deliveries': [O, A],
  'POST /v1/webhooks/{webhook}/enable': [O],
  'POST /v1/webhooks/{webhook}/disable': [O],
  'POST /v1/webhooks/{webhook}/rotate': [O],
  'POST /v1/webhooks/{webhook}/test': [O],
  'POST /v1/webhooks/{webhook}/replay': [O],
  'GET /v1/seller': [O, D, A],
  'GET /v1/receivables': [O, D, A],
  'GET /v1/payments': [O, D, A],
  'GET /v1/distributor-figures': [O, D, A],
  'GET /v1/distributors/{distributor}/statement': [O, D, A],
  'GET /v1/months/{month}/balances': [O, D, A],
  'GET /v1/accounts/{account}/pro-forma': [O, D, A],
  'GET /v1/months/{month}/invoices': [O, A],
  'GET /v1/me': [O, P, D, A],
  'GET /v1/overview': [O, D, A],
  'GET /v1/totals': [O, D, A],
  'GET /v1/forecasts': [O, D, A],
  'GET /v1/write-offs': [O, D, A],
  'GET /v1/charges': [O, D, A],
  'GET /v1/accounts': [O, D, A],
  'GET /v1/accounts/{account}': [O, D, A],
  'GET /v1/accounts/{account}/events': [O, D, A],
  'GET /v1/accounts/{account}/sims': [O, D, A],
  'GET /v1/accounts/{account}/balances': [O, D, A],
  'GET /v1/accounts/{account}/statement': [O, D, A],
  'GET /v1/accounts/{account}/explanations': [O, D, A],
  'GET /v1/distributors/{distributor}/invoices': [O, D, A],
  'GET /v1/distributors/{distributor}/invoices/{invoice}': [O, D, A],
  'GET /v1/distributors/{distributor}/invoices/{invoice}/lines/{line}/records': [O, D, A],
  'POST /v1/verifications': [O, A],
  'GET /v1/verifications': [O, A],
  'GET /v1/verifications/{id}': [O, A],
  'GET /v1/distributors': [O, D, A],
  'GET /v1/distributors/{distributor}': [O, D, A],
  'GET /v1/distributors/{distributor}/pin-batches': [O, D, A],
  'POST /v1/distributors/{distributor}/pin-batches': [O],
  'GET /v1/suspense': [O, A],
  'GET /v1/suspense/groups': [O, A],
  'POST /v1/suspense/retry': [O],
  'POST /v1/suspense/dismiss': [O],
  'GET /v1/events': [O, A],
  'GET /v1/events/live': [O, D, A],
  'GET /v1/plans': [O, D, A],
  'GET /v1/plans/{plan}': [O, D, A],
  'GET /v1/keys': [O, A],
  'POST /v1/keys': [O],
  'DELETE /v1/keys/{key}': [O],
  'GET /metrics': [O, A],
};
const OPEN = ['GET /healthz', 'GET /readyz'];

const pathOf = (pattern: string, values: Record<string, string>) =>
  pattern.replace(/\{(\w+)\}/g, (_all, name) => values[name] ?? (name === 'month' ? '2006-06' : '1'));

test('each role on each route', async () => {
  const rig = await testServer();
  await rig.given(active('a'));
  const { paths } = await rig.nobody.read('/openapi.json');
  const described = Object.entries<object>(paths).flatMap(([path, methods]) =>
    Object.keys(methods).map((method) => `${method.toUpperCase()} ${path}`),
  );
  expect(described.sort()).toEqual([...Object.keys(ACCESS), ...OPEN].sort());

  const tokens = {
    ...Object.fromEntries([O, P, D, A].map((role) => [role, rig[role].token])),
    nobody: undefined,
    stranger: 'alk_none',
  };
  for (const [line, roles] of Object.entries(ACCESS)) {
    const [method, pattern] = line.split(' ');
    for (const [who, token] of Object.entries(tokens)) {
      const response = await fetch(rig.url + pathOf(pattern, { account: 'a', distributor: 'dp-1', plan: 'bgan-3m' }), {
        method,
        headers: token ? { authorization: `Bearer ${token}` } : {},
        body: method === 'POST' ? '{}' : undefined,
      });
      await response.body?.cancel();
      const outcome = [200, 201, 202, 400, 404, 409, 422].includes(response.status) ? 'let in' : response.status;
      expect([line, who, outcome]).toEqual([
        line,
        who,
        roles.includes(who) ? 'let in' : who in rig && who !== 'nobody' ? 403 : 401,
      ]);
    }
  }
  for (const line of OPEN) expect((await rig.nobody.get(line.slice(4))).status).toBe(200);
});

test('each role with each command', async () => {
  const rig = await testServer();
  const types = Object.keys(commandSchemas);
  const allowed = async (role: typeof O | typeof P | typeof D) => {
    const { body } = await rig[role].send(types.map((type) => ({ id: 'x', type })));
    return types.filter((_type, index) => body[index].code !== 'forbidden');
  };
  expect(await allowed(O)).toEqual(types);
  expect(await allowed(P)).toEqual(['rate-usage', 'report-session', 'reserve', 'release']);
  expect(await allowed(D)).toEqual(['activate', 'top-up']);
});

test('only an operator dates anything but usage, or sets an initial balance', async () => {
  const { distributor, producer, given, show } = await testServer();
  await given(opened('a'), pins(['111122223333']));
  for (const [client, sent] of [
    [distributor, command('activate', '2006-07-01', { account: 'a' })],
    [distributor, command('activate', undefined, { account: 'a', initialBalance: '200' })],
    [distributor, command('top-up', '2006-07-01', { account: 'a', pin: '111122223333' })],
    [producer, command('reserve', '2006-07-01', { account: 'a', reservation: 'r', service: 'sms' })],
    [producer, command('release', '2006-07-01', { account: 'a', reservation: 'r' })],
  ])
    expect((await client.send(sent)).body).toMatchObject({ status: 403, code: 'forbidden' });
  await distributor.send([
    command('activate', undefined, { account: 'a' }),
    command('top-up', undefined, { account: 'a', pin: '111122223333' }),
  ]);
  expect((await show('a'))?.balance).toBe('355.00');
});

test("nothing that a distributor can ask changes when another's accounts appear", async () => {
  const { distributor, operator, given, send } = await testServer({ today: '2006-10-10' });
  await given(active('mine'), active('mine-2'), call('mine', '2006-07-04'), pins(['111122223333']));
  const readable = Object.keys(ACCESS).filter(
    (line) => line.startsWith('GET') && ACCESS[line].includes(D) && !line.endsWith('live'),
  );
  const paths = [
    ...readable.flatMap((line) => [
      pathOf(line.slice(4), { account: 'theirs', distributor: 'dp-2', plan: 'bgan-3m' }),
      pathOf(line.slice(4), { account: 'mine', distributor: 'dp-1', plan: 'bgan-3m' }),
    ]),
    ...['accounts', 'overview', 'totals', 'forecasts', 'write-offs', 'charges'].map(
      (list) => `/v1/${list}?distributor=dp-2`,
    ),
    ...['forecasts', 'write-offs', 'charges'].map((list) => `/v1/${list}?account=theirs`),
    ...['q=theirs', 'q=8988', 'limit=1', 'limit=1&sort=balance', 'format=csv', 'asOf=2006-08-01&limit=2'].map(
      (query) => `/v1/accounts?${query}`,
    ),
    '/v1/accounts/theirs?asOf=2001-01-01',
    '/v1/accounts/mine/events?limit=1',
    ...['dp-1', 'dp-2'].flatMap((name) =>
      ['?month=2006-06', '/1?format=csv'].map((rest) => `/v1/distributors/${name}/invoices${rest}`),
    ),
  ];
  const commands = [
    { id: 'taken', type: 'activate', account: 'theirs' },
    { id: 'new', type: 'top-up', account: 'theirs', pin: '999988887777' },
    { id: 'new', type: 'top-up', account: 'theirs' },
    { id: 'new', type: 'top-up', account: 'mine', pin: '999988887777' },
  ];
  const seen = async () => {
    const answers = [
      ...(await Promise.all(paths.map(distributor.get))),
      ...(await Promise.all(commands.map(distributor.send))),
    ];
    return answers.map(({ status, text }) => [status, text]);
  };

  const before = await seen();
  await given(
    opened('theirs', 'bgan-prepay-4m', 'dp-2'),
    { ...command('activate', '2006-06-01', { account: 'theirs' }), id: 'taken' },
    command('attach-sim', '2006-06-01', { account: 'theirs', sim: '8988' }),
    pins(['999988887777'], 'dp-2'),
    active('theirs-2', '1', 'dp-2'),
    call('theirs-2', '2006-07-04', 600),
    call('theirs', '2006-10-04'),
    command('issue-invoice', undefined, { distributor: 'dp-2', month: '2006-06' }),
  );
  await send(call('unknown', '2006-07-04'));
  expect(await seen()).toEqual(before);
  expect((await operator.read('/v1/write-offs?account=theirs')).items).toHaveLength(1);
  expect((await distributor.get('/v1/distributors/dp-2')).text).toBe(
    (await distributor.get('/v1/distributors/dp-9')).text.replaceAll('dp-9', 'dp-2'),
  );
});

test('a distributor leaves nothing in suspense', async () => {
  const { distributor, operator } = await testServer();
  await distributor.send(`[${JSON.stringify(call('none', '2006-07-04'))}, {"type":"what"}, 7, {"a":1,"a":2}]`);
  expect(await operator.list('/v1/suspense')).toEqual([]);
});

test("a distributor's feed has its own events only, under ids that count nothing", async () => {
  const { url, distributor, as, given } = await testServer();
  const feed = await feedOf(url, distributor);
  await given(active('theirs', '200', 'dp-2'), pins(['999988887777'], 'dp-2'), active('mine'));
  await until(() => feed.messages.length >= 2);
  feed.close();
  expect(feed.messages.map(({ event }) => `${event.subject} ${event.type}`)).toEqual([
    'mine account-opened',
    'mine activated',
  ]);
  expect(feed.messages[0].id).toMatch(/^[0-9a-f]{32}$/);

  const resumed = await feedOf(url, distributor, '', { 'last-event-id': feed.messages[0].id });
  expect((await until(() => resumed.messages[0])).event.type).toBe('activated');
  expect(resumed.firstId).not.toBe(feed.messages[0].id);
  expect((await feedOf(url, distributor, '?after=3')).status).toBe(400);
  expect((await feedOf(url, await as(D, 'dp-2'), `?after=${feed.firstId}`)).status).toBe(400);
});

describe('keys', () => {
  test('one works at once, is never stored, and stops when revoked, with its feed', async () => {
    const { url, operator, ledger } = await testServer();
    const { token, key } = (await operator.post('/v1/keys', { role: A, name: 'Books & Co' })).body;
    const auditor = clientOf(url, token);
    expect(await auditor.read('/v1/me')).toMatchObject({ key, role: A, name: 'Books & Co', commands: [] });
    expect(JSON.stringify(await ledger.log.readAll(0, 1000))).not.toContain(token.slice(4));
    expect(JSON.stringify(await auditor.list('/v1/events?kind=access'))).not.toMatch(/tokenHash|salt/);

    const feed = await feedOf(url, auditor);
    expect((await operator.request('DELETE', `/v1/keys/${key}`)).body.revokedAt).toBe('2006-07-10T12:00:00.000Z');
    expect((await auditor.get('/v1/me')).status).toBe(401);
    await feed.ended;
    expect(feed.messages).toEqual([]);
    expect(counted((await operator.list('/v1/keys', 2)).map(({ revokedAt }) => revokedAt === null))).toEqual({
      true: 4,
      false: 1,
    });
  });

  test("a distributor's must name one that exists, and no other may", async () => {
    const { operator } = await testServer();
    const orders = [{ role: D }, { role: D, distributor: 'dp-9' }, { role: O, distributor: 'dp-1' }, { role: 'root' }];
    expect(await Promise.all(orders.map(async (order) => (await operator.post('/v1/keys', order)).status))).toEqual([
      400, 404, 400, 400,
    ]);
  });
});

describe('wrong PINs', () => {
  const topUp = (account: string, pin: string | number) => command('top-up', undefined, { account, pin: String(pin) });
  const codes = (results: any[]) => counted(results.map(({ code, status }) => code ?? status));

  test('bar an account after five, however fast they come, until the window has passed', async () => {
    const { distributor, operator, given, setNow } = await testServer();
    await given(active('a'), active('b'), pins(['111122223333', '444455556666']));
    const guesses = await Promise.all(times(12, (index) => distributor.send(topUp('a', 1000 + index))));
    expect(codes(guesses.map(({ body }) => body))).toEqual({ 'invalid-pin': 5, 'rate-limited': 7 });
    const right = topUp('a', '111122223333');
    const barred = await operator.send(right);
    expect([barred.status, barred.headers.get('retry-after')]).toEqual([429, '900']);
    expect((await distributor.send(topUp('b', '444455556666'))).body.status).toBe('accepted');
    setNow('2006-07-10T12:15:00Z');
    expect((await distributor.send(right)).body.status).toBe('accepted');
  });

  test('bar a key after twenty, in one array too, while any number of right ones go through', async () => {
    const { distributor, operator, given } = await testServer();
    const secrets = times(51, (index) => `77770000${1000 + index}`);
    await given(pins(secrets), ...times(50, (index) => active(`a-${index}`)));
    expect(codes((await distributor.send(times(50, (index) => topUp(`a-${index % 2}`, secrets[index])))).body)).toEqual(
      { accepted: 50 },
    );
    expect(codes((await distributor.send(times(50, (index) => topUp(`a-${index}`, 1000 + index)))).body)).toEqual({
      'invalid-pin': 20,
      'rate-limited': 30,
    });
    expect((await operator.send(topUp('a-0', secrets[50]))).body.status).toBe('accepted');
  });
});
