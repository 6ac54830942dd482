/** Invoices: those that have been issued, and estimates of those that have not. None of this writes. */
import { type Month, dayOf } from '../../../../domain/calendar';
import { unknownDistributor } from '../../../../domain/distributor';
import {
  type Invoice,
  type InvoiceLine,
  type IssuedInvoice,
  type Treatment,
  treatmentKey,
} from '../../../../domain/invoices/invoice';
import { shownLines } from '../../../../domain/invoices/lines';
import { estimatesOf } from '../../../../domain/invoices/totals';
import type { Refusal } from '../../../../domain/refusal';
import type { RowOf, Tables } from '../../../../infra/read-db/read-db';
import { DISTRIBUTORS } from '../../../../projections/distributors';
import { INVOICES } from '../../../../projections/invoices';
import type { Ledger } from '../../ledger/ledger';
import { eventsOf } from '../history';
import { monthEndsOf, pendingSheets } from '../../ledger/invoicing/pending';
import { inPages } from '../paging';

export type { Invoice, InvoiceLine, InvoiceSummary, IssuedInvoice } from '../../../../domain/invoices/invoice';
export { type InvoiceRecord, recordsOf } from './records';

export interface InvoiceFilter {
  distributor?: string;
  month?: Month;
  /** Only those with a higher number. */
  after?: number;
}

/** Issued invoices without their lines, by number. */
export async function* listInvoices(ledger: Ledger, filter: InvoiceFilter = {}): AsyncGenerator<IssuedInvoice> {
  let query = (await ledger.current()).query
    .withTables<Tables<typeof INVOICES>>()
    .selectFrom('invoices')
    .select(['number', 'summary']);
  if (filter.distributor !== undefined) query = query.where('distributor', '=', filter.distributor);
  if (filter.month !== undefined) query = query.where('month', '=', filter.month);
  for await (const { summary } of inPages(query, ['number'], { after: [filter.after ?? 0] }))
    yield JSON.parse(summary) as IssuedInvoice;
}

export async function getInvoice(ledger: Ledger, number: number): Promise<Invoice | undefined> {
  const [row] = await (await ledger.current()).lookup(INVOICES, ['number'], [[number]]);
  return row && withLines(ledger, row);
}

/**
 * A distributor's invoices for a month, one for each currency and tax treatment: as issued, or else as they would be if
 * nothing more reached its accounts before the month's end.
 */
export async function invoicesOf(ledger: Ledger, distributor: string, month: Month): Promise<Invoice[] | Refusal> {
  return (await ledger.current()).snapshot(async (db) => {
    const [found] = await db.lookup(DISTRIBUTORS, ['distributor'], [[distributor]]);
    if (!found) return unknownDistributor(distributor);
    const issued = await db.query
      .withTables<Tables<typeof INVOICES>>()
      .selectFrom('invoices')
      .selectAll()
      .where('distributor', '=', distributor)
      .where('month', '=', month)
      .orderBy('number')
      .execute();
    if (issued.length > 0) return Promise.all(issued.map((row) => withLines(ledger, row)));

    const facts = await ledger.facts();
    const { catalog } = facts;
    const ends = await monthEndsOf(db, catalog, distributor, month);
    const sheets = await pendingSheets(db, distributor, month, { catalog, ends });
    const today = dayOf(ledger.now(), 'UTC');
    return estimatesOf(sheets, { distributor, name: found.name, taxRate: found.tax_rate }, month, (from, to) =>
      facts.exchangeRate(from, to, today),
    );
  });
}

async function withLines(ledger: Ledger, { summary, draft }: RowOf<typeof INVOICES>): Promise<Invoice> {
  const invoice = JSON.parse(summary) as IssuedInvoice;
  return { ...invoice, lines: await linesOfDraft(ledger, draft, invoice) };
}

async function linesOfDraft(ledger: Pick<Ledger, 'log'>, draft: string, treatment: Treatment): Promise<InvoiceLine[]> {
  const lines: InvoiceLine[] = [];
  for await (const event of eventsOf(ledger, 'draft', draft))
    if (treatmentKey(event.treatment) === treatmentKey(treatment)) lines.push(...shownLines(event.lines));
  return lines;
}
