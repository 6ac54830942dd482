/** Loads that were paid for before their invoice. */
import { noteOn } from '../../../../domain/invoices/wording';
import { command, testLedger } from '../../../support/ledger';
import {
  distributor,
  expectSound,
  invoices,
  issue,
  load,
  open,
  owed,
  pay,
  publish,
  rateOn,
  statuses,
  voiding,
} from './support';

async function units() {
  const books = await testLedger();
  await books.given(
    distributor(),
    open('units', 'bgan-units'),
    open('other', 'bgan-units'),
    rateOn('2007-01-10', '80'),
  );
  return books;
}

test.each([
  [
    'one rouble, at the rate of the day of issue',
    '1',
    undefined,
    { settled: '0.01', due: '3968.99', payable: '317519.20' },
  ],
  ["half, at the load day's rate", '198450', '100', { settled: '1984.50', due: '1984.50', payable: '158760.00' }],
  ['all of it', '396900', '100', { settled: '3969.00', due: '0.00', payable: '0.00' }],
  [
    'too much, which is owed back as it was paid',
    '400000',
    '100',
    { settled: '4000.00', due: '-31.00', payable: '-3100.00' },
  ],
])('paid settles its worth: %s', async (_what, paid, rate, totals) => {
  const books = await units();
  await books.given(
    rate ? rateOn('2006-07-02', rate) : [],
    load('2006-07-02', 'bgan-5000', { paid }),
    issue('2006-07'),
  );
  expect(await invoices(books, '2006-07')).toMatchObject([{ type: 'invoice', total: '3969.00', ...totals }]);
  expect(await owed(books)).toEqual({ RUB: totals.payable });
  await expectSound(books);
});

test('a payment that no rate can value holds up the invoice', async () => {
  const books = await units();
  await books.given(load('2006-07-02', 'bgan-5000', { paid: '1' }));
  expect(await books.answers(issue('2006-07', {}, '2007-01-11'))).toEqual(['no-exchange-rate']);
});

test('a reference is one payment: the second load is warned, and nothing is received twice', async () => {
  const books = await units();
  const first = load('2006-07-02', 'bgan-50', { paid: '10584' });
  const results = await books.send(first, load('2006-07-03', 'bgan-50', { paid: '10584', account: 'other' }));
  const [later] = await books.send(load('2006-08-03', 'bgan-50', { paid: '10584' }));
  const warned = [
    { code: 'repeated-payment', message: expect.stringContaining(`load "${first.id}" of account "units"`) },
  ];
  expect([...results, later].map(({ warnings }) => warnings)).toEqual([undefined, warned, warned]);

  await books.given(issue('2006-07'), issue('2006-08'));
  expect(await invoices(books, '2006-07')).toMatchObject([{ total: '264.60', settled: '132.30', payable: '10584.00' }]);
  expect(await invoices(books, '2006-08')).toMatchObject([{ settled: '0.00', payable: '10584.00' }]);
  // The bank's statement then shows the same money.
  await books.given(pay('2007-01-11', '10584', 'RUB', 'ref-1'));
  expect(await owed(books)).toEqual({ RUB: '21168.00' });
  await expectSound(books);
});

describe('a load with a reference and no paid', () => {
  test('shows it, and is paid by that payment before any older invoice', async () => {
    const books = await units();
    await books.given(
      load('2006-06-02', 'bgan-50', { paymentRef: 'old' }),
      load('2006-07-02', 'bgan-500'),
      issue('2006-06'),
      issue('2006-07'),
    );
    const [july] = await invoices(books, '2006-07');
    expect([noteOn(july, july.lines[0]), july.payable]).toEqual(['payment ref-1', '32810.40']);
    await books.given(pay('2007-01-11', '32810.40', 'RUB', 'ref-1'));
    expect(await statuses(books)).toEqual(['overdue 10584.00', 'paid 0.00']);
  });

  test('is not demanded again if the payment came first, until that is reversed', async () => {
    const books = await units();
    await books.given(
      rateOn('2006-07-02', '70'),
      load('2006-06-02', 'bgan-50', { paymentRef: 'old' }),
      issue('2006-06'),
    );
    await books.given(pay('2006-07-01', '28809.10', 'RUB', 'ref-1'), load('2006-07-02', 'bgan-500'));
    expect(await statuses(books)).toEqual(['overdue 10584.00']);
    await books.given(issue('2006-07'));
    expect(await invoices(books, '2006-07')).toMatchObject([{ settled: '410.13', payable: '0.00' }]);
    // It was 100 RUB more than the load cost.
    expect(await statuses(books)).toEqual(['overdue 10484.00', 'paid 0.00']);
    await books.given(
      command('reverse-payment', '2007-02-01', { distributor: 'dp-1', payment: 'ref-1', reason: 'bounced' }),
    );
    expect(await statuses(books)).toEqual(['overdue 10584.00', 'overdue 28709.10']);
    await expectSound(books);
  });
});

test('a paid load that is rerated from 410.13 to 300 is owed 110.13 back', async () => {
  const books = await units();
  await books.given(load('2006-07-02', 'bgan-500', { paid: '32810.40' }), issue('2006-07'));
  await publish(books, 'bgan-units', { '410.13': '300' }, true);
  await books.given(issue('2006-08', {}, '2007-01-12'));
  expect(await invoices(books, '2006-08')).toMatchObject([
    { type: 'credit-note', total: '-110.13', settled: '0.00', due: '-110.13', payable: '-8810.40' },
  ]);
  expect(await owed(books)).toEqual({ RUB: '-8810.40' });
  await expectSound(books);
});

test('a payment is counted once through a replacement, a void invoice and a reversal', async () => {
  const books = await units();
  const first = load('2006-07-02', 'bgan-50', { paid: '32810.40' });
  await books.given(first, issue('2006-07'), voiding(1, '2007-01-10'), issue('2006-07'));
  expect(await owed(books)).toEqual({ RUB: '-22226.40' });
  const second = load('2006-07-02', 'bgan-500', { paid: '32810.40', replaces: first.id, reason: 'wrong voucher' });
  expect(await books.send(second)).toEqual([{ id: second.id, status: 'accepted' }]);
  await books.given(issue('2006-08'));
  expect(await owed(books)).toEqual({ RUB: '0.00' });
  await books.given(
    command('reverse-command', '2006-09-01', { account: 'units', command: second.id, reason: 'never sold' }),
    issue('2006-09'),
  );
  expect(await invoices(books, '2006-09')).toMatchObject([{ total: '-410.13', settled: '-410.13', payable: '0.00' }]);
  await expectSound(books);
});
