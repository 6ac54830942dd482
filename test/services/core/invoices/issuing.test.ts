import { getInvoice, listInvoices } from '../../../../services/core/reports/invoices/invoices';
import { skippedMonths } from '../../../../services/core/ledger/invoicing/pending';
import { all, command, testLedger } from '../../../support/ledger';
import { brief, call, distributor, everyFamily, invoices, issue, open, prepaid, rate, records } from './support';

describe('a month with every family', () => {
  test('has one invoice for each currency and tax treatment', async () => {
    const books = await testLedger();
    await books.given(everyFamily(), rate());
    expect(await books.send(issue('2006-07'))).toMatchObject([{ status: 'accepted', numbers: [1, 2, 3, 4] }]);
    const issued = await invoices(books, '2006-07');
    expect(issued).toMatchObject([
      { number: 1, currency: 'JPY', net: '26820', taxRate: '10', tax: '2682', total: '29502', payable: null },
      { number: 2, currency: 'RUB', net: '8333.36', taxRate: '20', tax: '1666.67', total: '10000.03' },
      { number: 3, currency: 'USD', net: '307.50', tax: '30.75', total: '338.25', status: 'issued' },
      // At 26.4465, the 2,700 RUB that were paid are worth 102.09.
      { number: 4, net: '148.14', tax: '29.63', total: '177.77', settled: '102.09', due: '75.68', payable: '2001.47' },
    ]);
    expect(brief(issued[2])).toEqual([
      'a activation-fee 2006-07 45.00',
      'a usage 2006-07 10.50',
      'geo activation-fee 2006-07 42.00',
      'geo subscription 2006-07 35.00',
      'geo usage 2006-07 175.00',
    ]);
    expect(issued[3].lines.map(({ paid }) => paid)).toEqual([null, '2700.00']);
    expect(await records(books, issued[2], 4)).toEqual(['segment-ended 35.00']);
    expect(await getInvoice(books.ledger, 3)).toEqual(issued[2]);
    expect((await all(listInvoices(books.ledger, { after: 2 }))).map(({ number }) => number)).toEqual([3, 4]);
  });

  test('is estimated as it will be issued, without a write', async () => {
    const books = await testLedger();
    await books.given(everyFamily(), rate());
    const position = await books.ledger.log.lastPosition();
    const estimates = await invoices(books, '2006-07');
    expect(estimates[3]).toMatchObject({ status: 'estimate', number: null, issuedOn: null, payable: null });
    expect(await records(books, estimates[0], 1)).toEqual(['month-ended 23982']);
    expect(await books.ledger.log.lastPosition()).toBe(position);
    await books.given(issue('2006-07'));
    const issued = await invoices(books, '2006-07');
    expect(issued.map(brief)).toEqual(estimates.map(brief));
    expect(issued.map(({ total }) => total)).toEqual(estimates.map(({ total }) => total));
  });

  test('is refused without the rate of the day, which uses no number, no id, and closes no account', async () => {
    const books = await testLedger();
    await books.given(everyFamily(), rate('2007-01-09'));
    const [position, issuing] = [await books.ledger.log.lastPosition(), issue('2006-07')];
    expect(await books.send(issuing)).toMatchObject([
      { code: 'no-exchange-rate', message: expect.stringContaining('no USD to RUB rate for 2007-01-10') },
    ]);
    expect(await books.ledger.log.lastPosition()).toBe(position);
    expect((await books.send(rate(), issuing))[1].numbers).toEqual([1, 2, 3, 4]);
  });
});

test('tax is worked out once, on the total', async () => {
  const books = await testLedger();
  const accounts = ['x', 'y', 'z'];
  await books.given(
    distributor(),
    accounts.flatMap((account) => [
      open(account, 'bgan-units'),
      command('load-voucher', '2006-07-02', {
        account,
        vouchers: [{ voucher: 'bgan-50', price: '10.03' }],
        paymentRef: account,
        paid: '265.26',
      }),
    ]),
    // All is settled at the rate of the loads' day, so the day of issue needs none.
    rate('2006-07-02'),
    issue('2006-07'),
  );
  // Line by line it would be 3 × 1.67.
  expect(await invoices(books, '2006-07')).toMatchObject([{ tax: '5.02', total: '30.09', payable: '0.00' }]);
});

