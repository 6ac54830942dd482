import { Refusal } from '../../../../domain/refusal';
import { proFormaFor } from '../../../../services/core/reports/invoices/pro-forma';
import { testLedger } from '../../../support/ledger';
import { distributor, invoices, issue, load, open, owed, pay, prepaid, rateOn } from './support';

test('a pro forma records nothing, and its payment settles the load that follows', async () => {
  let today = '2006-07-02';
  const books = await testLedger({ now: () => Date.parse(`${today}T13:00:00Z`) });
  await books.given(distributor({ discount: '10' }), open('units', 'bgan-units'), prepaid('a'));
  const ask = (account: string, ...vouchers: string[]) =>
    proFormaFor(books.ledger, { account, vouchers, reference: 'ref-1' });
  const refusals = [
    await ask('units', 'bgan-50'),
    await ask('units', 'bgan-51'),
    await ask('a', 'bgan-50'),
    await ask('nobody', 'bgan-50'),
  ];
  expect(refusals.map((each) => each instanceof Refusal && each.code)).toEqual([
    'no-exchange-rate',
    'voucher-not-allowed',
    'not-on-plan',
    'unknown-account',
  ]);

  await books.given(rateOn(today, '92.5012'));
  const position = await books.ledger.log.lastPosition();
  expect(await ask('units', 'bgan-500:2')).toMatchObject({
    status: 'pro-forma',
    number: null,
    total: '738.23',
    payable: '68287.16',
    lines: [{ items: [{ description: 'Voucher bgan-500', quantity: '2', unitPrice: '410.13' }] }],
  });
  expect(await books.ledger.log.lastPosition()).toBe(position);

  await books.given(
    pay(today, '68287.16', 'RUB', 'ref-1'),
    load(today, 'bgan-500', { vouchers: [{ voucher: 'bgan-500', count: 2 }] }),
  );
  today = '2006-08-01';
  await books.given(issue('2006-07', {}, today));
  expect((await invoices(books, '2006-07'))[1]).toMatchObject({ total: '738.23', due: '0.00' });
  expect((await owed(books)).RUB).toBe('0.00');
});
