/** One-off charges, void invoices, and the warnings of issuing. */
import { getInvoice } from '../../../../services/core/reports/invoices/invoices';
import { skippedMonths } from '../../../../services/core/ledger/invoicing/pending';
import { crashingLedger } from '../../../support/faulty-store';
import { command, tempFolder, testLedger } from '../../../support/ledger';
import {
  ADDRESSED,
  brief,
  call,
  distributor,
  everyFamily,
  expectSound,
  invoices,
  issue,
  load,
  open,
  owed,
  pay,
  prepaid,
  rate,
  rateOn,
  records,
  seller,
  statuses,
  voiding,
} from './support';

const charge = (at: string, amount: string, reason: string, fields: object = {}) =>
  command('add-charge', at, { distributor: 'dp-1', amount, currency: 'USD', reason, ...fields });

test("one-off fees and credits are invoiced with their reasons, without a discount, and in an account's treatment", async () => {
  const books = await testLedger();
  await books.given(
    distributor({ taxRate: '10', discount: '50' }),
    distributor({ distributor: 'dp-2' }),
    prepaid('a'),
    open('units', 'bgan-units'),
    rate(),
  );
  const fee = charge('2006-07-05', '25', 'SIM delivery', { id: 'fee' });
  await books.given(
    fee,
    charge('2006-07-06', '-5', 'Late delivery', { id: 'credit' }),
    charge('2006-07-06', '12', 'Set-up', { account: 'units' }),
  );
  const wrong = [
    charge('2006-07-06', '0', 'x'),
    charge('2006-07-06', '1', 'x', { account: 'a', distributor: 'dp-2' }),
    charge('2006-07-06', '1', 'x', { distributor: 'dp-9' }),
  ];
  expect(await books.answers(fee, wrong)).toEqual([
    'duplicate',
    'invalid-command',
    'unknown-account',
    'unknown-distributor',
  ]);

  await books.given(issue('2006-07'), charge('2006-07-31', '3', 'Forgotten'), issue('2006-08'));
  const [added, included] = await invoices(books, '2006-07');
  expect(added).toMatchObject({ discount: '22.50', net: '42.50', total: '46.75' });
  expect(added.lines[1].items).toMatchObject([
    { description: 'SIM delivery', amount: '25.00' },
    { description: 'Late delivery', amount: '-5.00' },
  ]);
  expect(await records(books, added, 2)).toEqual(['fee 25.00', 'credit -5.00']);
  expect(included).toMatchObject({ payableIn: 'RUB', total: '12.00', tax: '2.00' });
  expect((await invoices(books, '2006-08')).map(brief)).toEqual([['one-off 2006-07 late-command 3.00']]);
  await expectSound(books);
});

test('an invoice made at 925 RUB instead of 92.5 is voided and issued again, and the rest of its month stands', async () => {
  const books = await testLedger();
  await books.given(
    distributor(),
    prepaid('a'),
    open('units', 'bgan-units'),
    load('2006-07-02', 'bgan-500'),
    rateOn('2007-01-10', '925'),
    issue('2006-07'),
  );
  await books.given(pay('2007-01-10', '37937.03', 'RUB', 'bank-1', { invoice: 2 }), call('late', '2006-07-09', 2));
  const undo = voiding(2);
  expect(await books.send(undo, undo)).toMatchObject([
    { status: 'accepted', numbers: [3] },
    { status: 'duplicate', numbers: [3] },
  ]);
  expect(await getInvoice(books.ledger, 3)).toMatchObject({
    type: 'credit-note',
    voids: 2,
    total: '-410.13',
    payable: '-379370.25',
    lines: [{ amount: '-410.13' }],
  });
  expect(await books.answers(voiding(2), voiding(3), voiding(9), voiding(1, '2007-01-09'))).toEqual([
    'already-voided',
    'not-reversible',
    'unknown-invoice',
    'backdated',
  ]);
  expect(await skippedMonths(await books.ledger.current(), 'dp-1', '2006-08')).toEqual(['2006-07']);
  expect((await invoices(books, '2006-07')).map(({ status }) => status)).toEqual(['issued', 'estimate']);
  await expectSound(books);

  await books.given(rateOn('2007-01-11', '92.5'), issue('2006-07', {}, '2007-01-11'));
  expect(await invoices(books, '2006-07')).toMatchObject([
    { number: 1 },
    { number: 4, replaces: 2, payable: '37937.03' },
  ]);
  expect(await statuses(books)).toEqual(['overdue 45.00', 'void 0.00', 'credit 0.00', 'paid 0.00']);
  expect(await owed(books)).toEqual({ RUB: '0.00', USD: '45.00' });
  expect(await books.answers(issue('2006-07'))).toEqual(['already-issued']);
  expect((await invoices(books, '2006-08')).map(brief)).toEqual([['a usage 2006-07 late-usage 2.10']]);
  await expectSound(books);
});

