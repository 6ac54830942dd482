import { Readable } from 'node:stream';
import { type Command, Option } from 'commander';
import { monthOf } from '../../domain/calendar';
import type { Invoice, IssuedInvoice } from '../../domain/invoices/invoice';
import type { Standing } from '../../domain/invoices/receivable';
import { Refusal } from '../../domain/refusal';
import { LedgerError } from '../../infra/errors';
import type { Ledger } from '../core/ledger/ledger';
import { problemWithHorizon } from '../core/reports/horizon';
import { getInvoice, invoicesOf } from '../core/reports/invoices/invoices';
import { listInvoicesWithStanding } from '../core/reports/invoices/receivables';
import { skippedMonths } from '../core/ledger/invoicing/pending';
import { type FileOptions, formatOf, withFileOptions } from './billing/files';
import { monthArgument } from './charges';
import { type Context, fail, withExamples, withLedger } from './context';
import { countArgument, sendCommand, withCommandOptions } from './daily';
import { printInvoice, printRecords } from './invoice-text';
import { listing } from './listing';
import { type Column, column, printable } from './output';
import { writeOut } from './output-file';

const FORMATS = ['csv', 'pdf', 'ubl'] as const;

interface Options extends FileOptions<(typeof FORMATS)[number]> {
  month?: string;
  number?: number;
  currency?: string;
  detail?: boolean;
  line?: number;
  issuer?: string;
}

const COLUMNS: Column<IssuedInvoice & Partial<Standing>>[] = [
  column('number', 'number', 'figure'),
  column('type', 'type'),
  column('issued', 'issuedOn'),
  column('distributor', 'distributor'),
  column('month', 'month'),
  column('net', 'net', 'figure'),
  column('tax', 'tax', 'figure'),
  column('total', 'total', 'figure'),
  column('currency', 'currency'),
  column('payable', ({ payable, payableIn }) => payable && `${payable} ${payableIn}`, 'figure'),
  column('due on', 'dueOn'),
  column('status', ({ paymentStatus, voids }) => (voids === undefined ? paymentStatus : `voids ${voids}`)),
  column('outstanding', 'outstanding', 'figure'),
];

export function addInvoices(program: Command): void {
  const invoice = program
    .command('invoice [distributor]')
    .description("show a month's invoices, as issued or as a running estimate")
    .option('--month <month>', 'if not the present one', monthArgument)
    .addOption(new Option('--number <number>', 'one issued invoice').argParser(countArgument).conflicts('month'))
    .option('--currency <currency>', 'only those in this currency')
    .option('--detail', 'add the records behind each line')
    .addOption(
      new Option('--line <line>', 'only the records behind this line')
        .argParser(countArgument)
        .conflicts(['format', 'output']),
    )
    .addOption(
      new Option(
        '--issuer <text>',
        'on the PDF of an invoice that has no seller: a name, address and bank, a line each',
      ).env('AIRLEDGER_ISSUER'),
    )
    .action(show);
  withExamples(
    withFileOptions(invoice, FORMATS),
    'invoice dp-1 --month 2006-09',
    'invoice --number 7 --line 2',
    'invoice --number 7 --detail -o invoice-7.pdf',
    'invoice --number 7 --format ubl -o invoice-7.xml',
  );

  const list = program
    .command('invoices')
    .description('list the invoices that have been issued')
    .option('--distributor <distributor>', "only this distributor's")
    .option('--month <month>', "only this month's", monthArgument)
    .action(listing(listInvoicesWithStanding, COLUMNS, 'No invoice has been issued'));
  withExamples(list, 'invoices --distributor dp-1');

  const issuing = program
    .command('issue-invoice <distributor>')
    .description("close a distributor's month, then number and freeze its invoices")
    .requiredOption('--month <month>', 'a month that has ended', monthArgument);
  withExamples(withCommandOptions(issuing), 'issue-invoice dp-1 --month 2006-09').action(issue);
}

