/** Reads what distributors have been invoiced and have paid. It needs no account and no line. */
import type { Day, Instant } from '../../../../domain/calendar';
import type { IssuedInvoice } from '../../../../domain/invoices/invoice';
import { type Dealings, dealingsOf, standingAt } from '../../../../domain/invoices/receivable';
import type { Amount } from '../../../../domain/money';
import type { ReadAccess, Tables } from '../../../../infra/read-db/read-db';
import type { DISTRIBUTORS } from '../../../../projections/distributors';
import { ADVANCES } from '../../../../projections/invoiced';
import { PAYMENTS } from '../../../../projections/payments';
import { PAID_LOADS } from '../../../../projections/sales';
import { invoiceRows } from './history';

/** One for each currency of payment. */
export async function dealingsWith(db: ReadAccess, distributor: string): Promise<Dealings[]> {
  const invoices = (await invoiceRows(db, distributor)).map(({ summary, at }) => ({
    ...(JSON.parse(summary) as IssuedInvoice),
    at,
  }));
  const payments = (await db.lookup(PAYMENTS, ['distributor'], [[distributor]]))
    .map(({ reversed_at: reversedAt, ...row }) => ({ ...row, reversedAt }))
    .sort((a, b) => a.at - b.at || (a.id < b.id ? -1 : 1));
  const keys = [...new Set(payments.map(({ reference }) => reference))].map((reference) => [distributor, reference]);
  const citations = (await db.lookup(ADVANCES, ['distributor', 'payment'], keys))
    .map(({ number, payment: reference, paid, recorded, currency }) => ({
      number,
      reference,
      paid,
      recorded: recorded === 1,
      currency,
    }))
    .sort((a, b) => a.number - b.number);
  const loads = new Map<string, number>();
  for (const { payment, sign } of await db.lookup(PAID_LOADS, ['distributor', 'payment'], keys))
    loads.set(payment, (loads.get(payment) ?? 0) + sign);
  const loaded = new Set([...loads].flatMap(([reference, standing]) => (standing > 0 ? reference : [])));
  return dealingsOf({ distributor, invoices, payments, citations, loaded });
}

/** In order of distributor and currency. */
export async function* allDealings(db: ReadAccess, only?: string): AsyncGenerator<Dealings> {
  let query = db.query.withTables<Tables<typeof DISTRIBUTORS>>().selectFrom('distributors').select('distributor');
  if (only !== undefined) query = query.where('distributor', '=', only);
  for (const { distributor } of await query.orderBy('distributor').execute())
    yield* await dealingsWith(db, distributor);
}

export interface OverdueInvoice {
  number: number;
  distributor: string;
  dueOn: Day;
  outstanding: Amount;
  currency: string;
}

/** An invoice is overdue from the start of the day after `dueOn`, in UTC. */
export async function overdueInvoices(db: ReadAccess, at: Instant): Promise<OverdueInvoice[]> {
  const overdue: OverdueInvoice[] = [];
  for await (const dealings of allDealings(db)) {
    const { distributor, currency } = dealings;
    for (const [number, { paymentStatus, dueOn, outstanding }] of standingAt(dealings, at).invoices)
      if (paymentStatus === 'overdue') overdue.push({ number, distributor, dueOn, outstanding, currency });
  }
  return overdue.sort((a, b) => a.number - b.number);
}
