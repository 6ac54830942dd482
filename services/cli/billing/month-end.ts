/** A month's end for every distributor at once: its invoices, and the report on prepaid balances. */
import { createInterface } from 'node:readline/promises';
import type { Command } from 'commander';
import { type Month, monthAfter, monthOf, readInstant } from '../../../domain/calendar';
import { unknownDistributor } from '../../../domain/distributor';
import { totalRowsOf } from '../../../domain/invoices/wording';
import { counted } from '../../../domain/words';
import { LedgerError } from '../../../infra/errors';
import type { Ledger } from '../../core/ledger/ledger';
import { isDistributor } from '../../core/reports/distributors';
import { problemWithHorizon } from '../../core/reports/horizon';
import { type IssuePreview, previewMonth } from '../../core/reports/invoices/invoices';
import {
  MONTH_END_COLUMNS,
  countUnclosed,
  monthEndCsv,
  monthEndReport,
  tableOf,
} from '../../core/reports/invoices/month-end';
import { monthArgument } from '../charges';
import { type Context, fail, withExamples, withLedger } from '../context';
import { applyCommand, warningLines } from '../daily';
import { type Column, column, printable, words } from '../output';
import { writeOut } from '../output-file';
import { type FileOptions, formatOf, withFileOptions } from './files';

type Row = ReturnType<typeof tableOf>[number];

const COLUMNS: Column<Row>[] = [
  column('distributor', 'distributor'),
  column('plan', 'plan'),
  column('in', 'unit'),
  ...MONTH_END_COLUMNS.map((name) => column<Row>(words(name).replace(' ', '-'), name, 'figure')),
];

const PREVIEW_COLUMNS: Column<IssuePreview>[] = [
  column('distributor', 'distributor'),
  column('invoices', ({ estimates }) => estimates.length, 'figure'),
  column('to pay', ({ estimates }) =>
    estimates
      .map((estimate) => totalRowsOf(estimate).at(-1))
      .map((row) => `${row?.amount} ${row?.currency}`)
      .join(', '),
  ),
  column('note', ({ refusal }) => refusal?.message),
];

export function addMonthEnd(program: Command): void {
  const issuing = program
    .command('issue-invoices')
    .description("preview a month's invoices for every distributor, and then issue them")
    .requiredOption('--month <month>', 'a month that has ended', monthArgument)
    .option('--yes', 'issue them without asking')
    .option('--dry-run', 'only show the preview')
    .option('--at <time>', 'when they are issued, if not now: a time with an offset, or the start of a day in UTC');
  withExamples(issuing, 'issue-invoices --month 2006-09', 'issue-invoices --month 2006-09 --yes').action(issueAll);

  const report = program
    .command('month-end')
    .description('show how prepaid balances moved in a month, by distributor and plan')
    .option('--month <month>', 'if not the last one', monthArgument)
    .option('--distributor <distributor>', "only this distributor's");
  withExamples(withFileOptions(report, ['csv']), 'month-end --month 2006-09', 'month-end -o month.csv').action(
    showReport,
  );
}

/** These need nothing done about them. */
const isSettled = ({ refusal }: IssuePreview): boolean =>
  refusal?.code === 'already-issued' || refusal?.code === 'nothing-to-invoice';

async function agrees(question: string): Promise<boolean> {
  if (!process.stdin.isTTY) return false;
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  const answer = await terminal.question(`${question} [y/N] `).finally(() => terminal.close());
  return /^y(es)?$/i.test(answer.trim());
}

function issueAll(
  options: { month: Month; yes?: boolean; dryRun?: boolean; at?: string },
  command: Command,
): Promise<void> {
  const at = options.at?.length === 10 ? `${options.at}T00:00:00Z` : options.at;
  const instant = at === undefined ? undefined : readInstant(at);
  if (typeof instant === 'object') throw new LedgerError(`--at ${instant.problem}`);
  return withLedger(command, async (ledger, context) => {
    const { out } = context;
    const beyond = problemWithHorizon(Date.parse(`${options.month}-01`), ledger.now());
    if (beyond !== undefined) throw new LedgerError(`--month ${options.month} ${beyond}`);
    const previews: IssuePreview[] = [];
    for await (const preview of previewMonth(ledger, options.month, instant)) previews.push(preview);
    const ready = previews.filter(({ refusal }) => !refusal);
    if (!out.json) {
      await out.table(previews, PREVIEW_COLUMNS, 'No distributors.');
      await out.lines([...new Set(ready.flatMap(warningLines))]);
    }
    const count = counted(ready.flatMap(({ estimates }) => estimates).length, 'invoice');
    const isAgreed =
      !options.dryRun && (options.yes === true || (!out.json && ready.length > 0 && (await agrees(`Issue ${count}?`))));
    if (isAgreed)
      return issueEach(
        ledger,
        context,
        previews.filter((preview) => !isSettled(preview)),
        at,
      );
    if (out.json)
      await out.table(
        previews.map(({ refusal = null, ...preview }) => ({ ...preview, refusal })),
        [],
      );
    else out.note(ready.length > 0 ? `Nothing was issued. Add --yes to issue ${count}.` : 'There is nothing to issue.');
  });
}

/** One distributor's refusal does not hold up the others. */
async function issueEach(
  ledger: Ledger,
  context: Context,
  previews: readonly IssuePreview[],
  at: string | undefined,
): Promise<void> {
  const { out } = context;
  for (const { distributor, month, warnings: told } of previews) {
    const result = await applyCommand(ledger, context, { type: 'issue-invoice', distributor, month, at });
    const { status, code, message, numbers, warnings } = result;
    if (status === 'refused') fail(out.json ? undefined : printable(`${distributor}: refused (${code}): ${message}`));
    const untold = warnings?.filter((warning) => !told.some((each) => each.code === warning.code));
    if (out.json) await out.record({ ...result, distributor });
    else if (numbers)
      await out.lines([
        printable(`${distributor}: issued as ${numbers.join(', ')}`),
        ...warningLines({ warnings: untold }),
      ]);
  }
}

function showReport(
  options: FileOptions<'csv'> & { month?: Month; distributor?: string },
  command: Command,
): Promise<void> {
  const format = formatOf(options, ['csv']);
  return withLedger(command, async (ledger, { out }) => {
    const { distributor, month = monthAfter(monthOf(ledger.now(), 'UTC'), -1) } = options;
    if (distributor !== undefined && !(await isDistributor(ledger, distributor)))
      return fail(printable(unknownDistributor(distributor).message));
    const rows = await monthEndReport(ledger, { month, distributor });
    if (format === 'csv') await writeOut(out, options.output, monthEndCsv(rows));
    else if (out.json) await out.table(rows, []);
    else await out.table(tableOf(rows), COLUMNS, `No prepaid balances in ${month}.`);
    const unclosed = await countUnclosed(ledger, { month, distributor });
    if (unclosed > 0)
      out.note(`The calendar has yet to reach ${counted(unclosed, 'account')} with a balance: run close-period first.`);
  });
}
