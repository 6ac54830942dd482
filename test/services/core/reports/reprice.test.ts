import { readShippedPlan } from '../../../../infra/shipped-plans';
import { type Repricing, reprice } from '../../../../services/core/reports/reprice/reprice';
import { command, testLedger } from '../../../support/ledger';
import { data, tellHistory } from '../audit/history';
import { call, distributor, open } from '../invoices/support';

const life = (account: string, plan: string, activation = {}) => [
  open(account, plan),
  command('activate', '2006-06-10', { account, ...activation }),
  call('c1', '2006-06-12', 20, account),
  data(account, 'd1', '2006-07-03', 12),
  data(account, 'd2', '2006-10-20', 3),
];

test('on its own plan an account costs what it did, and nothing is written', async () => {
  const books = await tellHistory(await testLedger());
  const position = await books.ledger.log.lastPosition();
  for (const { account, plan } of (await books.accounts()).filter(({ account }) => account !== 'camp')) {
    const { actual, repriced, difference, to } = (await reprice(books.ledger, account, plan)) as Repricing;
    expect(Number(actual.total)).toBeGreaterThan(0);
    expect([repriced, Number(difference), to]).toEqual([actual, 0, '2006-07']);
  }
  expect(await books.ledger.log.lastPosition()).toBe(position);
});

test('another plan gives what an account on that plan is really charged', async () => {
  const books = await testLedger();
  const plans = ['bgan-prepay-4m', 'bgan-geo', 'bgan-12m'];
  await books.given(distributor(), life(plans[0], plans[0], { initialBalance: '5000' }));
  await books.given(plans.slice(1).flatMap((plan) => life(plan, plan)));
  await books.given(['bgan-geo', 'bgan-12m'].map((account) => command('deactivate', '2006-10-25', { account })));
  const on = async (account: string, plan: string) => (await reprice(books.ledger, account, plan)) as Repricing;
  for (const [account, plan] of [
    [plans[1], plans[0]],
    [plans[1], plans[2]],
    [plans[2], plans[1]],
  ])
    expect((await on(account, plan)).repriced).toEqual((await on(plan, plan)).actual);
  // 21 days of June and four whole months, at 35 a month.
  expect((await on(plans[0], 'bgan-geo')).repriced.charges).toMatchObject({
    'activation-fee': '42.00',
    subscription: '164.50',
  });
});

test('terms from a file apply throughout, and months narrow what is counted', async () => {
  const books = await testLedger();
  await books.given(distributor(), life('a', 'bgan-prepay-12m'));
  const terms = structuredClone(await readShippedPlan('bgan-prepay-12m'));
  terms.rating.data!.rates.any = '5';
  // 3 MB are billed as 3,153,920 bytes, at 5.00 a MB.
  expect(await reprice(books.ledger, 'a', terms, { from: '2006-08' })).toMatchObject({
    repriced: { records: 1, total: '15.04' },
  });
});

test('what cannot be compared has no difference, and says why', async () => {
  const books = await testLedger();
  await books.given(distributor(), life('a', 'bgan-geo'));
  expect(await reprice(books.ledger, 'a', 'iridium-global')).toMatchObject({
    repriced: { records: 1, rated: '1200.00', unit: 'units' },
    difference: null,
    notes: expect.arrayContaining([
      expect.stringMatching(/2 of the records. The first is "d1"/),
      expect.stringMatching(/RUB/),
    ]),
  });
  expect(await reprice(books.ledger, 'a', 'none')).toMatchObject({ code: 'unknown-plan' });
  expect(await reprice(books.ledger, 'b', 'bgan-geo')).toMatchObject({ code: 'unknown-account' });
});
