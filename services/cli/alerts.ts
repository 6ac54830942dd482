import { type Command, InvalidArgumentError, Option } from 'commander';
import type { Alert } from '../../domain/alerts/alert';
import { ALERT_KINDS } from '../../domain/alerts/kinds';
import { type Instant, isDay, startOfDay } from '../../domain/calendar';
import type { Ledger } from '../core/ledger/ledger';
import { type AlertFilter, type ThresholdsView, listAlerts, listThresholds } from '../core/reports/alerts';
import { instantArgument, withDryRun, withExamples, withLedger } from './context';
import { sendCommand } from './daily';
import { listing } from './listing';
import { type Column, column, shortTime } from './output';

const ALERT_COLUMNS: Column<Alert>[] = [
  column('at (UTC)', ({ at }) => shortTime(at)),
  column('kind', 'kind'),
  column('account', 'account'),
  column('distributor', 'distributor'),
  column('message', 'message'),
];

const listed = (values: readonly unknown[] | null): string | undefined => values?.join(', ').replace(/^$/, 'none');

const THRESHOLD_COLUMNS: Column<ThresholdsView>[] = [
  column('for', ({ account, distributor, plan }) => {
    const named = Object.entries({ account, distributor, plan }).filter(([, name]) => name !== null);
    return named.map((pair) => pair.join(' ')).join(', ') || 'every account';
  }),
  column('balance below', ({ balanceBelow }) => listed(balanceBelow)),
  column('used (%)', ({ usedPercent }) => listed(usedPercent)),
  column('days before', ({ daysBefore }) => listed(daysBefore)),
];

/** Reads an option such as `--from`. A day alone stands for its start in UTC. */
export const sinceArgument = (text: string): Instant => (isDay(text) ? startOfDay(text, 'UTC') : instantArgument(text));

/** `1,000` would be two thresholds, and not the thousand that was meant. */
function listArgument(text: string, earlier: string[] = []): string[] {
  if (/,0\d/.test(text)) throw new InvalidArgumentError('Commas separate thresholds: write 1000, not 1,000.');
  return text === 'none' ? [] : [...earlier, ...text.split(',').map((each) => each.trim())];
}

/** With no server running, nothing else would notice that time has passed. */
async function* alertsByNow(ledger: Ledger, filter: AlertFilter): AsyncGenerator<Alert> {
  await ledger.alerts.check();
  yield* listAlerts(ledger, filter);
}

export function addAlerts(program: Command): void {
  const alerts = program.command('alerts').description('list alerts, and set their thresholds');
  withExamples(
    alerts,
    'alerts --account sim-123',
    'alerts --kind service-barred --from 2027-01-01 --json',
    'alerts set --plan bgan-prepay-4m --balance-below 50,10 --days-before 14,3',
  );

  alerts
    .command('list', { isDefault: true })
    .description('raise the alerts that are due, and list them all, oldest first')
    .addOption(new Option('--kind <kind>', 'only those of this kind').choices(ALERT_KINDS))
    .option('--account <account>', "only this account's")
    .option('--distributor <distributor>', "only this distributor's")
    .option('--from <time>', 'only those raised since: a time with an offset, or a day in UTC', sinceArgument)
    .option('--to <time>', 'only those raised by then', instantArgument)
    .action(listing(alertsByNow, ALERT_COLUMNS, 'No alerts'));

  alerts
    .command('thresholds')
    .description('list the thresholds that are set')
    .action(listing(listThresholds, THRESHOLD_COLUMNS, 'No thresholds are set'));

  withDryRun(alerts.command('set'))
    .summary('set the thresholds of an account, a distributor, a plan or every account')
    .description(
      "Set one scope's thresholds, in place of those that it had. Separate several with commas. A list that is left out is taken from a wider scope, and `none` turns that off.",
    )
    .option('--account <account>', 'for this account')
    .option('--distributor <distributor>', "for this distributor's accounts")
    .option('--plan <plan>', 'for the accounts on this plan')
    .option('--balance-below <amounts>', "warn below these balances, in each account's own unit", listArgument)
    .option('--used-percent <shares>', 'warn at these shares of an allowance or a capacity', listArgument)
    .option(
      '--days-before <days>',
      'warn so many days before a write-off, or the end of validity or grace',
      listArgument,
    )
    .option('--id <id>', 'an id of your own, which makes it safe to repeat')
    .action(({ dryRun: _dryRun, ...fields }: Record<string, unknown>, command: Command) =>
      withLedger(command, async (ledger, context) => {
        await sendCommand(ledger, context, { ...fields, type: 'set-thresholds' });
      }),
    );
}
