import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { startPostgres, type Postgres } from '../../support/postgres';
import { command, tempFolder } from '../../support/ledger';
import { active, call, feedOf, opened, pins, testServer, times, until } from './rig';

let postgres: Postgres;
beforeAll(async () => {
  postgres = await startPostgres();
});
afterAll(() => postgres.close());

const GB = 1024 ** 3;
const names = (items: any[]) => items.map(({ account }) => account);

/** On 10 October 2006: every family, a write-off, a grace, a late record, uncovered usage and suspense. */
async function fleet(db?: string) {
  const rig = await testServer({ db, today: '2006-10-10' });
  await rig.given(
    pins(['111122223333']),
    active('rich', '1000'),
    active('poor', '1'),
    active('=50%_off', '300', 'dp-2'),
    call('rich', '2006-07-05', 600, { id: 'cdr-2' }),
    call('poor', '2006-07-05', 120),
    opened('phone', 'iridium-global', 'dp-1', { msisdn: '+79540000001' }),
    command('attach-sim', '2006-06-01', { account: 'phone', sim: '8988169' }),
    command('load-voucher', '2006-09-01', { account: 'phone', vouchers: [{ voucher: 'iridium-150', price: '100' }] }),
    opened('monthly', 'bgan-3m'),
    command('request-activation', '2006-10-01', { account: 'monthly' }),
    opened('pool', 'data-pack'),
    command('buy-pack', '2006-09-01', { account: 'pool', pack: 'kddi-10gb', resource: 'meters' }),
    command('rate-usage', '2006-10-09', { account: 'pool', service: 'data', network: 'kddi', bytes: 8 * GB }),
    command('close-period', '2006-10-10'),
  );
  await rig.given(call('rich', '2006-07-04', 60, { id: 'cdr-1' }));
  await rig.send(call('stranger', '2006-07-04'), call('other', '2006-07-04'), { id: 'x', type: 'rate-usage' });
  return rig;
}

