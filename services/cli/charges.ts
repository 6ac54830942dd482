import { type Command, InvalidArgumentError, Option } from 'commander';
import { month as monthSchema } from '../../domain/commands/fields';
import { CHARGE_KINDS } from '../../domain/timeline/outcome';
import { listCharges } from '../core/reports/charges';
import { listWriteOffs } from '../core/reports/write-offs';
import { withExamples, withTimeOptions } from './context';
import { listing } from './listing';
import { CHARGE_COLUMNS, WRITE_OFF_COLUMNS } from './tables';

export function monthArgument(text: string): string {
  if (monthSchema.safeParse(text).success) return text;
  throw new InvalidArgumentError('It must be a month like 2006-09.');
}

export function addCharges(program: Command): void {
  const charges = withTimeOptions(program.command('charges'))
    .description('list what distributors owe, by month, account and kind')
    .option('--distributor <distributor>', "only this distributor's")
    .option('--account <account>', "only this account's")
    .option('--month <month>', 'only those that arose in this month', monthArgument)
    .addOption(new Option('--kind <kind>', 'only those of this kind').choices(CHARGE_KINDS))
    .action(listing(listCharges, CHARGE_COLUMNS, 'No charges'));
  withExamples(charges, 'charges --distributor dp-1 --month 2006-09', 'charges --month 2006-09 --known-at 2006-10-05');

  const writeOffs = program
    .command('write-offs')
    .description('list shortfalls, expired units and forfeited balances')
    .option('--distributor <distributor>', "only this distributor's")
    .option('--account <account>', "only this account's")
    .action(listing(listWriteOffs, WRITE_OFF_COLUMNS, 'No write-offs'));
  withExamples(writeOffs, 'write-offs --account sim-123');
}
