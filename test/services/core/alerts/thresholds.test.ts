import { listThresholds } from '../../../../services/core/reports/alerts';
import { command } from '../../../support/ledger';
import { adjust, brief, distributor, on, prepaid, world } from './support';

const set = (fields: object) => command('set-thresholds', undefined, fields);
const GB = 2 ** 30;

test('a balance is low once for each threshold, and again after it has risen', async () => {
  const books = await world().open();
  await books.given(distributor('dp-1'), prepaid('ship', '100'), set({ balanceBelow: [50, '10.00', 20] }));
  const crossed = [];
  for (const amount of ['-50', '-1', '-1', '-40', '30', '-20', '-18', '5']) {
    await books.given(adjust('ship', amount));
    crossed.push((await books.news()).map(({ kind, figures }) => figures.threshold ?? kind).join());
  }
  expect(crossed).toEqual(['', '50.00', '', '10.00', '', '20.00', 'balance-empty', 'balance-restored,10.00']);
});

test('the narrowest scope decides each list, and a new threshold reaches accounts at rest', async () => {
  const books = await world().open();
  const accounts = [prepaid('a', '30'), prepaid('b', '30'), prepaid('c', '30', undefined, 'dp-2')];
  await books.given(distributor('dp-1'), distributor('dp-2'), ...accounts);
  await books.news();
  await books.given(
    set({ plan: 'bgan-prepay-4m', balanceBelow: [40] }),
    set({ distributor: 'dp-1', balanceBelow: [35] }),
    set({ account: 'a', daysBefore: [3] }),
    set({ account: 'b', balanceBelow: [] }),
  );
  const lows = async () => (await books.news()).map(({ account, figures }) => `${account} ${figures.threshold}`).sort();
  expect(await lows()).toEqual(['a 35.00', 'c 40.00']);
  await books.given(set({ account: 'b' }));
  expect(await lows()).toEqual(['b 35.00']);
  expect(await listThresholds(books.ledger)).toHaveLength(3);
});

test('thresholds for nobody, or that make no sense, are refused', async () => {
  const books = await world().open();
  const once = set({ usedPercent: [100, 80] });
  const wrong = [
    { account: 'x' },
    { distributor: 'x' },
    { plan: 'x' },
    { account: 'x', plan: 'y' },
    { daysBefore: [0] },
  ];
  expect(await books.answers(once, { ...once, usedPercent: [80, 100] }, wrong.map(set))).toEqual([
    ...['accepted', 'duplicate', 'unknown-account', 'unknown-distributor', 'unknown-plan'],
    ...['invalid-command', 'invalid-command'],
  ]);
});

test('a share of an allowance or a capacity is announced once in each month', async () => {
  const { open, moveTo } = world('2026-03-01T01:00:00Z');
  const books = await open();
  await books.given(
    distributor('dp-1'),
    set({ usedPercent: [80, 100] }),
    on('camp', 'open-account', { plan: 'bgan-12m', distributor: 'dp-1' }),
    on('camp', 'activate'),
    on('pool', 'open-account', { plan: 'data-pack', distributor: 'dp-1' }),
    on('pool', 'buy-pack', { pack: 'kddi-10gb', resource: 'main' }),
  );
  const use = async (gigabytes: number) => {
    await books.given(on('pool', 'rate-usage', { service: 'data', network: 'kddi', bytes: gigabytes * GB }));
    return (await books.news()).map(({ kind, figures }) => `${kind} ${figures.subject} ${figures.threshold}`).join();
  };
  expect([await use(7), await use(1), await use(1), await use(1)]).toEqual([
    '',
    'capacity-used kddi 80',
    '',
    'capacity-used kddi 100',
  ]);
  moveTo('2026-04-02');
  expect(await use(9)).toBe('capacity-used kddi 80');

  await books.given(on('camp', 'rate-usage', { service: 'data', bytes: GB }));
  const { allowance } = (await books.show('camp'))!;
  expect(await books.news()).toMatchObject([
    { kind: 'allowance-used', figures: { threshold: '100', used: allowance, total: allowance, unit: 'USD' } },
  ]);
});

test('a write-off, and the end of grace or validity, are announced as each threshold of days comes', async () => {
  const { open, moveTo } = world('2026-03-01');
  const books = await open();
  await books.given(distributor('dp-1'), set({ daysBefore: [7, 1] }), prepaid('ship', '120'));
  const saidOn = async (day: string) => {
    moveTo(day);
    return (await books.news()).map(({ message }) => message).join();
  };
  const writeOff = '120.00 USD will be written off at 2026-07-01 00:00 UTC, unless used.';
  expect([
    await saidOn('2026-06-23'),
    await saidOn('2026-06-24'),
    await saidOn('2026-06-25'),
    await saidOn('2026-06-30'),
  ]).toEqual(['', writeOff, '', writeOff]);

  moveTo('2026-07-02');
  await books.given(command('close-period', undefined));
  expect(brief(await books.news())).toEqual(['ship balance-empty']);
  expect(await saidOn('2026-07-26')).toBe('Grace ends at 2026-08-01 00:00 UTC, unless 200.00 USD is topped up.');

  await books.given(
    on('ship', 'deactivate'),
    on('van', 'open-account', { plan: 'bgan-units', distributor: 'dp-1' }),
    on('van', 'load-voucher', { vouchers: [{ voucher: 'bgan-50' }], paymentRef: 'paid' }),
  );
  await books.news();
  expect(await saidOn((await books.show('van'))!.validThrough as string)).toMatch(
    /^Validity ends at .*, and 50.00 units would be lost.$/,
  );
});

test('an invoice is announced once when it is issued, and once when it is overdue', async () => {
  const { open, moveTo } = world();
  const books = await open();
  await books.given(distributor('dp-1'), prepaid('ship', '100'));
  await books.given(command('amend-distributor', undefined, { distributor: 'dp-1', paymentDays: 30 }));
  moveTo('2026-04-02');
  await books.given(
    command('close-period', undefined),
    command('issue-invoice', undefined, { distributor: 'dp-1', month: '2026-03' }),
  );
  expect(await books.news()).toMatchObject([
    {
      kind: 'invoice-issued',
      account: null,
      distributor: 'dp-1',
      figures: { invoice: 1, total: '45.00', unit: 'USD' },
    },
  ]);
  await books.given(
    command('record-payment', undefined, { distributor: 'dp-1', amount: 5, currency: 'USD', reference: 'bank-1' }),
  );
  moveTo('2026-05-02T23:59:00Z');
  expect(await books.news()).toEqual([]);
  moveTo('2026-05-03T00:00:00Z');
  expect(await books.news()).toMatchObject([
    { kind: 'invoice-overdue', message: 'Invoice 1 was due on 2026-05-02, and 40.00 USD is unpaid.' },
  ]);
  moveTo('2026-05-04');
  await books.ledger.rebuild();
  expect(await books.news()).toEqual([]);
});

test('of invoices that are loaded as history, only the last is announced', async () => {
  const books = await world().open();
  await books.given(
    distributor('dp-1'),
    on('camp', 'open-account', { plan: 'bgan-12m', distributor: 'dp-1' }, '2006-01-05'),
  );
  await books.given(on('camp', 'activate', {}, '2006-01-05'));
  for (const month of [1, 2, 3])
    await books.given(
      command('issue-invoice', `2006-0${month + 1}-02`, { distributor: 'dp-1', month: `2006-0${month}` }),
    );
  await books.news();
  expect(await books.alerts({ kind: 'invoice-issued' })).toMatchObject([{ figures: { invoice: 3 } }]);
});