describe.each(['SQLite', 'PostgreSQL'])('on %s', (store) => {
  const start = async () => fleet(store === 'SQLite' ? undefined : await postgres.createDatabase());

  test('accounts are found, sorted, paged and exported', async () => {
    const { auditor, accounts } = await start();
    expect(await auditor.list('/v1/accounts', 2)).toEqual(await accounts());
    for (const [query, found] of Object.entries({
      'q=RIC': ['rich'],
      'q=%2B7+954+000': ['phone'],
      'q=88169': ['phone'],
      'q=%25': ['=50%_off'],
      'status=grace': ['=50%_off', 'poor'],
      'family=pool': ['pool'],
      'uncovered=true': ['poor'],
      'reactivation=true': ['poor'],
      'plan=bgan-prepay-4m&distributor=dp-1&order=desc': ['rich', 'poor'],
      'sort=balance&order=desc': ['phone', 'rich', '=50%_off', 'poor', 'pool', 'monthly'],
      'sort=graceThrough': ['=50%_off', 'poor', 'monthly', 'phone', 'pool', 'rich'],
      'asOf=2006-08-01&status=active': ['=50%_off', 'poor', 'rich'],
      'knownAt=2006-10-09': [],
    }))
      expect([query, names(await auditor.list(`/v1/accounts?${query}`, 2))]).toEqual([query, found]);
    expect((await auditor.read('/v1/accounts?limit=1&family=commitment')).total).toBe(3);
    expect((await auditor.read(`/v1/accounts/${encodeURIComponent('=50%_off')}?asOf=2006-08-01`)).balance).toBe(
      '300.00',
    );
    expect(
      (await auditor.get('/v1/accounts?format=csv&limit=1')).text.split('\r\n').map((line) => line.split(',')[0]),
    ).toEqual(['account', "'=50%_off", 'monthly', 'phone', 'pool', 'poor', 'rich', '']);
    expect(await auditor.list('/v1/accounts/phone/sims?attached')).toMatchObject([
      { sim: '8988169', detachedAt: null },
    ]);
    for (const query of [
      'cursor=x',
      'cursor=WzFd',
      'stauts=grace',
      'limit=1001',
      'asOf=soon',
      'q=%00',
      'asOf=2006-08-01&sort=balance',
    ])
      expect((await auditor.get(`/v1/accounts?${query}`)).body.code).toBe('invalid-request');
  });

  test('forecasts, totals and the overview follow corrections, and keep units apart', async () => {
    const { auditor, operator } = await start();
    const forecasts = await auditor.list('/v1/forecasts', 2);
    expect(
      forecasts.map(({ kind, account, at, amount, overdue }) => [kind, account, at.slice(0, 10), amount, overdue]),
    ).toEqual([
      ['activation-due', 'monthly', '2006-10-02', null, true],
      ['excess', 'pool', '2006-10-31', '0', false],
      ['grace-end', '=50%_off', '2006-11-01', '100.00', false],
      ['validity-end', 'phone', '2006-11-01', '9000.00', false],
      ['grace-end', 'poor', '2006-11-01', '200.00', false],
      ['write-off', '=50%_off', '2007-02-01', '100.00', false],
      ['write-off', 'rich', '2007-02-01', '200.00', false],
    ]);
    expect(await auditor.read('/v1/overview')).toMatchObject({
      forecasts: {
        'grace-end': { count: 2, totals: [{ unit: 'USD', amount: '300.00' }] },
        'write-off': { count: 0 },
        'activation-due': { overdue: 1 },
      },
      accounts: { idle: 1, active: 3, grace: 2 },
      uncovered: { count: 1, totals: [{ unit: 'USD', amount: '1.10' }] },
      suspense: 3,
    });
    const totals = await auditor.list('/v1/totals?by=month&from=2006-07-01');
    expect(totals.map((row) => Object.values(row).join(' '))).toEqual([
      '2006-07 USD 3 13.65 0.00 0.00',
      '2006-09 units iridium-global 0 0.00 9000.00 0.00',
      '2006-10 JPY 1 0 0 0',
      '2006-10 USD 0 0.00 0.00 388.45',
    ]);
    expect((await auditor.list('/v1/write-offs?order=desc', 1)).map(({ amount }) => amount)).toEqual([
      '188.45',
      '200.00',
    ]);
    expect((await auditor.list('/v1/charges?account=rich', 1)).map(({ amount }) => amount)).toEqual([
      '45.00',
      '11.55',
      '188.45',
    ]);
    const { text } = await auditor.get('/metrics');
    expect(text).toMatch(/^airledger_suspense_items 3$/m);
    expect(text).toMatch(/^airledger_uncovered_usage\{unit="USD"\} 1.1$/m);

    await operator.send(command('top-up', undefined, { account: 'poor', pin: '111122223333' }));
    expect(names(await auditor.list('/v1/forecasts?kind=grace-end&before=2006-11-01'))).toEqual(['=50%_off']);
    expect((await auditor.get('/metrics')).text).toMatch(/^airledger_commands_total\{status="accepted"\} 1$/m);
  });

  test("an account's history, chart, statement and explanations agree", async () => {
    const { distributor } = await start();
    const events = await distributor.list('/v1/accounts/rich/events', 2);
    expect(await distributor.list('/v1/accounts/rich/events?order=desc', 2)).toEqual(events.toReversed());
    expect(events.map(({ movement }) => movement.balance)).toEqual([
      '0.00',
      '1000.00',
      '-10.50',
      '-189.50',
      '-1.05',
      '1.05',
    ]);
    expect((await distributor.list('/v1/accounts/rich/events?id=cdr-1')).map(({ type }) => type)).toEqual([
      'usage-rated',
      'outcome-corrected',
    ]);
    const { points, marks } = await distributor.read('/v1/accounts/rich/balances');
    expect(points.map(({ balance }: any) => balance)).toEqual(['1000.00', '998.95', '988.45', '800.00']);
    expect(marks).toEqual([{ at: '2006-10-01T00:00:00.000Z', rule: 'period-ended', writtenOff: '188.45' }]);
    expect((await distributor.read('/v1/accounts/rich/balances?points=1&from=2006-07-05')).points).toMatchObject([
      { balance: '800.00', usage: '10.50' },
    ]);

    const statement = await distributor.read('/v1/accounts/rich/statement?from=2006-07-01&limit=2');
    expect(statement).toMatchObject({
      opening: '1000.00',
      closing: '800.00',
      movements: [{ id: 'cdr-1' }, { id: 'cdr-2' }],
    });
    expect(
      await distributor.read(`/v1/accounts/rich/statement?from=2006-07-01&cursor=${statement.next}`),
    ).toMatchObject({ movements: [{ change: '-188.45' }], next: null });
    expect((await distributor.list('/v1/accounts/rich/explanations'))[0].decisions).toHaveLength(2);
    expect((await distributor.list('/v1/accounts/rich/explanations?id=cdr-2'))[0].rating.cost).toBe('10.50');
  });

  test('an invoice is followed to its records, as an estimate and once issued', async () => {
    const { distributor, operator } = await start();
    const base = '/v1/distributors/dp-1/invoices';
    const [estimate] = await distributor.list(`${base}?month=2006-07`);
    expect(estimate).toMatchObject({ id: '2006-07_USD', status: 'estimate', total: '12.55' });
    const first = await distributor.read(`${base}/${estimate.id}?limit=1`);
    const [line] = (await distributor.read(`${base}/${estimate.id}?cursor=${first.next}`)).lines;
    const records = await distributor.list(`${base}/${estimate.id}/lines/${line.line}/records`, 1);
    expect(records.map(({ id, amount }) => `${id} ${amount}`)).toEqual(['cdr-2 10.50', 'cdr-1 1.05']);

    await operator.send(
      ['2006-06', '2006-07'].map((month) => command('issue-invoice', undefined, { distributor: 'dp-1', month })),
    );
    expect(await distributor.list(`${base}?order=desc`, 1)).toMatchObject([{ id: '2', total: '12.55' }, { id: '1' }]);
    expect((await distributor.get(`${base}/2?format=csv&detail`)).text).toContain('cdr-1');
    const pdf = await distributor.get(`${base}/2?format=pdf`);
    expect([pdf.text.slice(0, 5), pdf.headers.get('content-disposition')]).toEqual([
      '%PDF-',
      'attachment; filename="invoice-dp-1-2.pdf"',
    ]);
    expect((await operator.get('/v1/distributors/dp-2/invoices/2')).status).toBe(404);
  });

  test('suspense is grouped, retried and dismissed, and the log is paged both ways and verified', async () => {
    const { operator, auditor, given, ledger } = await start();
    expect((await auditor.read('/v1/suspense/groups')).items).toMatchObject([
      { code: 'unknown-account', count: 2 },
      { code: 'invalid-command', count: 1 },
    ]);
    expect((await operator.post('/v1/suspense/retry', { account: 'other' })).body.items).toMatchObject([
      { code: 'unknown-account' },
    ]);
    expect((await operator.post('/v1/suspense/dismiss', { reason: 'all' })).status).toBe(400);
    await operator.post('/v1/suspense/dismiss', { code: 'unknown-account', reason: 'test traffic' });
    expect(
      [await auditor.list('/v1/suspense'), await auditor.list('/v1/suspense?all', 1)].map(({ length }) => length),
    ).toEqual([1, 3]);

    await given(times(1_200, () => call('rich', '2006-10-05', 0)));
    const stored = (await ledger.log.readAll(0, 10_000)).map(({ hash }) => hash);
    const hashes = async (query: string) => (await auditor.list(`/v1/events?${query}`, 500)).map(({ hash }) => hash);
    expect(await hashes('order=asc')).toEqual(stored);
    expect(await hashes('order=desc')).toEqual(stored.toReversed());
    expect(await hashes('account=rich&order=desc&type=usage-rated')).toHaveLength(1_202);
    expect(await hashes(`kind=suspense&by=key:${(await operator.read('/v1/me')).key}`)).toHaveLength(2);

    const { id } = (await auditor.post('/v1/verifications', {})).body;
    await until(async () => (await auditor.read(`/v1/verifications/${id}`)).finishedAt);
    expect(await auditor.list('/v1/verifications')).toMatchObject([
      { id, status: 'passed', report: { events: stored.length } },
    ]);
    const since = (await auditor.read(`/v1/verifications/${id}`)).report.seal;
    const next = `/v1/verifications/${(await auditor.post('/v1/verifications', { since })).body.id}`;
    await until(async () => (await auditor.read(next)).finishedAt);
    expect(await auditor.read(next)).toMatchObject({ status: 'passed', report: { accounts: 0, seal: since } });
  });
});