function issue(distributor: string, options: { month: string }, command: Command): Promise<void> {
  const { month } = options;
  return withLedger(command, async (ledger, context) => {
    const result = await sendCommand(ledger, context, { ...options, distributor, type: 'issue-invoice' });
    if (result.status !== 'refused' && !context.out.json)
      await context.out.table(
        listInvoicesWithStanding(ledger, { distributor, month, after: (result.numbers?.[0] ?? 1) - 1 }),
        COLUMNS,
      );
    await warnOfSkipped(ledger, context, distributor, month);
  });
}

async function warnOfSkipped(ledger: Ledger, { out }: Context, distributor: string, month: string): Promise<void> {
  const months = await skippedMonths(await ledger.current(), distributor, month);
  if (months.length > 0) out.note(`Earlier months with charges wait for invoices of their own: ${months.join(', ')}.`);
}

async function find(
  ledger: Ledger,
  distributor: string | undefined,
  month: string,
  number: number | undefined,
): Promise<Invoice[] | string> {
  if (number === undefined) {
    const found = await invoicesOf(ledger, distributor as string, month);
    return found instanceof Refusal ? found.message : found;
  }
  const found = await getInvoice(ledger, number);
  if (found && found.distributor === (distributor ?? found.distributor)) return [found];
  return `there is no invoice ${number}${distributor === undefined ? '' : ` of distributor "${distributor}"`}`;
}

function onlyOf(invoices: readonly Invoice[], otherwise = ''): Invoice {
  if (invoices.length === 1) return invoices[0] as Invoice;
  throw new LedgerError(
    `the month has ${invoices.length} invoices: choose one with --number or --currency${otherwise}`,
  );
}

async function show(distributor: string | undefined, options: Options, command: Command): Promise<void> {
  const { number, currency, line, output } = options;
  if (distributor === undefined && number === undefined) throw new LedgerError('name a distributor, or give --number');
  const format = formatOf(options, FORMATS);
  await withLedger(command, async (ledger, context) => {
    const { out } = context;
    const month = options.month ?? monthOf(ledger.now(), 'UTC');
    const beyond = problemWithHorizon(Date.parse(`${month}-01`), ledger.now());
    if (beyond !== undefined) throw new LedgerError(`--month ${month} ${beyond}`);
    const found = await find(ledger, distributor, month, number);
    if (typeof found === 'string') return fail(printable(found));
    const invoices = found.filter((invoice) => invoice.currency === (currency?.toUpperCase() ?? invoice.currency));

    if (invoices.length === 0) {
      const message = printable(
        `There is nothing to invoice${currency ? ` in ${currency}` : ''} for ${found[0]?.month ?? month}.`,
      );
      if (format === 'table' && line === undefined) out.note(message);
      else fail(message);
    } else if (line !== undefined) {
      await printRecords(ledger, out, onlyOf(invoices, ', or use --detail'), line);
    } else if (format === 'ubl') {
      const { invoiceUbl } = await import('../core/reports/invoices/ubl.js');
      const text = await invoiceUbl(ledger, onlyOf(invoices));
      if (text instanceof Refusal) return fail(printable(text.message));
      await writeOut(out, output, Readable.from([text]));
    } else if (format === 'csv') {
      const { invoicesCsv } = await import('../core/reports/invoices/csv.js');
      await writeOut(out, output, invoicesCsv(ledger, invoices, options));
    } else if (format === 'pdf') {
      const { invoicesPdf } = await import('../core/reports/invoices/pdf.js');
      await writeOut(out, output, invoicesPdf(ledger, invoices, options));
    } else {
      for (const [index, invoice] of invoices.entries()) {
        if (index > 0 && !out.json) await out.lines(['']);
        await printInvoice(ledger, out, invoice, options.detail);
      }
    }
    if (number === undefined && !out.json) await warnOfSkipped(ledger, context, distributor as string, month);
  });
}
