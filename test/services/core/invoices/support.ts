import { readFileSync } from 'node:fs';
import { Refusal } from '../../../../domain/refusal';
import { parsePlan } from '../../../../infra/files/plan-file';
import { verifyLedger } from '../../../../services/core/audit/verify';
import { publishPlan } from '../../../../services/core/ledger/plans';
import { type Invoice, invoicesOf, recordsOf } from '../../../../services/core/reports/invoices/invoices';
import { listInvoicesWithStanding, listReceivables } from '../../../../services/core/reports/invoices/receivables';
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

export const rateOn = (day: string, value: string, to = 'RUB') =>
  command('set-exchange-rate', day, { from: 'USD', to, rate: value });

/** A load of one BGAN voucher, on the account `units` unless the fields name another. */
export const load = (at: string, voucher: string, fields: object = {}) =>
  command('load-voucher', at, { account: 'units', vouchers: [{ voucher }], paymentRef: 'ref-1', ...fields });

export const pay = (at: string, amount: string, currency: string, reference: string, fields: object = {}) =>
  command('record-payment', at, { distributor: 'dp-1', amount, currency, reference, ...fields });

export const amend = (at: string, fields: object) =>
  command('amend-distributor', at, { distributor: 'dp-1', ...fields });

export const voiding = (number: number, at = '2007-01-11') =>
  command('void-invoice', at, { distributor: 'dp-1', number, reason: 'wrong rate' });

export const seller = (fields: object = {}, at = '2006-01-01') =>
  command('set-seller', at, {
    name: 'Orbit Airtime Ltd',
    address: '1 Harbour Road',
    city: 'Falmouth',
    postcode: 'TR11 3AA',
    country: 'GB',
    taxId: 'GB123456789',
    bankAccount: 'GB33 BUKB 2020 1555 5555 55',
    ...fields,
  });

export const ADDRESSED = { address: '2 Quay Street', city: 'Cork', country: 'IE', taxId: 'IE1234567T' };

/** Publishes a shipped plan with some of its text replaced. With `rerate`, it corrects the plan's whole past. */
export async function publish({ ledger }: TestLedger, plan: string, changes: Record<string, string>, rerate = false) {
  const published = await ledger.exclusively((context) => publishPlan(context, publicationOf(plan, changes, rerate)));
  if (published instanceof Refusal) throw new Error(published.message);
  return published;
}

export function publicationOf(plan: string, changes: Record<string, string>, rerate = false) {
  let text = readFileSync(`domain/plans/${plan}.yaml`, 'utf8');
  for (const [from, to] of Object.entries(changes)) {
    expect(text).toContain(from);
    text = text.replace(from, to);
  }
  return { terms: parsePlan(text, 'plan.yaml').terms, by: 'test', rerate };
}

/** As `{ currency: outstanding }`. A day stands for its end. */
export async function owed({ ledger }: TestLedger, day?: string, distributor = 'dp-1') {
  const asOf = day === undefined ? undefined : Date.parse(`${day}T23:59:59.999Z`);
  const rows = await all(listReceivables(ledger, { distributor, asOf }));
  return Object.fromEntries(rows.map(({ currency, outstanding }) => [currency, outstanding]));
}

export const expectSound = async ({ ledger }: TestLedger) => expect((await verifyLedger(ledger)).faults).toEqual([]);

/** The commitment plan as `own`, in another currency or with other rates. */
export const ownPlan = (books: TestLedger, changes: Record<string, string>) =>
  publish(books, 'bgan-prepay-12m', { 'plan: bgan-prepay-12m': 'plan: own', ...changes });

/** Data at 0.40 a MB, in steps of a KB. */
export const TINY_DATA = { 'minimum: 102400': 'minimum: 0', 'step: 20480': 'step: 1024', 'any: 7.15': 'any: 0.40' };
export const SIX_PLACES = { ...TINY_DATA, 'minimumOn: first-part': 'minimumOn: first-part\n  places: 6' };

export const data = (id: string, at: string, bytes: number, account = 'a') =>
  command('rate-usage', at, { id, account, service: 'data', bytes });

export const statuses = async ({ ledger }: TestLedger) =>
  (await all(listInvoicesWithStanding(ledger))).map(
    ({ paymentStatus, outstanding }) => `${paymentStatus} ${outstanding}`,
  );
