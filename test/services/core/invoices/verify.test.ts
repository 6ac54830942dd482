import { testLedger } from '../../../support/ledger';
import { forge, verify } from '../audit/tampering';
import { amend, call, everyFamily, issue, rate, seller, voiding } from './support';

const claim = (events: any[], index = 0) => events.filter(({ type }) => type === 'invoices-numbered')[index];
const paidLine = (events: any[]) => events.flatMap(({ lines = [] }) => lines).find(({ paid }) => paid !== null);
const usageLine = (events: any[], cause: string | null = null) =>
  events.flatMap(({ lines = [] }) => lines).find((line) => line.kind === 'usage' && line.cause === cause);

/** Moves an invoice at 10% tax by whole dollars, so that its totals still add up. */
function shift(invoice: any, dollars: number) {
  for (const [name, share] of Object.entries({ net: 1, tax: 0.1, total: 1.1, due: 1.1 }))
    invoice[name] = (Number(invoice[name]) + dollars * share).toFixed(2);
}

test.each<[string, (events: any[]) => unknown, string, RegExp]>([
  ['a gap in the numbers', (events) => void (claim(events, 1).invoices[0].number = 7), 'invoices', /7 where 5 is next/],
  [
    'a total',
    (events) => void (claim(events).invoices[2].total = '338.24'),
    'invoices',
    /338.24 for "total" of invoice 3/,
  ],
  [
    'a name',
    (events) => void (claim(events).invoices[2].name = 'Another'),
    'invoices',
    /Another for "name" of invoice 3/,
  ],
  ['a date', (events) => void (claim(events).invoices[2].issuedOn = '2007-01-09'), 'invoices', /"issuedOn"/],
  ['a due date', (events) => void (claim(events).invoices[2].dueOn = '2008-01-01'), 'invoices', /"dueOn"/],
  ['a bank account', (events) => void (claim(events).invoices[2].seller.bankAccount = 'GB00'), 'invoices', /"seller"/],
  [
    'a date, with the instant of its claim',
    (events) => {
      const [forged, at] = [claim(events, 1), '2007-01-09T12:00:00.000Z'];
      [forged.at, forged.completion.at] = [at, at];
      for (const invoice of forged.invoices) Object.assign(invoice, { issuedOn: '2007-01-09', dueOn: '2007-02-08' });
    },
    'distributor',
    /numbers 5,6, which the register does not show/,
  ],
  [
    "a void invoice's credit note",
    (events) => void (claim(events, 2).invoices[0].total = '-1.00'),
    'invoices',
    /-1.00 for "total" of invoice 7/,
  ],
  [
    'what a payment settles',
    (events) => void (paidLine(events).advances[0].worth = '177.77'),
    'draft',
    /settles 177.77 by payment "p1", which is worth 102.09/,
  ],
  [
    "a correction's rate",
    (events) => void (usageLine(events, 'late-usage').taxRate = '0'),
    'invoices',
    /other rates than those of the invoice that it corrects/,
  ],
  ['a tax rate', (events) => void (claim(events).invoices[2].taxRate = '0'), 'invoices', /"taxRate"/],
  [
    'an exchange rate',
    (events) => void Object.assign(claim(events).invoices[3], { exchangeRate: '30', payable: '2333.10' }),
    'invoices',
    /at 30, which was never the rate/,
  ],
  [
    'a line, with the totals to match',
    (events) => {
      usageLine(events).amount = '11.50';
      shift(claim(events).invoices[2], 1);
    },
    'draft',
    /11.50 for usage of account "a" in 2006-07, where its records come to 10.5/,
  ],
  [
    'a record that is invoiced again',
    (events) => {
      const line = usageLine(events, 'late-usage');
      Object.assign(line, { amount: '12.60', revisions: [0, line.revisions[1]] });
      shift(claim(events, 1).invoices[1], 10.5);
    },
    'draft',
    /to 23.10, where its charges give 12.60/,
  ],
  [
    'a register without its end',
    (events) => events.filter((event) => event !== claim(events, 2)),
    'distributor',
    /numbers 7, which the register does not show/,
  ],
])('verify finds %s, though every hash has been made anew', async (_what, change, stream, message) => {
  const books = await testLedger();
  await books.given(seller(), everyFamily(), rate(), issue('2006-07'), call('late', '2006-07-09', 2), issue('2006-08'));
  await books.given(voiding(2), amend('2007-01-12', { name: 'Another' }));
  await books.close();
  forge(books.db, change);
  const { ok, faults } = await verify(books.db);
  expect(ok).toBe(false);
  expect(faults[0]).toMatchObject({
    check: 'invoices',
    stream: expect.stringMatching(`^${stream}-`),
    message: expect.stringMatching(message),
  });
});