test('a file is tried, imported, and imported again to no effect', async () => {
  const { operator, given, show } = await testServer();
  await given(active('a'));
  const file =
    'id,account,at,destination,seconds\nr1,a,2006-07-04 10:00:00,fixed,60\nr2,b,2006-07-04 10:00:00,fixed,60\n';
  const upload = async (query: string) =>
    (await operator.post(`/v1/imports?default=service%3Dvoice${query}`, file)).body;
  expect(await upload('')).toMatchObject({ status: 422, code: 'unreadable-file' });
  expect(await upload('&timeZone=UTC&dryRun')).toMatchObject({
    accepted: { amounts: { USD: '1.05' } },
    refusals: [{ row: 3 }],
  });
  expect((await show('a'))?.balance).toBe('200.00');
  await upload('&timeZone=UTC');
  expect((await upload('&timeZone=UTC')).duplicate.rows).toBe(1);
  expect((await show('a'))?.balance).toBe('198.95');
});

test('PINs are issued once, and plans are told in words', async () => {
  const { operator, distributor, given } = await testServer();
  await given(active('a'));
  const issue = () => operator.post('/v1/distributors/dp-1/pin-batches', { amount: 200, count: 2, batch: 'july' });
  await distributor.send(command('top-up', undefined, { account: 'a', pin: (await issue()).body.pins[0] }));
  expect((await issue()).body.code).toBe('id-conflict');
  expect(await distributor.list('/v1/distributors/dp-1/pin-batches')).toMatchObject([
    { batch: 'july', spent: 1, unspent: 1 },
  ]);
  for (const { plan } of await distributor.list('/v1/plans', 3))
    expect((await distributor.read(`/v1/plans/${plan}`)).sections.length).toBeGreaterThan(1);
});

