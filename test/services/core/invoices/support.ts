import { Refusal } from '../../../../domain/refusal';
import { type Invoice, invoicesOf, recordsOf } from '../../../../services/core/reports/invoices/invoices';
import { type TestLedger, all, command } from '../../../support/ledger';

export const distributor = (fields: object = {}) =>
  command('register-distributor', '2006-01-01', { distributor: 'dp-1', name: 'First Distributor', ...fields });

export const open = (account: string, plan: string, fields: object = {}) =>
  command('open-account', '2006-01-02', { account, plan, distributor: 'dp-1', ...fields });

/** A commitment account with 1,000 USD, active from 1 July 2006. Its activation fee is 45. */
export const prepaid = (account: string, fields: object = {}) => [
  open(account, 'bgan-prepay-12m', fields),
  command('activate', '2006-07-01', { account, initialBalance: '1000' }),
];

export const call = (id: string, at: string, minutes: number, account = 'a') =>
  command('rate-usage', at, { id, account, service: 'voice', destination: 'fixed', seconds: minutes * 60 });

export const reverse = (usage: string, at: string, account = 'a') =>
  command('reverse-usage', at, { account, usage, reason: 'sent twice' });

export const issue = (month: string, fields: object = {}, at = '2007-01-10') =>
  command('issue-invoice', at, { distributor: 'dp-1', month, ...fields });

export async function invoices({ ledger }: Pick<TestLedger, 'ledger'>, month: string, of = 'dp-1') {
  const found = await invoicesOf(ledger, of, month);
  if (found instanceof Refusal) throw new Error(found.message);
  return found;
}

export const brief = ({ lines }: Invoice) =>
  lines.map(({ account, kind, month, cause, amount }) =>
    [account, kind, month, cause, amount].filter(Boolean).join(' '),
  );

export const records = async ({ ledger }: TestLedger, invoice: Invoice, line: number) =>
  (await all(recordsOf(ledger, invoice, invoice.lines[line - 1]))).map(
    ({ id, event, amount }) => `${id ?? event} ${amount}`,
  );

/** One account of each family, and both kinds of voucher, with charges in July 2006. */
export const everyFamily = (fields: object = {}) => [
  distributor({ taxRate: '10', ...fields }),
  ...prepaid('a'),
  call('u1', '2006-07-04', 10),
  open('geo', 'bgan-geo'),
  command('activate', '2006-07-01', { account: 'geo' }),
  command('rate-usage', '2006-07-05', { id: 'd1', account: 'geo', service: 'data', bytes: 50 * 2 ** 20 }),
  open('iridium', 'iridium-global', { msisdn: '+79540000001' }),
  command('load-voucher', '2006-07-02', {
    account: 'iridium',
    vouchers: [{ voucher: 'iridium-150', price: '10000.03' }],
  }),
  call('i1', '2006-07-06', 3, 'iridium'),
  open('units', 'bgan-units'),
  command('load-voucher', '2006-07-02', {
    account: 'units',
    vouchers: [{ voucher: 'bgan-50', price: '100' }],
    paymentRef: 'p1',
    paid: '2700',
  }),
  command('load-voucher', '2006-07-03', {
    account: 'units',
    vouchers: [{ voucher: 'bgan-50', price: '77.77' }],
    paymentRef: 'p2',
  }),
  open('pool', 'data-pack'),
  command('buy-pack', '2006-07-10', { account: 'pool', pack: 'softbank-10gb', resource: 'r1' }),
  command('rate-usage', '2006-07-20', {
    id: 'p1',
    account: 'pool',
    service: 'data',
    network: 'softbank',
    bytes: 11 * 2 ** 30,
  }),
];

export const rate = (at = '2007-01-10') =>
  command('set-exchange-rate', at, { from: 'USD', to: 'RUB', rate: '26.4465' });
