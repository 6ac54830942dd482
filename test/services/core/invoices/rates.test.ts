/** Tax, discounts and exchange rates, and what corrections keep of them. */
import { previewPublication } from '../../../../services/core/reports/reprice/rerate-preview';
import { all, command, testLedger } from '../../../support/ledger';
import {
  ADDRESSED,
  amend,
  brief,
  call,
  distributor,
  expectSound,
  invoices,
  issue,
  load,
  open,
  prepaid,
  publicationOf,
  publish,
  rateOn,
  reverse,
  seller,
} from './support';

test("a correction keeps its invoice's exchange rate, and cites its number", async () => {
  const books = await testLedger();
  const option = command('add-option', '2006-07-02', { account: 'units', option: 'static-ip' });
  await books.given(
    distributor(),
    open('units', 'bgan-units'),
    option,
    rateOn('2006-07-31', '100'),
    rateOn('2006-08-01', '100'),
    rateOn('2006-09-01', '80'),
  );
  await books.given(issue('2006-07', {}, '2006-08-01'));
  await books.given(
    command('reverse-command', '2006-08-05', { account: 'units', command: option.id, reason: 'never ordered' }),
  );
  expect(await invoices(books, '2006-08')).toMatchObject([
    { total: '-52.20', exchangeRate: '100', payable: '-5220.00', corrects: [1] },
  ]);

  await books.given(load('2006-08-06', 'bgan-50'), issue('2006-08', {}, '2006-09-01'));
  const [august] = await invoices(books, '2006-08');
  // 132.30 at 80, less 52.20 at 100.
  expect(august).toMatchObject({ total: '80.10', exchangeRate: '80', payable: '5364.00' });
  expect(august.lines[1]).toMatchObject({ amount: '-52.20', corrects: 1, exchangeRate: '100' });
  await expectSound(books);
});

test('details count from their instant and are frozen, and a correction keeps its tax and discount', async () => {
  const books = await testLedger();
  await books.given(
    seller(),
    distributor({ taxRate: '10', discount: '20' }),
    prepaid('a'),
    call('u1', '2006-07-04', 100),
    call('u2', '2006-08-04', 200),
  );
  const changes = { name: 'Renamed', taxRate: '25', discount: '0', paymentDays: 7, ...ADDRESSED };
  await books.given(
    amend('2006-08-15', changes),
    seller({ name: 'New Owner' }, '2006-08-15'),
    issue('2006-07', {}, '2006-08-02'),
  );
  const july = await invoices(books, '2006-07');
  expect(july).toMatchObject([
    {
      name: 'First Distributor',
      seller: { name: 'Orbit Airtime Ltd' },
      dueOn: '2006-09-01',
      discount: '30.00',
      net: '120.00',
      total: '132.00',
    },
  ]);

  await books.given(
    reverse('u1', '2006-08-20'),
    issue('2006-08', {}, '2006-09-02'),
    amend('2006-01-05', { name: 'Backdated' }),
  );
  expect(await invoices(books, '2006-08')).toMatchObject([
    {
      buyer: { name: 'Renamed', ...ADDRESSED },
      seller: { name: 'New Owner' },
      dueOn: '2006-09-09',
      taxes: [
        { rate: '25', discount: '0.00', net: '210.00', tax: '52.50' },
        { rate: '10', discount: '-21.00', net: '-84.00', tax: '-8.40' },
      ],
      total: '170.10',
    },
  ]);
  await books.ledger.rebuild();
  expect(await invoices(books, '2006-07')).toEqual(july);
  await expectSound(books);
});

test.each([
  [{}, /give at least one of/],
  [{ country: 'UK' }, /"country" is not a country/],
  [{ discount: '101' }, /percentage/],
  [{ peppolId: '5790000435975' }, /"peppolId" must be a scheme/],
])('amend-distributor with %j is refused', async (fields, message) => {
  const books = await testLedger();
  expect((await books.send(distributor(), amend('2006-02-01', fields)))[1]).toMatchObject({
    code: 'invalid-command',
    message: expect.stringMatching(message),
  });
});

test('a rerate of the VAT in prices shows the tax in its dry run, and then moves only the tax', async () => {
  const books = await testLedger();
  await books.given(
    distributor(),
    open('units', 'bgan-units'),
    load('2006-07-02', 'bgan-500'),
    rateOn('2007-01-10', '100'),
    issue('2006-07'),
  );
  const change = { 'vatIncluded: 20': 'vatIncluded: 22' };
  let changes: unknown[] = [];
  await previewPublication(
    books.ledger,
    publicationOf('bgan-units', change, true),
    async (_published, found) => void (changes = await all(found)),
  );
  expect(changes).toMatchObject([{ account: 'units', charged: '0.00', tax: '5.60' }]);

  await publish(books, 'bgan-units', change, true);
  await books.given(issue('2006-08', {}, '2007-01-20'));
  expect(await invoices(books, '2006-08')).toMatchObject([
    { vatIncluded: '20', tax: '-68.36', payable: '-41013.00', corrects: [1] },
    { vatIncluded: '22', tax: '73.96', payable: '41013.00', corrects: [1] },
  ]);
  await expectSound(books);
});

test('a qualified invoice gives its tax in yen, rounded once, and a correction keeps that rate', async () => {
  const books = await testLedger();
  expect(await books.answers(seller({ country: 'JP' }))).toEqual(['invalid-command']);
  await books.given(
    seller({ country: 'JP', taxId: 'T1234567890123' }),
    distributor({ taxRate: '10' }),
    prepaid('a'),
    call('u1', '2006-07-04', 1),
  );
  expect(await books.send(issue('2006-07'))).toMatchObject([
    { code: 'no-exchange-rate', message: expect.stringContaining('USD to JPY') },
  ]);
  await books.given(
    rateOn('2007-01-10', '150.5', 'JPY'),
    issue('2006-07'),
    reverse('u1', '2006-08-01'),
    issue('2006-08', {}, '2007-02-01'),
  );
  // 4.605 USD of tax. From the rounded 4.61 it would be 694.
  expect(await invoices(books, '2006-07')).toMatchObject([{ tax: '4.61', taxInYen: '693' }]);
  expect(await invoices(books, '2006-08')).toMatchObject([{ taxInYen: '-16', yenRate: '150.5' }]);
  await expectSound(books);
});

test.each([
  ['the distributor pays for it as it is used', undefined, ['a activation-fee 2006-07 45.00', 'a usage 2006-07 42.00']],
  [
    'unless the operator bears it',
    'operator',
    ['a activation-fee 2006-07 45.00', 'a goodwill 2006-07 -50.00', 'a usage 2006-07 42.00'],
  ],
])('goodwill: %s', async (_what, borneBy, lines) => {
  const books = await testLedger();
  await books.given(
    distributor(),
    open('a', 'bgan-prepay-12m'),
    command('activate', '2006-07-01', { account: 'a', initialBalance: '0' }),
  );
  await books.given(
    command('adjust-balance', '2006-07-02', { account: 'a', amount: '50', reason: 'outage', borneBy }),
    call('u1', '2006-07-04', 40),
    issue('2006-07'),
  );
  expect((await invoices(books, '2006-07')).map(brief)).toEqual([lines]);
  await expectSound(books);
});
