/** An invoice in a terminal, or as a line of JSON. */
import { type Invoice, type InvoiceLine, paymentCurrency } from '../../domain/invoices/invoice';
import { monthName, noteOn, remarksOn, soldOn, titleOf, totalRowsOf } from '../../domain/invoices/wording';
import type { Ledger } from '../core/ledger/ledger';
import { type InvoiceRecord, recordsOf } from '../core/reports/invoices/invoices';
import { standingsOf } from '../core/reports/invoices/receivables';
import { fail } from './context';
import { type Column, type Output, column, printable, shortTime } from './output';
import { writeOut } from './output-file';

const RECORD_COLUMNS: Column<InvoiceRecord>[] = [
  column('line', 'line', 'figure'),
  column('account', 'account'),
  column('event', 'revision', 'figure'),
  column('at (UTC)', ({ at }) => shortTime(at)),
  column('id', 'id'),
  column('amount', 'amount', 'figure'),
  column('description', 'description'),
];

export async function printRecords(ledger: Ledger, out: Output, invoice: Invoice, number: number): Promise<void> {
  const line = invoice.lines[number - 1];
  if (line) await out.table(recordsOf(ledger, invoice, line), RECORD_COLUMNS);
  else fail(`there is no line ${number}: the lines are 1 to ${invoice.lines.length}`);
}

export async function printInvoice(ledger: Ledger, out: Output, invoice: Invoice, detail = false): Promise<void> {
  if (out.json) return detail ? writeOut(out, undefined, jsonWithRecords(ledger, invoice)) : out.record(invoice);
  const { name, distributor, month, issuedOn, currency, number } = invoice;
  const issued = issuedOn === null ? '' : `, issued ${issuedOn}`;
  await out.lines([printable(`${titleOf(invoice)}: ${name} (${distributor}), ${monthName(month)}${issued}`), '']);
  await out.table<InvoiceLine>(invoice.lines, [
    column('line', 'line', 'figure'),
    column('account', 'account'),
    column('kind', 'kind'),
    column(currency, 'amount', 'figure'),
    column('sold', soldOn),
    column('note', (line) => noteOn(invoice, line)),
  ]);
  const totals = totalRowsOf(invoice);
  const width = Math.max(...totals.map(({ label, amount }) => label.length + amount.length)) + 2;
  await out.lines([
    '',
    ...totals.map((row) => `${row.label}${row.amount.padStart(width - row.label.length)} ${row.currency}`),
    ...remarksOn(invoice).map(printable),
  ]);
  const standing = number === null ? undefined : (await standingsOf(ledger, distributor))(number);
  if (standing && standing.paymentStatus !== 'credit') {
    const { paymentStatus, outstanding, dueOn } = standing;
    const owed = Number(outstanding) > 0 ? `: ${outstanding} ${paymentCurrency(invoice)}, due on ${dueOn}` : '';
    await out.lines([`It is ${paymentStatus.replace('-', ' ')}${owed}.`]);
  }
  if (!detail) return;
  async function* records(): AsyncGenerator<InvoiceRecord> {
    for (const line of invoice.lines) yield* recordsOf(ledger, invoice, line);
  }
  await out.lines(['']);
  await out.table(records(), RECORD_COLUMNS);
}

/** Each line gains `records`. There may be millions, so the text is made a piece at a time. */
async function* jsonWithRecords(ledger: Ledger, invoice: Invoice): AsyncGenerator<string> {
  const opened = (value: object, list: string): string => `${JSON.stringify(value).slice(0, -1)},"${list}":[`;
  const { lines, ...summary } = invoice;
  yield opened(summary, 'lines');
  for (const line of lines) {
    yield `${line.line > 1 ? ',' : ''}${opened(line, 'records')}`;
    let count = 0;
    for await (const record of recordsOf(ledger, invoice, line)) yield `${count++ ? ',' : ''}${JSON.stringify(record)}`;
    yield ']}';
  }
  yield ']}\n';
}
