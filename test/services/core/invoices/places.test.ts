/** Records finer than a cent, and currencies that do not have two places. */
import fc from 'fast-check';
import { Client } from 'pg';
import { Decimal, sum } from '../../../../domain/money';
import { getInvoice, listInvoices } from '../../../../services/core/reports/invoices/invoices';
import { totalsOverTime } from '../../../../services/core/reports/overview';
import { all, command, testLedger } from '../../../support/ledger';
import { startPostgres } from '../../../support/postgres';
import {
  SIX_PLACES,
  TINY_DATA,
  brief,
  data,
  distributor,
  expectSound,
  invoices,
  issue,
  open,
  ownPlan,
  pay,
  prepaid,
  publicationOf,
  publish,
  reverse,
  voiding,
} from './support';

const activated = (account: string, initialBalance: string) => [
  open(account, 'own'),
  command('activate', '2006-07-01', { account, initialBalance }),
];

test('1,000 records of 12 KB at 0.40 a MB cost 4.69 with six places, and an empty account is granted none', async () => {
  const books = await testLedger();
  expect((await ownPlan(books, SIX_PLACES)).warnings ?? []).toEqual([]);
  await books.given(distributor(), activated('a', '1000'), activated('empty', '0'));
  await books.given(
    Array.from({ length: 1000 }, (_, index) => data(`d${index}`, '2006-07-04', 12 * 1024)),
    issue('2006-07'),
  );
  expect(brief((await invoices(books, '2006-07'))[0])).toContain('a usage 2006-07 4.69');
  expect(await books.show('a')).toMatchObject({ balance: '995.312' });
  const reserve = command('reserve', '2006-08-05', {
    account: 'empty',
    reservation: 'r',
    service: 'data',
    bytes: 12 * 1024,
  });
  expect(await books.answers(reserve)).toEqual(['insufficient-funds']);
  await expectSound(books);
});

test('publishing warns when a step rounds away', async () => {
  expect((await ownPlan(await testLedger(), TINY_DATA)).warnings).toMatchObject([
    { message: expect.stringMatching(/data at 0.4 costs 0.000391.*rating.places/) },
  ]);
});

test('a line in yen is whole', async () => {
  const books = await testLedger();
  await publish(books, 'bgan-geo', {
    'plan: bgan-geo': 'plan: own',
    'currency: USD': 'currency: JPY',
    'subscription: 35.00': 'subscription: 1700',
  });
  await books.given(
    distributor({ taxRate: '10' }),
    open('a', 'own'),
    command('activate', '2006-07-10', { account: 'a' }),
    issue('2006-07'),
  );
  const [invoice] = await invoices(books, '2006-07');
  expect(invoice).toMatchObject({ net: '1248', tax: '125', total: '1373' });
  expect(invoice.lines[1]).toMatchObject({
    amount: '1206',
    rounding: '-0.45',
    items: [{ unitPrice: '1206', amount: '1206' }],
  });
  await expectSound(books);
});

test('dinars have three places, dollars still two, and UDS is no currency', async () => {
  const books = await testLedger();
  await ownPlan(books, { 'currency: USD': 'currency: KWD', 'activationFee: 45': 'activationFee: 4.125' });
  await books.given(
    distributor({ taxRate: '5' }),
    activated('a', '10.001'),
    prepaid('b'),
    data('d', '2006-07-04', 1),
    issue('2006-07'),
  );
  expect((await invoices(books, '2006-07'))[0]).toMatchObject({
    currency: 'KWD',
    net: '4.823',
    tax: '0.241',
    total: '5.064',
  });
  const adjust = (account: string) =>
    command('adjust-balance', '2006-08-02', { account, amount: '4.125', reason: 'test' });
  expect(await books.answers(adjust('a'), adjust('b'), pay('2007-01-11', '5.064', 'KWD', 'k'))).toEqual([
    'accepted',
    'invalid-command',
    'accepted',
  ]);

  expect(() => publicationOf('bgan-geo', { 'currency: USD': 'currency: UDS' })).toThrow(/ISO 4217/);
  expect(() => publicationOf('bgan-geo', { 'subscription: 35.00': 'subscription: 4.125' })).toThrow(
    /at most 2 decimal places/,
  );
  const wrong = [
    pay('2007-01-11', '5', 'UDS', 'x'),
    pay('2007-01-11', '5.5', 'JPY', 'y'),
    command('set-exchange-rate', '2007-01-11', { from: 'UDS', to: 'RUB', rate: '90' }),
    command('add-charge', '2007-01-11', { distributor: 'dp-1', amount: '5', currency: 'UDS', reason: 'fee' }),
    command('register-pins', '2007-01-11', { distributor: 'dp-1', amount: '5', currency: 'UDS', pins: ['12345678'] }),
  ];
  expect(new Set(await books.answers(wrong))).toEqual(new Set(['invalid-command']));
  await expectSound(books);
});

