import { command } from '../../support/ledger';
import { active, call, opened, testServer } from './rig';

const GB = 2 ** 30;

async function fourAccounts() {
  const { given, operator } = await testServer();
  await given(active('ship', '1200'), call('ship', '2006-06-05', 95));
  await given(
    opened('truck', 'bgan-units'),
    command('load-voucher', '2006-06-02', { account: 'truck', vouchers: [{ voucher: 'bgan-50' }], paymentRef: 'p' }),
  );
  await given(
    opened('plane', 'bgan-6m'),
    command('activate', '2006-06-01', { account: 'plane' }),
    command('set-cap', '2006-06-02', { account: 'plane', amount: 50 }),
    call('plane', '2006-06-05', 600),
  );
  await given(
    opened('fleet', 'data-pack'),
    command('buy-pack', '2006-06-01', { account: 'fleet', pack: 'kddi-10gb', resource: 'meters' }),
    command('rate-usage', '2006-06-05', { account: 'fleet', service: 'data', network: 'kddi', bytes: 11 * GB }),
  );
  const summaryOf = async (account: string, query = '') =>
    (await operator.read(`/v1/accounts/${account}?summary=true${query}`)).summary;
  return { operator, summaryOf };
}

const pairs = (figures: any[]) => figures.map(({ label, value }) => `${label}: ${value}`);

test('each family says in its own words what an account has, and how far it has come', async () => {
  const { summaryOf } = await fourAccounts();
  const [ship, truck, plane, fleet] = await Promise.all(
    ['ship', 'truck', 'plane', 'fleet'].map((name) => summaryOf(name)),
  );

  expect(pairs(ship.figures)).toEqual([
    'Balance: 1198.16',
    'Period ends: 2006-09-30',
    'Written off: 0.00',
    'Uncovered: 0.00',
  ]);
  expect(ship.panels).toMatchObject([{ title: 'This period', meters: [{ figures: '1.84 of 200.00 USD' }] }]);

  expect(truck).toMatchObject({ funds: { label: 'Balance', unit: 'units' }, keyDate: { label: 'Valid through' } });
  expect(truck.panels).toMatchObject([
    { title: 'Lots', meters: [{ note: expect.stringContaining('bgan-50, loaded 2 Jun 2006') }] },
  ]);

  expect(pairs([plane.funds])).toEqual(['Allowance left: 387.10']);
  expect(plane.panels).toMatchObject([
    { title: 'This month', meters: [{ figures: '4.90 of 392.00 USD' }] },
    { title: 'Caps this month', meters: [{ figures: '0.00 of 50.00 USD' }] },
  ]);

  expect(pairs(fleet.figures)).toEqual([
    'Used this month: 11 GB',
    'Capacity: 10 GB',
    'Excess so far: 17408',
    'SIMs: 0',
  ]);
  expect(fleet).toMatchObject({ funds: { value: '0 bytes' }, keyDate: { value: null }, usageIn: 'bytes' });
  expect(fleet.panels).toMatchObject([
    { meters: [{ tone: 'warn', note: '1 GB over, which costs 17,408 JPY so far.' }] },
    { title: 'Packs', facts: [{ label: 'meters', value: 'kddi-10gb', note: '11,000 JPY a month' }] },
  ]);
});

test('a summary is sent only when asked for, is the same in a list, and follows `asOf`', async () => {
  const { operator, summaryOf } = await fourAccounts();
  expect(await operator.read('/v1/accounts/ship')).not.toHaveProperty('summary');
  expect((await operator.list('/v1/accounts')).filter((account) => 'summary' in account)).toEqual([]);
  for (const query of ['', '&asOf=2006-06-03']) {
    const listed = await operator.list(`/v1/accounts?summary=true${query}`);
    expect(listed).toHaveLength(4);
    for (const { account, summary } of listed) expect(summary).toEqual(await summaryOf(account, query));
  }
  expect((await summaryOf('ship', '&asOf=2006-06-03')).funds.value).toBe('1200.00');
});