test('the feed resumes after the last id received', async () => {
  const { url, auditor, given } = await testServer();
  const feed = await feedOf(url, auditor, '?account=a');
  await given(active('a'), active('b'));
  await until(() => feed.messages.length === 2);
  feed.close();
  await given(call('a', '2006-07-04'));
  const resumed = await feedOf(url, auditor, '?account=a', { 'last-event-id': feed.messages[1].id });
  expect((await until(() => resumed.messages[0])).event).toMatchObject({ type: 'usage-rated', revision: 2 });
});

test("the dashboard's files and the docs need no key, and nothing else is served", async () => {
  const folder = tempFolder();
  const dashboard = join(folder, 'dashboard');
  mkdirSync(dashboard);
  for (const [path, text] of [
    ['dashboard/index.html', 'the page'],
    ['dashboard/app.js', 'the script'],
    ['secret', 'a secret'],
  ])
    writeFileSync(join(folder, path), text);
  const { nobody } = await testServer({ dashboard });
  for (const path of ['/', '/accounts/a.b?tab=1', '/docs']) {
    const { text, headers } = await nobody.get(path);
    expect(text).toContain(path === '/docs' ? 'airledger API' : 'the page');
    expect(text).not.toMatch(/(src|href)="(https?:)?\/\//);
    expect(headers.get('content-security-policy')).toContain("default-src 'none'; script-src 'self';");
  }
  expect((await nobody.get('/app.js')).text).toBe('the script');
  expect((await nobody.get('/..%2fsecret')).text).not.toContain('a secret');
  expect((await nobody.get('/v1/nothing')).status).toBe(404);
  const { text, body } = await nobody.get('/openapi.json');
  expect([body.openapi, text.includes('"load-voucher"')]).toEqual(['3.1.0', true]);
  for (const [, name] of text.matchAll(/"\$ref":"#\/components\/schemas\/(\w+)"/g))
    expect(body.components.schemas).toHaveProperty(name);
});
