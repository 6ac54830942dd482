import type { Command } from 'commander';
import { LedgerError } from '../../infra/errors';
import { type Span, type Statement, type StatementMovement, statementOf } from '../core/reports/statement';
import { fail, foreseeableArgument, instantArgument, startArgument, withExamples, withLedger } from './context';
import { type Column, type Output, column, printable, shortTime } from './output';

const unlessZero = (amount: string | null): string | null => (Number(amount) === 0 ? null : amount);

export function addStatement(program: Command): void {
  const statement = program
    .command('statement <account>')
    .description("show an account's opening balance, movements and closing balance")
    .option('--from <time>', 'a time with an offset, or the start of a day in UTC', startArgument)
    .option('--to <time>', 'a time with an offset, or the end of a day in UTC', foreseeableArgument)
    .option('--known-at <time>', 'from only what the ledger had recorded by then', instantArgument)
    .action(async (account: string, span: Span, command: Command) => {
      if ((span.from ?? -Infinity) > (span.to ?? Infinity)) throw new LedgerError('--from is after --to');
      await withLedger(command, async (ledger, { out }) => {
        const found = await statementOf(ledger, account, span);
        if (!found)
          return fail(printable(`there ${span.knownAt === undefined ? 'is' : 'was then'} no account "${account}"`));
        await (out.json ? out.table(rowsOf(found), []) : print(out, found));
      });
    });
  withExamples(statement, 'statement sim-123', 'statement sim-123 --from 2006-07-01 --to 2006-09-30');
}

async function* rowsOf({ movements, ...statement }: Statement): AsyncGenerator<object> {
  const { account, from, opening, closing, unit } = statement;
  yield { row: 'opening', account, at: from, balance: opening, unit };
  for await (const movement of movements) yield { row: 'movement', ...movement };
  yield { row: 'closing', at: statement.to, balance: closing, ...statement };
}

async function print(out: Output, statement: Statement): Promise<void> {
  const { account, from, to, opening, closing, unit, currency, changes, charged, uncovered } = statement;
  const balances: Column<StatementMovement>[] = [
    column('change', ({ change }) => unlessZero(change), 'figure'),
    column('balance', 'balance', 'figure'),
  ];
  await out.lines([
    printable(`Statement of ${account}, ${shortTime(from)} to ${shortTime(to)} UTC`),
    ...(opening === null ? [] : [`Opening balance ${opening} ${unit}`]),
    '',
  ]);
  const count = await out.table<StatementMovement>(statement.movements, [
    column('at (UTC)', ({ at }) => shortTime(at)),
    column('id', 'id'),
    ...(opening === null ? [] : balances),
    column('charged', (movement) => unlessZero(movement.charged), 'figure'),
    column('uncovered', (movement) => unlessZero(movement.uncovered), 'figure'),
    column('description', ({ description, revision }) => `${description}${revision === null ? ', expected' : ''}`),
  ]);
  const payers = Object.entries(statement.chargedTo);
  const causes = Object.entries(changes).map(([cause, change]) => `${cause.replace('-', ' ')} ${change}`);
  await out.lines([
    ...(count === 0 ? ['No movements.', ''] : ['']),
    ...(closing === null
      ? []
      : [`Closing balance ${closing} ${unit}${causes.length ? ` (${causes.join(', ')})` : ''}`]),
    ...(payers.length > 1 || (payers[0] && payers[0][0] !== statement.distributor)
      ? payers.map(([payer, amount]) => printable(`Charged to distributor ${payer} ${amount} ${currency}`))
      : [`Charged to the distributor ${charged} ${currency}`]),
    ...(unlessZero(uncovered) ? [`Uncovered ${uncovered} ${unit}`] : []),
  ]);
}
