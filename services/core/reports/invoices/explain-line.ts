/** Explains a line of an invoice or of an estimate: the records that add up to it, each with its arithmetic. */
import type { Invoice, InvoiceLine, InvoiceSummary } from '../../../../domain/invoices/invoice';
import { noteOn, titleOf } from '../../../../domain/invoices/wording';
import type { Ledger } from '../../ledger/ledger';
import { type InvoiceRecord, getInvoice, recordsOf } from './invoices';
import { Explainer, type Explanation } from '../explain/explain';
import { spaced } from '../../../../domain/sentences';

export interface LineExplanation {
  invoice: InvoiceSummary;
  line: InvoiceLine;
  sentences: string[];
  /**
   * Each `amount` is what the line holds of the record. Its explanation also has the corrections made since, which are
   * on later invoices. A charge that an estimate only expects has none.
   */
  records: (InvoiceRecord & { explanation: Explanation | null })[];
  /** The `from` that gives the next records, or null if these are the last. */
  next: number | null;
}

export interface RecordPage {
  from?: number;
  limit?: number;
}

/** Undefined if no such invoice has been issued, or it has no such line. */
export async function explainInvoiceLine(
  ledger: Ledger,
  number: number,
  line: number,
  page?: RecordPage,
): Promise<LineExplanation | undefined> {
  const invoice = await getInvoice(ledger, number);
  const found = invoice?.lines.find((candidate) => candidate.line === line);
  return invoice && found && explainLine(ledger, invoice, found, page);
}

export async function explainLine(
  ledger: Ledger,
  { lines, ...invoice }: Invoice,
  line: InvoiceLine,
  { from, limit = 500 }: RecordPage = {},
): Promise<LineExplanation> {
  const { account, kind, month, amount } = line;
  const explainer = await Explainer.of(ledger, account);
  const records: LineExplanation['records'] = [];
  let next: number | null = null;
  for await (const record of recordsOf(ledger, invoice, line, { from })) {
    const { revision } = record;
    if (revision !== null && records.length >= limit) {
      next = revision;
      break;
    }
    const explanation = revision === null || kind === 'one-off' ? undefined : await explainer?.entry({ revision });
    records.push({ ...record, explanation: explanation ?? null });
  }
  const { currency, vatIncluded, taxRate, distributor } = invoice;
  const note = noteOn(invoice, line);
  const sentences = [
    `${titleOf(invoice)} for ${invoice.month} to ${distributor}, line ${line.line}: ${amount} ${currency} as ${spaced(kind)}${account && ` of account ${account}`} in ${month}${note && ` (${note})`}.`,
    `It is the sum of its records, each rounded by itself${line.rounding ? `, and then rounded by ${line.rounding}` : ''}.`,
    vatIncluded === null
      ? `Tax at ${line.taxRate ?? taxRate}% is added once, on the sum of all lines at that rate.`
      : `It includes VAT at ${vatIncluded}%, which is worked out once, on the sum of all lines.`,
  ];
  return { invoice, line, sentences, records, next };
}
