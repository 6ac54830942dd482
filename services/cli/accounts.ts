import { type Command, Option } from 'commander';
import { STATUSES } from '../../domain/timeline/state';
import { getAccount, listAccounts } from '../core/reports/accounts';
import { listDistributors } from '../core/reports/distributors';
import { type When, historyOf } from '../core/reports/history';
import { accountKnownAt } from '../core/reports/statement-source';
import { fail, withExamples, withLedger, withTimeOptions } from './context';
import { listing } from './listing';
import { column, printable } from './output';
import { ACCOUNT_COLUMNS, eventColumns } from './tables';

const noAccount = (account: string, { asOf, knownAt }: When = {}): void =>
  fail(`there ${asOf === undefined && knownAt === undefined ? 'is' : 'was then'} no account "${printable(account)}"`);

export function addAccounts(program: Command): void {
  const accounts = withTimeOptions(program.command('accounts'))
    .description('list accounts with their balances and states')
    .option('--distributor <distributor>', "only this distributor's")
    .option('--plan <plan>', 'only those on this plan')
    .addOption(new Option('--status <status>', 'only those in this state').choices(STATUSES))
    .action(listing(listAccounts, ACCOUNT_COLUMNS, 'No accounts'));
  withExamples(accounts, 'accounts --status grace', 'accounts --as-of 2027-06-30 --json');

  const show = withTimeOptions(program.command('show <account>'))
    .description('show one account, as of its clock or of any time')
    .action((account: string, when: When, command: Command) =>
      withLedger(command, async (ledger, { out }) => {
        const view = await getAccount(ledger, account, when);
        return view ? out.record(view) : noAccount(account, when);
      }),
    );
  withExamples(show, 'show sim-123', 'show sim-123 --as-of 2006-10-01T00:00:00Z');

  const history = withTimeOptions(program.command('history <account>'))
    .description("list an account's events, in the order in which they were recorded")
    .action((account: string, when: When, command: Command) =>
      withLedger(command, async (ledger, { out }) => {
        // An account whose opening was reversed is in no list, but its history says what became of it.
        const known = await accountKnownAt(ledger, account);
        if (!known) return noAccount(account);
        const units = { unit: known.account.unit, currency: known.account.head.currency };
        await out.table(historyOf(ledger, account, when), eventColumns(units), 'No events by then.');
      }),
    );
  withExamples(history, 'history sim-123');

  const distributors = program
    .command('distributors')
    .description('list distributors')
    .action((_options, command: Command) =>
      withLedger(command, async (ledger, { out }) => {
        await out.table(
          await listDistributors(ledger),
          [column('distributor', 'distributor'), column('name', 'name'), column('tax %', 'taxRate', 'figure')],
          'No distributors.',
        );
      }),
    );
  withExamples(distributors, 'distributors');
}
