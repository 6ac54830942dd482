import { command } from '../../../support/ledger';
import { active, call, feedOf, opened, pins, testServer, until } from '../../http/rig';

/** The period ends, with a shortfall of 189.50 for the old distributor, at the very instant of the transfer. */
const TRANSFER = command('transfer-account', '2006-10-01T00:00:00Z', { account: 'a', distributor: 'dp-2' });
const OLD_FIGURES = /old-call|10\.50|189\.50|"189\.5"|"10\.5"/;

async function transferred() {
  const rig = await testServer({ today: '2006-10-20' });
  await rig.given(active('a', '1000'), call('a', '2006-07-04', 600, { id: 'old-call' }), pins(['111122223333']));
  // Whatever the server remembers of this answer must not outlive the transfer.
  expect((await rig.distributor.send(command('activate', undefined, { account: 'a' }))).body.code).toBe('wrong-status');
  await rig.given(TRANSFER, call('a', '2006-10-04', 120, { id: 'new-call' }));
  return { ...rig, before: rig.distributor, after: await rig.as('distributor', 'dp-2') };
}

const BELOW = [
  '',
  '/events',
  '/sims',
  '/balances',
  '/statement',
  '/explanations',
  '/explanations?id=old-call',
  '?asOf=2006-08-01',
];

test('the old distributor keeps its own charges and invoices, and nothing else', async () => {
  const { before, given } = await transferred();
  for (const path of BELOW) expect([path, (await before.get(`/v1/accounts/a${path}`)).status]).toEqual([path, 404]);
  expect((await before.send(command('top-up', undefined, { account: 'a', pin: '111122223333' }))).body.code).toBe(
    'unknown-account',
  );
  for (const list of ['accounts', 'forecasts', 'accounts?asOf=2006-10-10'])
    expect(await before.list(`/v1/${list}`)).toEqual([]);
  expect((await before.list('/v1/charges')).map(({ kind, amount }) => `${kind} ${amount}`)).toEqual([
    'activation-fee 45.00',
    'usage 10.50',
    'shortfall 189.50',
  ]);
  expect((await before.list('/v1/totals?by=month')).reduce((records, total) => records + total.records, 0)).toBe(1);
  await given(command('issue-invoice', undefined, { distributor: 'dp-1', month: '2006-07' }));
  expect((await before.get('/v1/distributors/dp-1/invoices/1?format=csv&detail')).text).toContain('old-call');
  expect((await before.get('/v1/distributors/dp-1/invoices?month=2006-10&format=csv&detail')).text).not.toContain(
    'new-call',
  );
});

test("the new distributor sees the account, and none of the old one's charges", async () => {
  const { after } = await transferred();
  expect(await after.read('/v1/accounts/a')).toMatchObject({ distributor: 'dp-2', balance: '797.90' });
  const paths = [
    'events',
    'events?limit=1',
    'events?id=old-call',
    'events?order=desc',
    'balances',
    'statement',
    'statement?from=2006-01-01',
    'statement?format=csv',
    'explanations',
    'explanations?id=new-call',
  ]
    .map((path) => `/v1/accounts/a/${path}`)
    .concat(
      [
        'charges',
        'charges?account=a',
        'write-offs',
        'totals',
        'accounts?asOf=2006-08-01',
        'distributors/dp-2/invoices?month=2006-09',
      ].map((list) => `/v1/${list}`),
    );
  for (const path of paths) {
    const { status, text } = await after.get(path);
    expect([path, status, text]).toEqual([path, 200, expect.not.stringMatching(OLD_FIGURES)]);
  }
  for (const path of [
    '?asOf=2006-08-01',
    '/explanations?id=old-call',
    '/explanations?revision=3',
    '/statement?to=2006-09-30',
  ])
    expect([path, (await after.get(`/v1/accounts/a${path}`)).status]).toEqual([path, 404]);
  expect((await after.list('/v1/accounts/a/events', 1)).at(-1).command.id).toBe('new-call');
  expect(await after.read('/v1/accounts/a/statement')).toMatchObject({
    opening: '800.00',
    closing: '797.90',
    chargedTo: { 'dp-2': '2.10' },
  });
});

test('each feed has only its own, from the start of the log and when a late record reaches back', async () => {
  const { url, before, after, given } = await transferred();
  const feeds = await Promise.all([before, after].map((client) => feedOf(url, client, '?after=0&kind=account')));
  await given(call('a', '2006-08-01', 60, { id: 'late-call' }), opened('last-1'), opened('last-2', 'bgan-3m', 'dp-2'));
  await until(() => feeds.every(({ messages }) => messages.at(-1)?.event.subject.startsWith('last')));
  const [old, present] = feeds.map(({ messages }) =>
    messages.slice(0, -1).map(({ event }) => event.command?.id ?? event.rule ?? event.type),
  );
  expect(old.slice(1)).toEqual(['old-call', 'period-ended', 'late-call', 'outcome-corrected']);
  expect(present.filter((name) => name !== TRANSFER.id)).toEqual(['new-call']);
  feeds.forEach((feed) => feed.close());
});

test("corrections are the operator's alone, but for a producer's amendment", async () => {
  const { producer, distributor, given } = await testServer();
  await given(active('a'), call('a', '2006-07-04', 60, { id: 'c1' }), pins(['111122223333']));
  const [account, reason] = ['a', 'a slip'];
  const corrections = [
    command('reverse-command', undefined, { account, command: 'c1', reason }),
    command('reverse-usage', undefined, { account, usage: 'c1', reason }),
    command('keep-usage', undefined, { account, usage: 'c1' }),
    command('transfer-account', undefined, { account, distributor: 'dp-2' }),
    command('top-up', undefined, { account, pin: '111122223333', replaces: 'c1', reason }),
    command('top-up', undefined, { account, pin: '111122223333', backdate: true, reason }),
    call(account, '2006-07-04', 30, { replaces: 'c1', reason }),
  ];
  for (const client of [producer, distributor])
    expect((await client.send(corrections)).body.map(({ code }: any) => code)).toEqual(
      corrections.map(() => 'forbidden'),
    );
  const amended = call(account, '2006-07-04', 120, { id: 'c1', amendment: 1 });
  expect((await distributor.send(amended)).status).toBe(403);
  expect((await producer.send(amended)).body).toMatchObject({ status: 'accepted', cost: '2.10' });
});
