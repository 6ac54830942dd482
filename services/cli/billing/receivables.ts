/** Who owes what: receivables, payments and a distributor's statement. */
import type { Command } from 'commander';
import { type Instant, isDay, startOfDay } from '../../../domain/calendar';
import { unknownDistributor } from '../../../domain/distributor';
import { AGES } from '../../../domain/invoices/receivable';
import { AGE_WORDS } from '../../../domain/invoices/wording';
import { LedgerError } from '../../../infra/errors';
import { isDistributor } from '../../core/reports/distributors';
import {
  type DistributorStatement,
  type PaymentView,
  type Receivable,
  distributorStatements,
  listPayments,
  listReceivables,
} from '../../core/reports/invoices/receivables';
import { distributorStatementFile } from '../../core/reports/invoices/statement-files';
import { fail, instantArgument, withExamples, withLedger } from '../context';
import { listing } from '../listing';
import { type Column, column, printable } from '../output';
import { writeOut } from '../output-file';
import { type FileOptions, formatOf, withFileOptions } from './files';

const FORMATS = ['csv', 'pdf'] as const;

const RECEIVABLE_COLUMNS: Column<Receivable>[] = [
  column('distributor', 'distributor'),
  column('currency', 'currency'),
  column('outstanding', 'outstanding', 'figure'),
  ...AGES.map((age) => column<Receivable>(AGE_WORDS[age].toLowerCase(), ({ ageing }) => ageing[age], 'figure')),
  column('credit', 'credit', 'figure'),
];

const PAYMENT_COLUMNS: Column<PaymentView>[] = [
  column('day', ({ at }) => at.slice(0, 10)),
  column('distributor', 'distributor'),
  column('amount', 'amount', 'figure'),
  column('currency', 'currency'),
  column('reference', 'reference'),
  column('invoice', 'invoice', 'figure'),
  column('status', ({ status, reason }) => (reason === null ? status : `${status}: ${reason}`)),
];

const MOVEMENT_COLUMNS: Column<DistributorStatement['movements'][number]>[] = [
  column('day', ({ at }) => at.slice(0, 10)),
  column('amount', 'amount', 'figure'),
  column('balance', 'balance', 'figure'),
  column('description', 'description'),
];

export function addReceivables(program: Command): void {
  const receivables = program
    .command('receivables')
    .description('list what each distributor owes, by currency and by days overdue')
    .option('--distributor <distributor>', "only this distributor's")
    .option(
      '--as-of <time>',
      'as things stood then: a time with an offset, or the end of a day in UTC',
      instantArgument,
    )
    .action(listing(listReceivables, RECEIVABLE_COLUMNS, 'Nothing has been invoiced or paid'));
  withExamples(receivables, 'receivables', 'receivables --as-of 2006-09-30');

  const payments = program
    .command('payments')
    .description('list the payments that have been recorded')
    .option('--distributor <distributor>', "only this distributor's")
    .action(listing(listPayments, PAYMENT_COLUMNS, 'No payment has been recorded'));
  withExamples(payments, 'payments --distributor dp-1');

  const statement = program
    .command('distributor-statement <distributor>')
    .description("show a distributor's invoices and payments, with what it owes after each")
    .option('--from <time>', 'a time with an offset, or the start of a day in UTC', (text) =>
      isDay(text) ? startOfDay(text, 'UTC') : instantArgument(text),
    )
    .option('--to <time>', 'a time with an offset, or the end of a day in UTC', instantArgument);
  withExamples(
    withFileOptions(statement, FORMATS),
    'distributor-statement dp-1 --from 2006-07-01 -o statement.pdf',
  ).action(showStatement);
}

async function showStatement(
  distributor: string,
  options: FileOptions<'csv' | 'pdf'> & { from?: Instant; to?: Instant },
  command: Command,
): Promise<void> {
  const [format, { from, to }] = [formatOf(options, FORMATS), options];
  if ((from ?? -Infinity) > (to ?? Infinity)) throw new LedgerError('--from is after --to');
  await withLedger(command, async (ledger, { out }) => {
    if (!(await isDistributor(ledger, distributor))) return fail(printable(unknownDistributor(distributor).message));
    if (format !== 'table')
      return writeOut(out, options.output, distributorStatementFile(ledger, distributor, { format, from, to }));
    const statements = await distributorStatements(ledger, distributor, { from, to });
    if (out.json) return void (await out.table(statements, []));
    if (statements.length === 0) out.note('Nothing has been invoiced or paid.');
    for (const [index, { currency, opening, closing, movements }] of statements.entries()) {
      await out.lines([...(index > 0 ? [''] : []), `Opening balance ${opening} ${currency}`]);
      await out.table(movements, MOVEMENT_COLUMNS);
      await out.lines([`Closing balance ${closing} ${currency}`]);
    }
  });
}
