import type { Command } from 'commander';
import { Refusal } from '../../../domain/refusal';
import { proFormaFor } from '../../core/reports/invoices/pro-forma';
import { fail, withExamples, withLedger } from '../context';
import { printInvoice } from '../invoice-text';
import { printable } from '../output';
import { writeOut } from '../output-file';
import { type FileOptions, formatOf, withFileOptions } from './files';

export function addProForma(program: Command): void {
  const proForma = program
    .command('pro-forma <account> <vouchers...>')
    .description('ask for payment before vouchers are loaded, each as VOUCHER[:COUNT][@PRICE]; it records nothing')
    .option('--reference <text>', 'what the payer is to quote; one is made up if this is left out');
  withExamples(withFileOptions(proForma, ['pdf']), 'pro-forma sim-123 bgan-500:2 -o pro-forma.pdf').action(show);
}

function show(
  account: string,
  vouchers: string[],
  options: FileOptions<'pdf'> & { reference?: string },
  command: Command,
): Promise<void> {
  const format = formatOf(options, ['pdf']);
  return withLedger(command, async (ledger, { out }) => {
    const invoice = await proFormaFor(ledger, { account, vouchers, reference: options.reference });
    if (invoice instanceof Refusal) return fail(printable(`refused (${invoice.code}): ${invoice.message}`));
    if (format === 'table') await printInvoice(ledger, out, invoice);
    else
      await writeOut(
        out,
        options.output,
        (await import('../../core/reports/invoices/pdf.js')).invoicesPdf(ledger, [invoice]),
      );
    if (!out.json) out.note(printable(`Once it is paid, load the vouchers with --payment-ref ${invoice.reference}.`));
  });
}