test('a repeat is a duplicate with the same numbers, and the id is unique within its distributor', async () => {
  const books = await testLedger();
  await books.given(distributor({ id: 'taken' }), prepaid('a'));
  await books.given(distributor({ distributor: 'dp-2' }), prepaid('b', { distributor: 'dp-2' }));
  const first = issue('2006-07', { id: 'july' });
  const results = await books.send(
    issue('2006-07', { id: 'taken' }),
    first,
    first,
    issue('2006-08', { id: 'july' }),
    issue('2006-07'),
    issue('2006-07', { id: 'july', distributor: 'dp-2' }),
    issue('2006-07', { distributor: 'dp-9' }),
  );
  expect(results.map(({ status, code, numbers }) => `${code ?? status} ${numbers ?? ''}`.trim())).toEqual([
    'id-conflict',
    'accepted 1',
    'duplicate 1',
    'id-conflict',
    'already-issued',
    'accepted 2',
    'unknown-distributor',
  ]);
});

describe("a month's end", () => {
  const pool = [
    open('pool', 'data-pack'),
    command('buy-pack', '2006-07-01', { account: 'pool', pack: 'softbank-10gb', resource: 'r' }),
  ];

  test('is midnight in Tokyo for a distributor of pools', async () => {
    const books = await testLedger();
    await books.given(distributor(), pool);
    const attempts = ['2006-07-31T14:59:59.999Z', '2006-07-31T15:00:00Z'].map((at) => issue('2006-07', {}, at));
    expect(await books.answers(attempts)).toEqual(['month-running', 'accepted']);
    expect((await invoices(books, '2006-07')).map(brief)).toEqual([['pool pack 2006-07 4000']]);
  });

  test('must have come for every account, and by the wall clock too', async () => {
    let now = Date.parse('2006-07-31T20:00:00Z');
    const books = await testLedger({ now: () => now });
    await books.given(distributor(), pool, prepaid('a'));
    const issuing = issue('2006-07', {}, '2006-08-01T00:00:00Z');
    expect(await books.answers(issue('2006-07', { at: undefined }), issuing)).toEqual([
      'month-running',
      'month-running',
    ]);
    now = Date.parse('2006-08-01T00:00:00Z');
    await books.given(issuing);
  });

  test("closes that distributor's accounts only, and no further", async () => {
    const books = await testLedger();
    await books.given(distributor(), distributor({ distributor: 'dp-2' }));
    await books.given(open('mine', 'bgan-geo'), open('theirs', 'bgan-geo', { distributor: 'dp-2' }));
    await books.given(['mine', 'theirs'].map((account) => command('activate', '2006-07-01', { account })));
    await books.given(issue('2006-07'));
    const subscriptions = Object.keys(await books.charges()).filter((key) => key.includes('subscription'));
    expect(subscriptions).toEqual(['mine subscription 2006-07']);
  });
});

test('a month that is skipped keeps its charges, and a month without any stays open', async () => {
  const books = await testLedger();
  await books.given(distributor(), prepaid('a'), call('sep', '2006-09-05', 2));
  expect(await books.answers(issue('2006-08'), issue('2006-09'))).toEqual(['nothing-to-invoice', 'accepted']);
  expect((await invoices(books, '2006-09')).map(brief)).toEqual([['a usage 2006-09 2.10']]);

  await books.given(call('aug', '2006-08-05', 1), call('sep-late', '2006-09-06', 3));
  expect(await skippedMonths(await books.ledger.current(), 'dp-1', '2006-10')).toEqual(['2006-07', '2006-08']);
  await books.given(issue('2006-08'), issue('2006-07'), issue('2006-10'));
  const months = await Promise.all(['2006-07', '2006-08', '2006-10'].map((month) => invoices(books, month)));
  expect(months.flat().map(brief)).toEqual([
    ['a activation-fee 2006-07 45.00'],
    ['a usage 2006-08 1.05'],
    ['a usage 2006-09 late-usage 3.15'],
  ]);
});
