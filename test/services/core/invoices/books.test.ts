/** The month-end report, and the journal beside it. */
import { monthAfter } from '../../../../domain/calendar';
import { listCharges } from '../../../../services/core/reports/charges';
import { monthEndReport } from '../../../../services/core/reports/invoices/month-end';
import { totalsOverTime } from '../../../../services/core/reports/overview';
import { fillDemo } from '../../../../services/demo/fill';
import { all, command, tempFolder, testLedger } from '../../../support/ledger';
import { balances, describeWithHledger, expectBooksToAgree, exported } from './hledger';
import {
  SIX_PLACES,
  brief,
  call,
  data,
  distributor,
  everyFamily,
  expectSound,
  invoices,
  issue,
  load,
  open,
  ownPlan,
  pay,
  prepaid,
  rate,
  records,
  voiding,
} from './support';

const transfer = (account: string, at: string, fields: object = {}) =>
  command('transfer-account', at, { account, distributor: 'dp-2', ...fields });

test("units are valued at their lot's price, plans are kept apart, and an allowance is no balance", async () => {
  const books = await testLedger();
  await books.given(everyFamily(), call('b1', '2006-08-04', 60, 'units'), command('close-period', '2006-11-01'));
  const [july, august, october] = await Promise.all(
    ['07', '08', '10'].map((month) => monthEndReport(books.ledger, { month: `2006-${month}` })),
  );
  expect(july).toMatchObject([
    { plan: 'bgan-prepay-12m', opening: '0.00', topUps: '1000.00', usage: '10.50', closing: '989.50', units: null },
    { plan: 'bgan-units', currency: 'USD', topUps: '177.77', closing: '177.77', units: { closing: '100.00' } },
    {
      plan: 'iridium-global',
      currency: 'RUB',
      usage: '200.00',
      closing: '9800.03',
      units: { topUps: '9000.00', usage: '180.00' },
    },
  ]);
  // The first lot's 50 units cost 100, and ten of the second's a fifth of 77.77.
  expect(august[1]).toMatchObject({ opening: '177.77', usage: '115.55', closing: '62.22' });
  expect(october[1]).toMatchObject({ breakage: '62.22', closing: '0.00', units: { breakage: '40.00' } });
  expect(
    await totalsOverTime(await books.ledger.current(), { by: 'month', to: '2006-07-31', unit: 'units' }),
  ).toMatchObject([
    { plan: 'bgan-units', topUps: '100.00' },
    { plan: 'iridium-global', topUps: '9000.00' },
  ]);
});

