/** Invoices on paper. Each starts on a new page, with what is owed at the top. */
import { setImmediate as letOthersRun } from 'node:timers/promises';
import type { Invoice, InvoiceLine } from '../../../../domain/invoices/invoice';
import { isQualified } from '../../../../domain/invoices/parties';
import {
  type TotalRow,
  grouped,
  monthName,
  noteOn,
  quantityText,
  remarksOn,
  titleOf,
  totalRowsOf,
} from '../../../../domain/invoices/wording';
import { capitalised, titleOf as kindName } from '../../../../domain/words';
import { Pdf, type PdfColumn, WIDTH } from '../../../../infra/documents/pdf';
import type { Ledger } from '../../ledger/ledger';
import { partyLines, writeHeading, writePaymentDetails } from './paper';
import { recordsOf } from './records';

export interface PdfOptions {
  /** Add the records behind each line. */
  detail?: boolean;
  /** The sender of an invoice that has no seller: a name, then a line for each detail. By default `AIRLEDGER_ISSUER`. */
  issuer?: string;
}

const ROWS_AT_ONCE = 200;

const money = ({ amount, currency }: TotalRow): string => `${grouped(amount)} ${currency}`;

/** One PDF file, a piece at a time. There must be at least one invoice. */
export async function* invoicesPdf(
  ledger: Ledger,
  invoices: readonly Invoice[],
  { detail = false, issuer = process.env.AIRLEDGER_ISSUER }: PdfOptions = {},
): AsyncGenerator<Buffer> {
  const pdf = new Pdf(invoices.map(titleOf).join(', '), new Date(invoices[0]?.issuedOn ?? ledger.now()));
  let rows = 0;
  async function* pause(): AsyncGenerator<Buffer> {
    if (++rows % ROWS_AT_ONCE > 0) return;
    yield* pdf.take();
    await letOthersRun();
  }

  for (const invoice of invoices) {
    const amount: PdfColumn = { title: `Amount, ${invoice.currency}`, width: 85, right: true };
    pdf.begin(`${titleOf(invoice)} · ${invoice.distributor} · ${monthName(invoice.month)}`);
    heading(pdf, invoice, issuer);
    for (const isCorrection of [false, true]) {
      const lines = invoice.lines.filter(({ cause }) => (cause !== null) === isCorrection);
      if (lines.length === 0) continue;
      const own = invoice.status === 'pro-forma' ? 'To be loaded' : `Charges for ${monthName(invoice.month)}`;
      pdf.startTable(isCorrection ? 'Corrections to earlier months' : own, [
        { title: 'Line', width: 34, muted: true },
        { title: 'Account', width: 92 },
        { title: 'Description', width: WIDTH - 346 },
        { title: 'Quantity', width: 62, right: true },
        { title: 'Unit price', width: 73, right: true },
        amount,
      ]);
      for (const line of lines) {
        writeLine(pdf, invoice, line);
        yield* pause();
      }
      pdf.endTable();
    }
    foot(pdf, invoice);
    if (!detail) continue;

    pdf.space(14);
    pdf.startTable('Records behind each line', [
      { title: 'Time, UTC', width: 105, size: 8 },
      { title: 'Id', width: 110, size: 8 },
      { title: 'Description', width: WIDTH - 300, size: 8 },
      { ...amount, size: 8 },
    ]);
    for (const line of invoice.lines) {
      const what = [kindName(line.kind), noteOn(invoice, line)].filter(Boolean).join(', ');
      pdf.need(50);
      pdf.tableRow([`Line ${line.line}`, line.account, what, grouped(line.amount)], { bold: true });
      for await (const { at, id, description, amount } of recordsOf(ledger, invoice, line)) {
        pdf.tableRow([at.slice(0, 19).replace('T', ' '), id ?? '', description, grouped(amount)]);
        yield* pause();
      }
      if (line.rounding) pdf.tableRow(['', '', 'Rounding', line.rounding]);
    }
    pdf.endTable();
  }
  yield* pdf.end();
}

function writeLine(pdf: Pdf, invoice: Invoice, line: InvoiceLine): void {
  const [note, { items = [] }] = [capitalised(noteOn(invoice, line)), line];
  items.forEach((item, index) => {
    const names = index === 0 ? [`${line.line}`, line.account] : ['', ''];
    const goesOn = index < items.length - 1 || note !== '';
    pdf.tableRow([...names, item.description, quantityText(item), grouped(item.unitPrice), grouped(item.amount)], {
      goesOn,
    });
  });
  if (note) pdf.tableNote(note, 2);
}

const owedOn = (invoice: Invoice): TotalRow => totalRowsOf(invoice).at(-1) as TotalRow;

function heading(pdf: Pdf, invoice: Invoice, issuer: string | undefined): void {
  const { status, type, number, seller, buyer = { name: invoice.name } } = invoice;
  const owed = owedOn(invoice);
  const qualified = type === 'invoice' ? 'Qualified invoice (適格請求書)' : 'Qualified return invoice (適格返還請求書)';
  writeHeading(pdf, {
    title: titleOf(invoice),
    subtitle: status === 'issued' && isQualified(seller) ? qualified : undefined,
    from: seller ? partyLines(seller, true) : issuer?.trim() ? issuer.trim().split(/\r?\n/) : [],
    to: partyLines(buyer),
    facts: [
      ['Number', number?.toString()],
      ['Reference', invoice.reference],
      ['Date of issue', invoice.issuedOn],
      ['Due date', status === 'issued' && Number(owed.amount) > 0 ? invoice.dueOn : null],
      ['Period', status === 'pro-forma' ? null : monthName(invoice.month)],
      ['Distributor', invoice.distributor],
      ['Cancels invoice', invoice.voids?.toString()],
      ['Corrects invoice', invoice.corrects?.join(', ')],
      ['Prices', `${invoice.currency}, ${invoice.vatIncluded === null ? 'before tax' : 'with VAT'}`],
      [status === 'estimate' ? 'Estimated' : owed.amount.startsWith('-') ? 'Credited' : 'To pay', money(owed), true],
    ],
  });
}

function foot(pdf: Pdf, invoice: Invoice): void {
  const rows = totalRowsOf(invoice);
  const indent = 170;
  pdf.need(22 * rows.length + 14);
  for (const row of rows) {
    const style = { bold: row.stressed, size: row.stressed ? 10 : 9 };
    if (row.stressed) pdf.rule(undefined, indent);
    pdf.row([
      { text: '', width: indent },
      { text: row.label, width: WIDTH - indent - 125, ...style },
      { text: money(row), width: 125, right: true, ...style },
    ]);
  }
  pdf.space(14);
  const { status, dueOn, seller, reference = `invoice ${invoice.number}` } = invoice;
  const owed = owedOn(invoice);
  if (status !== 'estimate' && dueOn && Number(owed.amount) > 0)
    writePaymentDetails(
      pdf,
      seller,
      `Please pay ${money(owed)}${status === 'issued' ? ` by ${dueOn}` : ''}, quoting ${reference}.`,
    );
  for (const remark of remarksOn(invoice)) pdf.text(remark, { muted: true, size: 8 });
}
