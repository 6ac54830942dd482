import { overdueInvoices } from '../../../../services/core/ledger/invoicing/receivables';
import {
  distributorStatements,
  listPayments,
  listReceivables,
} from '../../../../services/core/reports/invoices/receivables';
import { all, command, testLedger } from '../../../support/ledger';
import { call, distributor, expectSound, issue, owed, pay, prepaid, reverse, statuses } from './support';

const undo = (payment: string, at = '2006-09-08') =>
  command('reverse-payment', at, { distributor: 'dp-1', payment, reason: 'bounced' });

/** Invoice 1 is for 150 and due on 15 August. Invoice 2 is for 210 and due on 15 September. */
async function twoInvoices(today = '2006-09-10') {
  const books = await testLedger({ now: () => Date.parse(`${today}T18:00:00Z`) });
  await books.given(
    distributor({ paymentDays: 14 }),
    prepaid('a'),
    call('u1', '2006-07-04', 100),
    issue('2006-07', {}, '2006-08-01'),
  );
  await books.given(call('u2', '2006-08-04', 200), issue('2006-08', {}, '2006-09-01'));
  return books;
}

test('a payment pays the oldest first, or the invoice that it names, and what is over is credit', async () => {
  const books = await twoInvoices();
  expect(await statuses(books)).toEqual(['overdue 150.00', 'unpaid 210.00']);
  await books.given(pay('2006-09-02', '100', 'USD', 'one'), pay('2006-09-03', '10', 'USD', 'two', { invoice: 2 }));
  expect(await statuses(books)).toEqual(['overdue 50.00', 'part-paid 200.00']);
  await books.given(pay('2006-09-04', '260', 'USD', 'three'), pay('2006-09-04', '7', 'EUR', 'four'));
  expect(await statuses(books)).toEqual(['paid 0.00', 'paid 0.00']);
  expect(await owed(books)).toEqual({ EUR: '-7.00', USD: '-10.00' });
  await expectSound(books);
});

test('a reference is one payment until it is reversed, and a slip is refused', async () => {
  const books = await twoInvoices();
  const first = pay('2006-09-02', '150', 'USD', 'one');
  const slips = [
    pay('2006-09-02', '150', 'USD', 'one'),
    pay('2006-09-02', '1', 'USD', 'x', { invoice: 9 }),
    pay('2006-09-02', '1', 'EUR', 'x', { invoice: 1 }),
  ];
  expect(await books.answers(first, first, slips)).toEqual([
    'accepted',
    'duplicate',
    'payment-exists',
    'unknown-invoice',
    'invalid-command',
  ]);
  expect(await books.answers(undo(first.id), undo('one'), undo('none'))).toEqual([
    'accepted',
    'already-reversed',
    'unknown-payment',
  ]);
  expect(await books.answers(pay('2006-09-09', '15', 'USD', 'one'), undo(first.id))).toEqual([
    'accepted',
    'already-reversed',
  ]);
  expect((await all(listPayments(books.ledger))).map(({ status }) => status)).toEqual(['reversed', 'received']);
  const days = ['2006-07-31', '2006-08-31', '2006-09-07', '2006-09-08', '2006-09-09'];
  expect((await Promise.all(days.map((day) => owed(books, day)))).map(({ USD }) => USD)).toEqual([
    undefined,
    '150.00',
    '210.00',
    '360.00',
    '345.00',
  ]);
});

test('what is outstanding ages from the day after it is due', async () => {
  const books = await twoInvoices();
  const at = async (time: string) => (await all(listReceivables(books.ledger, { asOf: Date.parse(time) })))[0];
  expect(await at('2006-08-15T23:59:59Z')).toMatchObject({ overdue: '0.00', ageing: { notDue: '150.00' } });
  expect(await at('2006-09-14T23:59:59Z')).toMatchObject({
    overdue: '150.00',
    ageing: { notDue: '210.00', days1to30: '150.00' },
  });
  expect(await at('2006-11-14T00:00:00Z')).toMatchObject({
    outstanding: '360.00',
    ageing: { days31to60: '210.00', over90: '150.00' },
  });
  const db = await books.ledger.current();
  expect(await overdueInvoices(db, Date.parse('2006-08-15T23:59:59Z'))).toEqual([]);
  expect(await overdueInvoices(db, Date.parse('2006-08-16T00:00:00Z'))).toEqual([
    { number: 1, distributor: 'dp-1', dueOn: '2006-08-15', outstanding: '150.00', currency: 'USD' },
  ]);
});

test('a credit note pays the invoice that it corrects, and the statement comes to what is outstanding', async () => {
  const books = await twoInvoices('2006-10-02');
  await books.given(
    pay('2006-09-02', '40', 'USD', 'one'),
    reverse('u2', '2006-09-05'),
    issue('2006-09', {}, '2006-10-01'),
  );
  expect(await statuses(books)).toEqual(['overdue 110.00', 'paid 0.00', 'credit 0.00']);
  const [statement] = await distributorStatements(books.ledger, 'dp-1', { from: Date.UTC(2006, 8) });
  expect(statement).toMatchObject({ opening: '150.00', closing: '110.00' });
  expect(statement.movements.map(({ description, balance }) => `${description} ${balance}`)).toEqual([
    'Invoice 2 for August 2006 360.00',
    'Payment one 320.00',
    'Credit note 3 for September 2006 110.00',
  ]);
});
