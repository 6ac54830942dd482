/** Invoices: those that have been issued, and estimates of those that have not. None of this writes. */
import type { Month } from '../../../../domain/calendar';
import { unknownDistributor } from '../../../../domain/distributor';
import { occasionOf, voidingLine } from '../../../../domain/invoices/drafting';
import type { Invoice, IssuedInvoice } from '../../../../domain/invoices/invoice';
import { shownLines, withItems } from '../../../../domain/invoices/lines';
import { Refusal, type Warning } from '../../../../domain/refusal';
import type { EventLog } from '../../../../infra/log/event-log';
import type { ReadAccess, Tables } from '../../../../infra/read-db/read-db';
import { DISTRIBUTORS, changesOf } from '../../../../projections/distributors';
import { INVOICES } from '../../../../projections/invoices';
import { salesFor } from '../../../../projections/sales';
import { draftedLines, invoiceHistory } from '../../ledger/invoicing/history';
import { alreadyIssued, refuseRunning, refuseUnpayable } from '../../ledger/invoicing/issuing';
import { monthEndsOf, pendingInvoices } from '../../ledger/invoicing/pending';
import { issuingWarnings } from '../../ledger/invoicing/warnings';
import type { Ledger } from '../../ledger/ledger';
import { listDistributors } from '../distributors';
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
  const db = await ledger.current();
  const [row] = await db.lookup(INVOICES, ['number'], [[number]]);
  return row && withLines(db, ledger.log, JSON.parse(row.summary) as IssuedInvoice, row.draft);
}

async function withLines(db: ReadAccess, log: EventLog, invoice: IssuedInvoice, draft: string): Promise<Invoice> {
  const drafted = shownLines(await draftedLines(log, draft, invoice));
  const salesOf = await salesFor(db, invoice.distributor, drafted);
  const lines = drafted.map((line) => withItems(invoice, line, salesOf));
  return { ...invoice, lines: invoice.voids === undefined ? lines : lines.map(voidingLine) };
}

/** What `issue-invoice` would do now for one distributor. */
export interface IssuePreview {
  distributor: string;
  month: Month;
  estimates: Invoice[];
  refusal: Refusal | undefined;
  warnings: Warning[];
}

async function monthOf(
  ledger: Ledger,
  distributor: string,
  month: Month,
  at: number,
): Promise<(IssuePreview & { issued: () => Promise<Invoice[]> }) | Refusal> {
  const current = await ledger.current();
  return current.snapshot(async (db) => {
    const [found] = await db.lookup(DISTRIBUTORS, ['distributor'], [[distributor]]);
    if (!found) return unknownDistributor(distributor);
    const history = await invoiceHistory(db, distributor);
    const standing = history.issued.standing.filter((invoice) => invoice.month === month);
    const issued = (): Promise<Invoice[]> =>
      Promise.all(standing.map((invoice) => withLines(current, ledger.log, invoice, history.draftOf(invoice))));
    const named = { distributor, month, issued };
    if (!history.issued.mayIssue(month))
      return { ...named, estimates: [], warnings: [], refusal: alreadyIssued(history.issued, distributor, month) };

    const facts = await ledger.facts();
    const [{ catalog }, occasion] = [facts, occasionOf(facts, changesOf(found), at)];
    const ends = await monthEndsOf(db, catalog, distributor, month);
    const { invoices } = await pendingInvoices(db, ledger.log, {
      month,
      occasion,
      history,
      closing: { catalog, ends },
    });
    const refusal =
      refuseRunning({ command: named, at }, ledger.now(), ends) ?? refuseUnpayable(named, invoices, occasion.day);
    return { ...named, estimates: invoices, refusal, warnings: await issuingWarnings(db, month, occasion, ends) };
  });
}

/**
 * A distributor's invoices for a month, one for each currency and tax treatment: as issued, or else as they would be if
 * nothing more reached its accounts before the month's end. Void ones are left out.
 */
export async function invoicesOf(ledger: Ledger, distributor: string, month: Month): Promise<Invoice[] | Refusal> {
  const found = await monthOf(ledger, distributor, month, ledger.now());
  return found instanceof Refusal ? found : [...(await found.issued()), ...found.estimates];
}

/** For each distributor in turn. */
export async function* previewMonth(ledger: Ledger, month: Month, at = ledger.now()): AsyncGenerator<IssuePreview> {
  for (const { distributor } of await listDistributors(ledger)) {
    const found = await monthOf(ledger, distributor, month, at);
    if (found instanceof Refusal) continue;
    const { issued, ...preview } = found;
    yield preview;
  }
}
