import type { Command } from 'commander';
import { text as textSchema } from '../../domain/commands/fields';
import { LedgerError } from '../../infra/errors';
import type { Result } from '../core/ledger/job';
import type { Ledger } from '../core/ledger/ledger';
import { dismiss, retry } from '../core/ledger/suspense';
import { type SuspenseFilter, type SuspenseItem, listSuspense } from '../core/reports/suspense';
import { type Context, fail, withDryRun, withExamples, withLedger } from './context';
import { type Column, column, shortTime } from './output';

const ITEM_COLUMNS: Column<SuspenseItem>[] = [
  column('item', 'item'),
  column('received (UTC)', ({ receivedAt }) => shortTime(receivedAt)),
  column('status', 'status'),
  column('id', 'id'),
  column('account or SIM', ({ account, sim }) => account ?? sim),
  column('code', 'code'),
  column('reason', ({ message, source }) => (source ? `${message} (${source})` : message)),
];

type Answer = { item: string; status: string } & Pick<Result, 'code' | 'message'>;

const withFilter = (command: Command): Command =>
  command
    .option('--code <code>', 'only those refused with this code')
    .option('--account <account>', 'only those for this account');

/** The items named, or else every open one that the filter lets through. */
async function chosen(ledger: Ledger, named: string[], { code, account }: SuspenseFilter): Promise<string[]> {
  const items = [...named];
  if (named.length === 0) for await (const { item } of listSuspense(ledger, { code, account })) items.push(item);
  return items;
}

async function report({ out }: Context, answers: Answer[]): Promise<void> {
  await out.table(
    answers,
    [column('item', 'item'), column('status', 'status'), column('code', 'code'), column('reason', 'message')],
    'Nothing is in suspense.',
  );
  if (answers.some(({ status }) => status === 'refused')) fail();
}

export function addSuspense(program: Command): void {
  const suspense = program.command('suspense').description('list, retry and dismiss refused usage');
  withExamples(
    suspense,
    'suspense',
    'suspense retry --code no-rate',
    'suspense dismiss 3f9a12c4d07e5b8816aa --reason "test traffic"',
  );

  withFilter(suspense.command('list', { isDefault: true }))
    .description('list refused usage, with its reason')
    .option('--all', 'cleared and dismissed items too')
    .action((filter: SuspenseFilter, command: Command) =>
      withLedger(
        command,
        async (ledger, { out }) =>
          void (await out.table(listSuspense(ledger, filter), ITEM_COLUMNS, 'Nothing is in suspense.')),
      ),
    );

  withDryRun(withFilter(suspense.command('retry [item...]')))
    .description('send the items named again, or all that are open')
    .action((named: string[], filter: SuspenseFilter, command: Command) =>
      withLedger(command, async (ledger, context) => {
        const items = await chosen(ledger, named, filter);
        const results = await ledger.exclusively((writer) => retry(writer, items, context.sender));
        await report(
          context,
          results.map((result, index) => ({ item: items[index] as string, ...result })),
        );
      }),
    );

  withDryRun(withFilter(suspense.command('dismiss [item...]')))
    .description('give up on the items named, or on those that --code or --account picks')
    .requiredOption('--reason <text>', 'why')
    .action((named: string[], options: SuspenseFilter & { reason: string }, command: Command) => {
      if (named.length === 0 && !options.code && !options.account)
        throw new LedgerError('name the items to dismiss, or give --code or --account');
      const problem = textSchema.safeParse(options.reason).error?.issues[0]?.message;
      if (problem) throw new LedgerError(`--reason ${problem}`);
      return withLedger(command, async (ledger, context) => {
        const items = await chosen(ledger, named, options);
        const refusals = await ledger.exclusively((writer) => dismiss(writer, items, options.reason, context.sender));
        await report(
          context,
          items.map((item, index) => ({ item, status: refusals[index] ? 'refused' : 'dismissed', ...refusals[index] })),
        );
      });
    });
}