test('however a month is corrected and voided, its lines add up to its records, rounded once', async () => {
  const month = fc.integer({ min: 7, max: 9 });
  const step = fc.oneof(
    { weight: 4, arbitrary: fc.record({ month, kilobytes: fc.integer({ min: 1, max: 40 }) }) },
    { weight: 2, arbitrary: fc.record({ issue: month }) },
    fc.record({ reverse: fc.nat() }),
    fc.record({ voids: fc.integer({ min: 1, max: 5 }) }),
  );
  const property = fc.asyncProperty(fc.array(step, { minLength: 20, maxLength: 30 }), async (steps) => {
    const books = await testLedger();
    await ownPlan(books, SIX_PLACES);
    await books.given(distributor(), activated('a', '1000'));
    for (const [index, next] of steps.entries()) {
      if ('issue' in next) await books.send(issue(`2006-0${next.issue}`));
      else if ('voids' in next) await books.send(voiding(next.voids));
      else if ('reverse' in next) await books.send(reverse(`d${next.reverse % (index + 1)}`, '2006-09-29'));
      else await books.given(data(`d${index}`, `2006-0${next.month}-15`, next.kilobytes * 1024));
    }
    // A fee in each month makes sure that each is issued.
    for (const each of ['07', '08', '09', '10']) {
      const fee = command('add-charge', `2006-${each}-20`, {
        distributor: 'dp-1',
        amount: '1',
        currency: 'USD',
        reason: 'fee',
      });
      await books.send(fee, issue(`2006-${each}`));
    }
    const lines = [];
    for (const { number } of await all(listInvoices(books.ledger)))
      lines.push(...(await getInvoice(books.ledger, number))!.lines);
    const charges = await books.charges();
    for (const each of ['2006-07', '2006-08', '2006-09']) {
      const held = sum(
        lines.filter((line) => line.kind === 'usage' && line.month === each).map(({ amount }) => amount),
      );
      expect(held.toFixed(2)).toBe(new Decimal(charges[`a usage ${each}`] ?? 0).toFixed(2));
    }
    await expectSound(books);
    await books.close();
  });
  await fc.assert(property, { seed: 17, numRuns: 8 });
});

test('sums of the largest amounts are exact to the millionth, in SQLite, in PostgreSQL and in its views', async () => {
  const postgres = await startPostgres();
  try {
    const url = await postgres.createDatabase();
    for (const db of [undefined, url]) {
      const books = await testLedger({ db });
      await ownPlan(books, { ...SIX_PLACES, 'any: 0.38': 'any: 9999999999.123457' });
      const names = Array.from({ length: 1001 }, (_, index) => `a${index}`);
      const message = (account: string) => command('rate-usage', '2006-07-04', { account, service: 'sms' });
      await books.given(
        distributor(),
        names.flatMap((name) => [...activated(name, '9999999999.99'), message(name)]),
      );
      expect(await totalsOverTime(await books.ledger.current(), { by: 'month' })).toMatchObject([
        { usage: '10009999999122.580457', topUps: '10009999999989.99' },
      ]);
      expect((await books.charges())['a0 usage 2006-07']).toBe('9999999999.123457');
      await books.close();
    }
    const client = new Client(url);
    await client.connect();
    const sums = `SELECT (SELECT sum(amount) FROM reports.charges WHERE kind = 'usage') AS usage, sum(balance) AS balance,
      (SELECT max(amount) FROM reports.charges WHERE kind = 'activation-fee') AS fee FROM reports.accounts`;
    const { rows } = await client.query(sums).finally(() => client.end());
    expect(rows).toEqual([{ usage: '10009999999122.580457', balance: '867.409543', fee: '45.00' }]);
  } finally {
    await postgres.close();
  }
});
