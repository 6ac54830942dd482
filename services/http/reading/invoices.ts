/** Invoices as the API names them. An estimate has no number, so each invoice has an `id`. */
import type { Month } from '../../../domain/calendar';
import type { Standing } from '../../../domain/invoices/receivable';
import { Refusal, type Warning } from '../../../domain/refusal';
import type { Ledger } from '../../core/ledger/ledger';
import {
  type Invoice,
  type InvoiceRecord,
  type InvoiceSummary,
  getInvoice,
  invoicesOf,
  previewMonth,
  recordsOf,
} from '../../core/reports/invoices/invoices';
import { invoicesCsv } from '../../core/reports/invoices/csv';
import { distributorFigures } from '../../core/reports/invoices/figures';
import { monthEndReport } from '../../core/reports/invoices/month-end';
import {
  distributorStatements,
  listInvoicesWithStanding,
  listPayments,
  listReceivables,
} from '../../core/reports/invoices/receivables';
import { distributorStatementFile } from '../../core/reports/invoices/statement-files';
import { invoiceUbl } from '../../core/reports/invoices/ubl';

export interface InvoiceName {
  distributor: string;
  /** An invoice's id, or a month for all of that month's. */
  invoice: string;
}

type Named<T> = T & { id: string };

async function listed<T>(items: AsyncIterable<T>): Promise<T[]> {
  const list: T[] = [];
  for await (const item of items) list.push(item);
  return list;
}

const treatmentId = ({ month, currency, vatIncluded, payableIn }: InvoiceSummary): string =>
  [month, currency, vatIncluded, payableIn].filter((part) => part !== null).join('_');

const named = <T extends InvoiceSummary>(invoice: T): Named<T> => ({
  id: String(invoice.number ?? treatmentId(invoice)),
  ...invoice,
});

/** An estimate's id goes on to name the invoice that was issued in its place. */
async function find(ledger: Ledger, { distributor, invoice: id }: InvoiceName): Promise<Invoice[]> {
  if (/^\d+$/.test(id)) {
    const invoice = await getInvoice(ledger, Number(id));
    return invoice?.distributor === distributor ? [invoice] : [];
  }
  const found = await invoicesOf(ledger, distributor, id.slice(0, 7));
  return Array.isArray(found) ? found.filter((invoice) => id === invoice.month || id === treatmentId(invoice)) : [];
}

/** A month's, issued, void or estimated; without a month, every issued one. */
export async function invoiceSummaries(
  ledger: Ledger,
  distributor: string,
  month?: Month,
): Promise<(Named<InvoiceSummary> & Partial<Standing>)[]> {
  const issued = (await listed(listInvoicesWithStanding(ledger, { distributor, month }))).map(named);
  const found = month === undefined ? [] : await find(ledger, { distributor, invoice: month });
  return [
    ...issued,
    ...found.filter(({ status }) => status === 'estimate').map(({ lines, ...summary }) => named(summary)),
  ];
}

interface NamedPreview {
  distributor: string;
  month: Month;
  estimates: Named<InvoiceSummary>[];
  refusal: Warning | null;
  warnings: Warning[];
}

async function issuePreviews(ledger: Ledger, month: Month): Promise<NamedPreview[]> {
  const previews: NamedPreview[] = [];
  for await (const { estimates, refusal, ...preview } of previewMonth(ledger, month))
    previews.push({
      ...preview,
      estimates: estimates.map(({ lines, ...summary }) => named(summary)),
      refusal: refusal ? { ...refusal } : null,
    });
  return previews;
}

/** Undefined if there is no such invoice. */
async function ublOf(ledger: Ledger, name: InvoiceName): Promise<{ text: string } | { problem: string } | undefined> {
  const [invoice] = await find(ledger, name);
  const text = invoice && (await invoiceUbl(ledger, invoice));
  return text instanceof Refusal ? { problem: text.message } : text === undefined ? undefined : { text };
}

/** With its lines after line `after`, and one more than `limit` of them if there are more. */
export async function invoicePage(
  ledger: Ledger,
  name: InvoiceName,
  { account, after, limit }: { account?: string; after: number; limit: number },
): Promise<Named<Invoice> | undefined> {
  const [invoice] = await find(ledger, name);
  if (!invoice) return undefined;
  const lines = invoice.lines.filter((line) => line.line > after && line.account === (account ?? line.account));
  return named({ ...invoice, lines: lines.slice(0, limit + 1) });
}

/** A page ends only at a recorded event, so the few charges that an estimate expects come together, on the last. */
export async function recordsPage(
  ledger: Ledger,
  name: InvoiceName & { line: number },
  { from, limit }: { from: number; limit: number },
): Promise<{ rows: InvoiceRecord[]; next: number[] | undefined } | undefined> {
  const [invoice] = await find(ledger, name);
  const line = invoice?.lines.find((each) => each.line === name.line);
  if (!invoice || !line) return undefined;
  const rows: InvoiceRecord[] = [];
  for await (const record of recordsOf(ledger, invoice, line, { from })) {
    const isAfterRecorded = rows.at(-1)?.revision !== null;
    if (rows.length >= limit && isAfterRecorded) return { rows, next: [record.revision ?? Number.MAX_SAFE_INTEGER] };
    rows.push(record);
  }
  return { rows, next: undefined };
}

/** Gives nothing if there is no such invoice. */
export async function* invoiceFile(
  ledger: Ledger,
  name: InvoiceName,
  { format, detail }: { format: string; detail?: boolean },
): AsyncGenerator<string | Uint8Array> {
  const invoices = await find(ledger, name);
  if (invoices.length === 0) return;
  if (format === 'csv') yield* invoicesCsv(ledger, invoices, { detail });
  else yield* (await import('../../core/reports/invoices/pdf.js')).invoicesPdf(ledger, invoices, { detail });
}

async function* proFormaFile(ledger: Ledger, invoice: Invoice): AsyncGenerator<Uint8Array> {
  yield* (await import('../../core/reports/invoices/pdf.js')).invoicesPdf(ledger, [invoice]);
}

export const BILLING_ANSWERS = {
  invoiceSummaries,
  invoicePage,
  recordsPage,
  ublOf,
  issuePreviews,
  distributorFigures,
  distributorStatements,
  monthEndReport,
  receivables: (ledger: Ledger, scope: Parameters<typeof listReceivables>[1]) => listed(listReceivables(ledger, scope)),
  payments: (ledger: Ledger, scope: { distributor?: string }) => listed(listPayments(ledger, scope)),
};

export const BILLING_STREAMS = { invoiceFile, proFormaFile, distributorStatementFile };