test('a month that is issued again takes what came since, but not what a later invoice has taken', async () => {
  const books = await testLedger();
  await books.given(
    distributor(),
    prepaid('a'),
    call('u1', '2006-07-04', 10),
    issue('2006-07'),
    call('taken', '2006-07-05', 2),
    issue('2006-08'),
  );
  await books.given(
    voiding(1),
    call('since', '2006-07-06', 1),
    call('sep', '2006-09-06', 1),
    issue('2006-09'),
    issue('2006-07'),
  );
  expect((await invoices(books, '2006-09')).map(brief)).toEqual([['a usage 2006-09 1.05']]);
  expect(await records(books, (await invoices(books, '2006-07'))[0], 2)).toEqual(['u1 10.50', 'since 1.05']);
  expect(await records(books, (await getInvoice(books.ledger, 3))!, 2)).toEqual(['u1 -10.50']);
  await expectSound(books);
});

test('voiding an invoice warns of the corrections that have kept its rates', async () => {
  const books = await testLedger();
  await books.given(distributor(), prepaid('a'), issue('2006-07'), call('late', '2006-07-05', 2), issue('2006-08'));
  const [first, second] = await books.send(voiding(1), voiding(2));
  expect(first.warnings).toEqual([{ code: 'corrections-stand', message: expect.stringContaining('on number 2 ') }]);
  expect([second.status, second.warnings]).toEqual(['accepted', undefined]);
});

test('a crash after a credit note is numbered is finished, and leaves one', async () => {
  const db = tempFolder();
  const crashing = await crashingLedger(db);
  await crashing.given(distributor(), prepaid('a'), issue('2006-07'));
  const undo = voiding(1);
  crashing.crashBefore(({ stream }) => stream.startsWith('distributor-'));
  await expect(crashing.send(undo)).rejects.toThrow('crash');
  const next = await testLedger({ db });
  expect(await next.send(undo)).toMatchObject([{ status: 'duplicate', numbers: [2] }]);
  await expectSound(next);
});

describe('issuing warns', () => {
  const warningsOf = async (...commands: unknown[]) => (await (await testLedger()).send(...commands)).at(-1)!.warnings;
  const known = [seller(), distributor(ADDRESSED), prepaid('a')].flat();

  test('of nothing when all is in order', async () =>
    expect(await warningsOf(known, issue('2006-07'))).toBeUndefined());

  test('of a missing party', async () => {
    expect(await warningsOf(distributor({ country: 'IE' }), prepaid('a'), issue('2006-07'))).toEqual([
      { code: 'missing-party', message: expect.stringContaining('set-seller') },
      { code: 'missing-party', message: 'distributor "dp-1" has no address: use amend-distributor' },
    ]);
  });

  test('of a number that is dated before the last', async () => {
    expect(
      await warningsOf(known, call('u', '2006-08-01', 1), issue('2006-07'), issue('2006-08', {}, '2006-09-05')),
    ).toEqual([
      {
        code: 'dated-out-of-order',
        message: 'number 2 is dated 2006-09-05, before number 1, which is dated 2007-01-10',
      },
    ]);
  });

  test("of that month's usage in suspense, unless it is another distributor's", async () => {
    const books = await testLedger();
    await books.given(known, distributor({ distributor: 'dp-2' }), prepaid('b', { distributor: 'dp-2' }));
    const stream = (account: string, at: string) =>
      command('rate-usage', at, { account, service: 'streaming', tier: '64', seconds: 60 });
    await books.send(
      stream('a', '2006-07-04'),
      stream('a', '2006-08-04'),
      stream('b', '2006-07-04'),
      stream('typo', '2006-07-04'),
    );
    expect((await books.send(issue('2006-07')))[0].warnings).toEqual([
      {
        code: 'usage-in-suspense',
        message: expect.stringContaining('1 record of its accounts, and 1 record of no known account'),
      },
    ]);
  });
});

test('lines say what was sold, and a subscription has the records inside its allowance', async () => {
  const books = await testLedger();
  await books.given(
    everyFamily(),
    rate(),
    open('plan', 'bgan-12m'),
    command('activate', '2006-07-01', { account: 'plan' }),
  );
  await books.given(
    command('add-option', '2006-07-02', { account: 'plan', option: 'static-ip' }),
    call('inside', '2006-07-04', 2, 'plan'),
  );
  await books.given(command('buy-pack', '2006-07-21', { account: 'pool', pack: 'kddi-10gb', resource: 'r2' }));
  await books.given(
    load('2006-07-05', 'bgan-50', { vouchers: [{ voucher: 'bgan-50', count: 3 }] }),
    issue('2006-07'),
    call('too-late', '2006-07-05', 1, 'plan'),
  );
  const issued = await invoices(books, '2006-07');
  const items = issued.flatMap(({ lines }) => lines.flatMap((line) => line.items!));
  expect(
    items.map(({ description, quantity, unit, unitPrice }) =>
      [description, quantity, unit, unitPrice].filter(Boolean).join(' | '),
    ),
  ).toEqual(
    expect.arrayContaining([
      'Excess on softbank | 3997 | MB | 6',
      'Pack softbank-10gb, r1, 22 of 31 days | 1 | 2838',
      expect.stringMatching(/^Pack kddi-10gb, r2, 11 of 31 days/),
      'Voucher bgan-50 | 3 | 132.30',
      'Voucher bgan-50 | 1 | 77.77',
      'Option static-ip | 1 | month | 51.33',
      'Subscription bgan-geo | 1 | month | 35.00',
    ]),
  );
  const { line, amount } = issued[2].lines.find(({ account, kind }) => account === 'plan' && kind === 'subscription')!;
  expect(await records(books, issued[2], line)).toEqual(['inside 0.00', `segment-ended ${amount}`]);
});
