import type { Command } from 'commander';
import { type PossibleDuplicate, listPossibleDuplicates } from '../core/reports/possible-duplicates';
import { instantArgument, startArgument, withExamples } from './context';
import { listing } from './listing';
import { type Column, column, shortTime } from './output';

const COLUMNS: Column<PossibleDuplicate>[] = [
  column('account', 'account'),
  column('at (UTC)', ({ at }) => shortTime(at)),
  column('service', 'service'),
  column('quantity', ({ quantity, measure }) => `${quantity} ${measure}`, 'figure'),
  column('records', ({ records, unit }) => records.map(({ id, cost }) => `${id} (${cost} ${unit})`).join(', ')),
];

export function addDuplicates(program: Command): void {
  const command = program
    .command('duplicates')
    .alias('possible-duplicates')
    .description(
      'List records with different ids and the same account, instant, service and quantity. All of them are billed. Take one off the list with `reverse` if it is a copy, or `keep-usage` if it is meant.',
    )
    .option('--account <account>', "only this account's")
    .option('--from <time>', 'a time with an offset, or the start of a day in UTC', startArgument)
    .option('--to <time>', 'a time with an offset, or the end of a day in UTC', instantArgument)
    .action(listing(listPossibleDuplicates, COLUMNS, 'No possible duplicates'));
  withExamples(
    command,
    'duplicates --from 2006-07-01',
    'reverse sim-123 cdr-8813 --reason "sent twice"',
    'keep-usage sim-123 cdr-8813',
  );
}
