/** What has been invoiced to a distributor, and paid, as the next invoice needs to know it. */
import type { Month } from '../../../../domain/calendar';
import { type EventOf, decodeEvent } from '../../../../domain/events/codec';
import { streamName } from '../../../../domain/events/streams';
import type { PaymentFacts } from '../../../../domain/invoices/advances';
import type { Sale } from '../../../../domain/invoices/charges';
import type { DraftLine } from '../../../../domain/invoices/events';
import { type IssuedInvoice, type Treatment, treatmentKey } from '../../../../domain/invoices/invoice';
import { Issued } from '../../../../domain/invoices/issued';
import { Roundings } from '../../../../domain/invoices/lines';
import { groupBy } from '../../../../domain/invoices/totals';
import { type Amount, fromScaled } from '../../../../domain/money';
import type { ChargeKind } from '../../../../domain/timeline/outcome';
import type { EventLog } from '../../../../infra/log/event-log';
import { pagesOfStream } from '../../../../infra/log/reading';
import type { ReadAccess, RowOf, Tables } from '../../../../infra/read-db/read-db';
import { ADVANCES, ROUNDINGS } from '../../../../projections/invoiced';
import type { INVOICES } from '../../../../projections/invoices';
import { PAYMENTS } from '../../../../projections/payments';
import { PAID_LOADS } from '../../../../projections/sales';

/** A distributor's invoices, and the way to their lines. */
export interface InvoiceHistory {
  issued: Issued;
  draftOf: (invoice: IssuedInvoice) => string;
}

export function invoiceRows(db: ReadAccess, distributor: string): Promise<RowOf<typeof INVOICES>[]> {
  const all = db.query.withTables<Tables<typeof INVOICES>>().selectFrom('invoices').selectAll();
  return all.where('distributor', '=', distributor).orderBy('number').execute();
}

export async function invoiceHistory(db: ReadAccess, distributor: string): Promise<InvoiceHistory> {
  const rows = await invoiceRows(db, distributor);
  const drafts = new Map(rows.map(({ number, draft }) => [number, draft]));
  const issued = new Issued(rows.map(({ summary }) => JSON.parse(summary) as IssuedInvoice));
  return { issued, draftOf: ({ number }) => drafts.get(number) ?? '' };
}

/** With those whose charges cancel out. */
export async function draftedLines(log: EventLog, draft: string, treatment: Treatment): Promise<DraftLine[]> {
  const lines: DraftLine[] = [];
  for await (const page of pagesOfStream(log, streamName('draft', draft))) {
    for (const event of page.map((stored) => decodeEvent(stored) as EventOf<'draft'>))
      if (treatmentKey(event.treatment) === treatmentKey(treatment)) lines.push(...event.lines);
  }
  return lines;
}

export async function roundingsOf(
  db: ReadAccess,
  distributor: string,
  months: readonly Month[],
  issued: Issued,
): Promise<Roundings> {
  const roundings = new Roundings();
  for (const row of await db.lookup(
    ROUNDINGS,
    ['distributor', 'month'],
    months.map((month) => [distributor, month]),
  )) {
    const { account, month, currency, amount, rest, number } = row;
    if (issued.keepsRounding(number))
      roundings.add({ account, month, kind: row.kind as ChargeKind }, currency, fromScaled(amount, currency, rest));
  }
  return roundings;
}

export interface PaidLoad extends NonNullable<Sale['load']> {
  account: string;
  paid: Amount;
  currency: string;
  /** Neither reversed nor replaced. */
  stands: boolean;
}

/** For each payment, the loads that gave `paid` for it, in the order in which they were recorded. */
export async function paidLoads(
  db: ReadAccess,
  distributor: string,
  payments: readonly string[],
): Promise<Map<string, PaidLoad[]>> {
  const rows = await db.lookup(
    PAID_LOADS,
    ['distributor', 'payment'],
    payments.map((key) => [distributor, key]),
  );
  const sales = rows
    .sort((a, b) => a.position - b.position)
    .flatMap(({ payment, account, sale }) => {
      const { load, charge, currency, sign } = JSON.parse(sale) as Sale;
      const { paid, payableIn = currency } = charge;
      return load && paid !== undefined ? { payment, sign, load: { ...load, account, paid, currency: payableIn } } : [];
    });
  const loads = groupBy(sales, ({ payment, load }) => `${payment}\n${load.account}\n${load.id}`).map(([, some]) => {
    const { payment, load } = some[0] as (typeof sales)[number];
    return { payment, load: { ...load, stands: some.reduce((net, { sign }) => net + sign, 0) > 0 } };
  });
  return new Map(groupBy(loads, ({ payment }) => payment).map(([key, some]) => [key, some.map(({ load }) => load)]));
}

/** The facts are the same object each time that they are asked for, so what is counted meanwhile stays in them. */
export async function paymentFacts(
  db: ReadAccess,
  distributor: string,
  payments: readonly string[],
  issued: Issued,
): Promise<(key: string, currency: string) => PaymentFacts> {
  const loads = await paidLoads(db, distributor, payments);
  const advances = await db.lookup(
    ADVANCES,
    ['distributor', 'payment'],
    payments.map((key) => [distributor, key]),
  );
  const counted = new Map(groupBy(advances, ({ payment, currency }) => currency + payment));
  const received = payments.length > 0 ? await db.lookup(PAYMENTS, ['distributor'], [[distributor]]) : [];
  const recorded = new Map(
    received.flatMap((row) => (row.reversed_at === null ? [[row.currency + row.reference, row.amount]] : [])),
  );
  const standing = new Set(issued.standing.map(({ number }) => number));
  const known = new Map<string, PaymentFacts>();
  return (key, currency) => {
    const facts = known.get(currency + key) ?? {
      declared: loads.get(key)?.find((load) => load.stands && load.currency === currency),
      recorded: recorded.get(currency + key),
      counted: (counted.get(currency + key) ?? [])
        .filter(({ number }) => standing.has(number))
        .map(({ paid, worth, recorded }) => ({ paid, worth, recorded: recorded ? (true as const) : undefined })),
    };
    known.set(currency + key, facts);
    return facts;
  };
}