describeWithHledger('the journal', () => {
  test('has both sides of a shortfall, and revenue net of VAT, in their own month', async () => {
    const books = await testLedger();
    await books.given(
      distributor(),
      open('a', 'bgan-prepay-4m'),
      command('activate', '2006-01-02T13:00:00Z', { account: 'a', initialBalance: '500' }),
    );
    await books.given(
      open('units', 'bgan-units'),
      load('2006-05-10', 'bgan-50', { vouchers: [{ voucher: 'bgan-50', price: '120' }] }),
      command('close-period', '2006-06-02'),
    );
    const atMonthEnd = async () =>
      balances(
        await exported(books),
        '-e',
        '2006-06-01',
        'liabilities:balances:dp-1:a',
        'revenues:charges:dp-1:a:shortfall',
      );
    const voucherRevenue = async () =>
      balances(await exported(books), '-p', '2006-05', 'units:voucher', 'vat-included', '--depth', '1');
    expect(await atMonthEnd()).toEqual({
      'liabilities:balances:dp-1:a': '-300.00 USD',
      'revenues:charges:dp-1:a:shortfall': '-200.00 USD',
    });
    expect(await voucherRevenue()).toEqual({ revenues: '-100.00 USD' });
    await books.given(rate('2006-06-03'), issue('2006-05', {}, '2006-06-03'));
    expect(await voucherRevenue()).toEqual({ revenues: '-100.00 USD' });
    expect(balances(await exported(books), '-p', '2006-06', 'revenues')).toEqual({});
  });

  test('follows transfers: each distributor is invoiced for its own days, and the balance moves', async () => {
    const books = await testLedger();
    await books.given(
      everyFamily(),
      distributor({ distributor: 'dp-2' }),
      rate(),
      call('u2', '2006-07-20', 2),
      issue('2006-07'),
    );
    await books.given(
      transfer('a', '2006-07-15'),
      transfer('units', '2006-08-15'),
      transfer('geo', '2006-08-15'),
      call('u3', '2006-07-21', 1),
    );
    await books.given(
      ['2006-07', '2006-08'].map((month) => issue(month, { distributor: 'dp-2' })),
      issue('2006-08'),
    );
    const [theirs] = await invoices(books, '2006-07', 'dp-2');
    expect(await records(books, theirs, 1)).toEqual(['u2 2.10', 'u3 1.05']);
    const ours = (await invoices(books, '2006-08')).find(({ currency }) => currency === 'USD')!;
    expect([brief(ours), await records(books, ours, 1)]).toEqual([
      ['a usage 2006-07 late-command -2.10'],
      ['u2 -2.10'],
    ]);
    expect(
      (await monthEndReport(books.ledger, { month: '2006-07' })).filter(({ plan }) => plan === 'bgan-prepay-12m'),
    ).toMatchObject([
      { distributor: 'dp-1', usage: '10.50', transfers: '-989.50', closing: '0.00' },
      { distributor: 'dp-2', usage: '3.15', transfers: '989.50', closing: '986.35' },
    ]);
    const asOf = Date.parse('2006-07-31T00:00:00Z');
    expect(await all(listCharges(books.ledger, { asOf, account: 'a' }))).toEqual(
      await all(listCharges(books.ledger, { account: 'a' })),
    );
    await expectBooksToAgree(books, '2006-06', '2007-01');
    await expectSound(books);
  });

  test('follows amendments, reversals, sessions and instalments across invoices', async () => {
    const books = await testLedger();
    const [opening, activation] = prepaid('gone');
    await books.given(everyFamily(), opening, activation, call('g1', '2006-07-04', 4, 'gone'), rate());
    const report = (at: string, seconds: number, fields: object = {}) =>
      command('report-session', at, {
        account: 'a',
        session: 's',
        service: 'voice',
        destination: 'fixed',
        seconds,
        ...fields,
      });
    await books.given(
      report('2006-07-31T23:50:00Z', 0, { want: 600 }),
      report('2006-07-31T23:55:00Z', 300),
      issue('2006-07'),
    );
    await books.given(report('2006-08-01T00:05:00Z', 900, { final: true }), {
      ...call('u1', '2006-07-04', 20),
      amendment: 1,
    });
    await books.given(
      command('reverse-command', '2006-08-02', {
        account: 'gone',
        command: opening.id,
        reason: 'never sold',
        cascade: true,
      }),
    );
    await books.given(
      command('convert-account', '2006-08-03', {
        account: 'iridium',
        plan: 'iridium-russia',
        vouchers: [{ voucher: 'iridium-russia-250', price: '7000' }],
      }),
    );

    // The call starts on what there is, and the rest is collected once the account has been topped up.
    await books.given(
      open('low', 'bgan-prepay-12m'),
      command('activate', '2006-08-01', { account: 'low', initialBalance: '1.05' }),
    );
    const hold = (at: string, seconds: number) =>
      command('reserve', at, { account: 'low', reservation: 'r', service: 'voice', destination: 'fixed', seconds });
    await books.given(
      hold('2006-08-10T10:00:00Z', 60),
      command('adjust-balance', '2006-08-10T10:00:30Z', { account: 'low', amount: '10', reason: 'paid in' }),
    );
    await books.given(
      hold('2006-08-10T10:00:50Z', 180),
      { ...call('long', '2006-08-10T10:00:00Z', 3, 'low'), reservation: 'r' },
      issue('2006-08'),
    );
    expect((await books.history('low')).map(({ type }) => type)).toContain('usage-collected');

    const august = (await invoices(books, '2006-08')).find(({ currency }) => currency === 'USD')!;
    expect(brief(august)).toEqual(
      expect.arrayContaining([
        'a usage 2006-08 10.50',
        'low usage 2006-08 3.15',
        'a usage 2006-07 amendment 10.50',
        'gone activation-fee 2006-07 reversal -45.00',
        'gone usage 2006-07 reversal -4.20',
      ]),
    );
    await expectBooksToAgree(books, '2006-07', '2007-01');
    await expectSound(books);
  });

  test('follows discounts, rounding, one-offs, payments and void invoices', async () => {
    const books = await testLedger();
    await ownPlan(books, SIX_PLACES);
    await books.given(
      everyFamily({ discount: '7.5' }),
      rate(),
      open('fine', 'own'),
      command('activate', '2006-07-01', { account: 'fine' }),
    );
    const fee = command('add-charge', '2006-07-05', {
      distributor: 'dp-1',
      amount: '25',
      currency: 'EUR',
      reason: 'a; b',
    });
    await books.given(
      data('f1', '2006-07-04', 15_000, 'fine'),
      fee,
      pay('2006-07-02', '2700', 'RUB', 'p1'),
      pay('2006-07-03', '2500', 'RUB', 'p2'),
      issue('2006-07'),
    );
    await books.given(
      voiding(5, '2007-02-01'),
      rate('2007-03-01'),
      issue('2006-07', {}, '2007-03-01'),
      voiding(4, '2007-03-02'),
    );
    await books.given(
      command('reverse-payment', '2007-04-01', { distributor: 'dp-1', payment: 'p2', reason: 'bounced' }),
      pay('2007-04-02', '10', 'EUR', 'e'),
    );
    await expectBooksToAgree(books, '2006-07', '2007-04');
    expect(balances(await exported(books), 'assets:bank')).toEqual({ 'assets:bank': '10.00 EUR, 2700.00 RUB' });
    await expectSound(books);
  });

  test("of the demo agrees with the report and with receivables at every month's end", async () => {
    const [db, today] = [tempFolder(), Date.parse('2026-05-17T10:00:00Z')];
    await fillDemo(db, today);
    await expectBooksToAgree(await testLedger({ db, now: () => today }), monthAfter('2026-05', -24), '2026-04');
  });
});
