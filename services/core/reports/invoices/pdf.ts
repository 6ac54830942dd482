/** Invoices on paper. Each starts on a new page, with what is owed at the top. */
import { setImmediate as letOthersRun } from 'node:timers/promises';
import type { Invoice } from '../../../../domain/invoices/invoice';
import {
  type TotalRow,
  grouped,
  monthName,
  noteOn,
  remarksOn,
  titleOf,
  totalRowsOf,
} from '../../../../domain/invoices/wording';
import { type Cell, Pdf, type PdfColumn, WIDTH } from '../../../../infra/documents/pdf';
import type { Ledger } from '../../ledger/ledger';
import { recordsOf } from './records';

export interface PdfOptions {
  /** Add the records behind each line. */
  detail?: boolean;
  /** Who sends it: a name, then address, tax and bank details, a line each. By default `AIRLEDGER_ISSUER`. */
  issuer?: string;
}

const ROWS_AT_ONCE = 200;
const HALF = 280;

const sentence = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);
const kindName = (kind: string): string => sentence(kind.replace('-', ' '));
const money = ({ amount, currency }: TotalRow): string => `${grouped(amount)} ${currency}`;

/** One PDF file, a piece at a time. There must be at least one invoice. */
export async function* invoicesPdf(
  ledger: Ledger,
  invoices: readonly Invoice[],
  { detail = false, issuer = process.env.AIRLEDGER_ISSUER }: PdfOptions = {},
): AsyncGenerator<Buffer> {
  const pdf = new Pdf(invoices.map(titleOf).join(', '), new Date(invoices[0]?.issuedOn ?? ledger.now()));
  let rows = 0;
  const table = async function* (texts: string[], bold = false): AsyncGenerator<Buffer> {
    pdf.tableRow(texts, { bold });
    if (++rows % ROWS_AT_ONCE > 0) return;
    yield* pdf.take();
    await letOthersRun();
  };

  for (const invoice of invoices) {
    const amount: PdfColumn = { title: `Amount, ${invoice.currency}`, width: 85, right: true };
    pdf.begin(`${titleOf(invoice)} · ${invoice.distributor} · ${monthName(invoice.month)}`);
    heading(pdf, invoice, issuer);
    for (const isCorrection of [false, true]) {
      const lines = invoice.lines.filter(({ cause }) => (cause !== null) === isCorrection);
      if (lines.length === 0) continue;
      pdf.startTable(isCorrection ? 'Corrections to earlier months' : `Charges for ${monthName(invoice.month)}`, [
        { title: 'Line', width: 42, muted: true },
        { title: 'Account', width: 120 },
        { title: 'Charge', width: 84 },
        { title: 'Note', width: WIDTH - 331, muted: true, size: 8 },
        amount,
      ]);
      for (const line of lines)
        yield* table([
          `${line.line}`,
          line.account,
          kindName(line.kind),
          sentence(noteOn(invoice, line)),
          grouped(line.amount),
        ]);
      pdf.endTable();
    }
    totals(pdf, invoice);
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
      yield* table([`Line ${line.line}`, line.account, what, grouped(line.amount)], true);
      for await (const { at, id, description, amount } of recordsOf(ledger, invoice, line))
        yield* table([at.slice(0, 19).replace('T', ' '), id ?? '', description, grouped(amount)]);
    }
    pdf.endTable();
  }
  yield* pdf.end();
}

function heading(pdf: Pdf, invoice: Invoice, issuer: string | undefined): void {
  pdf.text(titleOf(invoice), { size: 22, bold: true });
  pdf.space(10);
  const party = (label: string, [name = '', ...rest]: string[]): Cell[][] => [
    [{ text: label, width: HALF - 20, size: 7.5, bold: true, muted: true }],
    [{ text: name, width: HALF - 20, size: 11, bold: true }],
    [{ text: rest.join('\n'), width: HALF - 20 }],
    [{ text: ' ', width: HALF - 20, size: 3 }],
  ];
  const fact = (label: string, text: string | null, bold = false): Cell[][] =>
    text === null
      ? []
      : [
          [
            { text: label, width: 85, muted: true },
            { text, width: WIDTH - HALF - 85, right: true, bold },
          ],
        ];
  const owed = totalRowsOf(invoice).at(-1) as TotalRow;
  const owedLabel = invoice.status === 'estimate' ? 'Estimated' : owed.amount.startsWith('-') ? 'Credited' : 'To pay';
  const facts = [
    ...fact('Number', invoice.number === null ? null : `${invoice.number}`),
    ...fact('Date of issue', invoice.issuedOn),
    ...fact('Period', monthName(invoice.month)),
    ...fact('Prices', `${invoice.currency}, ${invoice.vatIncluded === null ? 'before tax' : 'with VAT'}`),
    ...fact(owedLabel, money(owed), true),
  ];
  const from = issuer?.trim() ? party('From', issuer.trim().split(/\r?\n/)) : [];
  pdf.sideBySide([
    { x: HALF, rows: facts },
    { x: 0, rows: [...from, ...party('To', [invoice.name, `Distributor ${invoice.distributor}`])] },
  ]);
  pdf.space(16);
}

function totals(pdf: Pdf, invoice: Invoice): void {
  const [rows, remarks] = [totalRowsOf(invoice), remarksOn(invoice)];
  const indent = 170;
  pdf.need(22 * (rows.length + remarks.length) + 14);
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
  for (const remark of remarks) pdf.text(remark, { muted: true, size: 8 });
}
