import type { Command } from 'commander';
import { Refusal } from '../../domain/refusal';
import { CHARGE_KINDS } from '../../domain/timeline/outcome';
import { LedgerError } from '../../infra/errors';
import type { Cost, Repricing } from '../core/reports/reprice/reprice';
import { monthArgument } from './charges';
import { contextOf, instantArgument, withExamples, withLedger } from './context';
import { type Output, column, printable } from './output';
import { readPlanOrRefuse, refuse } from './plans-publish';

interface Options {
  plan: string;
  from?: string;
  to?: string;
  knownAt?: number;
}

export function addReprice(program: Command): void {
  const reprice = program
    .command('reprice <account>')
    .description("show what an account's usage would have cost on another plan, writing nothing")
    .requiredOption('--plan <plan>', 'one of `airledger plans`, or a plan file')
    .option('--from <month>', 'the first month to count', monthArgument)
    .option('--to <month>', 'the last month to count', monthArgument)
    .option('--known-at <time>', 'from only what the ledger had recorded of the account by then', instantArgument)
    .action(run);
  withExamples(reprice, 'reprice sim-123 --plan bgan-12m', 'reprice sim-123 --plan ./offer.yaml --from 2006-07');
}

async function run(account: string, { plan, from, to, knownAt }: Options, command: Command): Promise<void> {
  if (from && to && from > to) throw new LedgerError('--from is after --to');
  const file = /[./\\]/.test(plan) ? await readPlanOrRefuse(plan) : undefined;
  if (file instanceof Refusal) return refuse(contextOf(command), file);
  const { reprice } = await import('../core/reports/reprice/reprice.js');
  await withLedger(command, async (ledger, context) => {
    const result = await reprice(ledger, account, file?.terms ?? plan, { from, to, knownAt });
    if (result instanceof Refusal) return refuse(context, result);
    await (context.out.json ? context.out.record(result) : print(context.out, result));
  });
}

async function print(
  out: Output,
  { account, from, to, actual, repriced, difference, notes }: Repricing,
): Promise<void> {
  const kinds = CHARGE_KINDS.filter((kind) => actual.charges[kind] ?? repriced.charges[kind]);
  const rows: [string, (cost: Cost) => string | number | undefined][] = [
    ['plan', ({ plan }) => plan],
    ['records', ({ records }) => records],
    ['usage at its rates', ({ rated, unit }) => `${rated} ${unit}`],
    ['uncovered', ({ uncovered, unit }) => `${uncovered} ${unit}`],
    ...kinds.map((kind): (typeof rows)[number] => [
      `charged: ${kind}`,
      ({ charges, currency }) => charges[kind] && `${charges[kind]} ${currency}`,
    ]),
    ['charged in all', ({ total, currency }) => `${total} ${currency}`],
  ];
  await out.lines([printable(`${account}, ${from} to ${to}`), '']);
  await out.table(rows, [
    column('', ([label]) => label),
    column('actual', ([, cell]) => cell(actual), 'figure'),
    column('repriced', ([, cell]) => cell(repriced), 'figure'),
  ]);
  const amount = `${difference?.replace('-', '')} ${actual.currency} ${difference?.startsWith('-') ? 'less' : 'more'}`;
  const verdict = difference === null ? [] : [`It would have cost ${Number(difference) === 0 ? 'the same' : amount}.`];
  await out.lines(['', ...verdict, ...notes.map(printable)]);
}
