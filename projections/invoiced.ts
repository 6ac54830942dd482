/** What must later invoices know of earlier lines: what their rounding added, and what they counted of each payment? */
import { paymentKey } from '../domain/invoices/charges';
import type { DraftBody } from '../domain/invoices/events';
import {
  type Advance,
  type InvoiceLine,
  type IssuedInvoice,
  isFirstFormat,
  paymentCurrency,
  treatmentKey,
} from '../domain/invoices/invoice';
import { salesOn } from '../domain/invoices/lines';
import { Pricing, ratesOf } from '../domain/invoices/totals';
import { decimal, restOf, toScaled } from '../domain/money';
import type { ReadAccess, Table, Value, WriteAccess } from '../infra/read-db/read-db';
import { PendingRows } from './projection';
import { salesFor } from './sales';

/** `number` is the invoice's. A sheet whose lines all rounded to nothing has none, and takes its claim's first, negated. */
export const ROUNDINGS = {
  name: 'invoiced_roundings',
  columns: {
    distributor: 'text',
    month: 'text',
    account: 'text',
    kind: 'text',
    currency: 'text',
    number: 'integer',
    amount: 'integer',
    rest: 'integer',
  },
  key: ['distributor', 'month', 'account', 'kind', 'currency', 'number'],
  sums: ['amount', 'rest'],
} as const satisfies Table;

/** A row for each advance of each line. `paid` and `worth` are exact decimals, and `currency` is that of `paid`. */
export const ADVANCES = {
  name: 'invoiced_advances',
  columns: {
    distributor: 'text',
    payment: 'text',
    number: 'integer',
    line: 'integer',
    currency: 'text',
    paid: 'text',
    worth: 'text',
    recorded: 'integer',
  },
  key: ['distributor', 'payment', 'number', 'line'],
} as const satisfies Table;

type Counted = Pick<Advance, 'load' | 'reference' | 'paid' | 'worth' | 'recorded'>;

/** The first release recorded no advances: it counted each load's `paid`, as worth the whole load. */
async function firstAdvances(
  db: ReadAccess,
  invoice: IssuedInvoice,
  lines: readonly InvoiceLine[],
): Promise<(line: InvoiceLine) => Counted[]> {
  const salesOf = await salesFor(
    db,
    invoice.distributor,
    lines.filter(({ kind }) => kind === 'voucher'),
  );
  const pricing = new Pricing(invoice, ratesOf(invoice));
  return (line) =>
    salesOn(invoice, line, salesOf).flatMap(({ load, charge, sign }) => {
      if (!load) return [];
      const worth = charge.paid === undefined ? decimal('0') : pricing.totalOf([{ ...line, amount: charge.amount }]);
      const paid = decimal(charge.paid ?? '0')
        .times(sign)
        .toFixed();
      return { load: load.id, reference: load.reference, paid, worth: worth.times(sign).toFixed() };
    });
}

export async function noteInvoiced(
  db: WriteAccess,
  { distributor, treatment, lines }: DraftBody,
  invoices: readonly IssuedInvoice[],
): Promise<void> {
  const invoice = invoices.find((each) => treatmentKey(each) === treatmentKey(treatment));
  const number = invoice?.number ?? -(invoices[0]?.number ?? 0);
  const roundings = new PendingRows(ROUNDINGS);
  for (const { month, account, kind, rounding } of lines) {
    if (rounding === undefined) continue;
    const [amount, rest] = [toScaled(rounding), restOf(rounding)];
    roundings.put({ distributor, month, account, kind, currency: treatment.currency, number, amount, rest });
  }
  await roundings.flush(db);
  if (!invoice) return;

  const advancesOf = isFirstFormat(invoice)
    ? await firstAdvances(db, invoice, lines)
    : ({ advances = [] }: InvoiceLine) => advances;
  const rows = new Map<string, Value[]>();
  for (const line of lines.filter((each) => each.line > 0)) {
    for (const { load, reference, paid, worth, recorded } of advancesOf(line)) {
      const payment = paymentKey(line.account, load, reference);
      const [paidBefore = '0', worthBefore = '0'] = rows.get(`${line.line} ${payment}`)?.slice(5, 7) ?? [];
      const sums = [
        decimal(paid).plus(String(paidBefore)).toFixed(),
        decimal(worth).plus(String(worthBefore)).toFixed(),
      ];
      const key = [distributor, payment, invoice.number, line.line];
      rows.set(`${line.line} ${payment}`, [...key, paymentCurrency(treatment), ...sums, Number(recorded === true)]);
    }
  }
  await db.upsert(ADVANCES, [...rows.values()]);
}
