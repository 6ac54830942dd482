import { type Command, Option } from 'commander';
import {
  FORECAST_KINDS,
  FORECAST_ORDER,
  type ForecastFilter,
  type ForecastView,
  forecastOf,
  forecastsMatching,
} from '../core/reports/forecasts';
import type { Ledger } from '../core/ledger/ledger';
import { inPages } from '../core/reports/paging';
import { instantArgument, withExamples } from './context';
import { listing } from './listing';
import { type Column, column, shortTime } from './output';

const FORECAST_COLUMNS: Column<ForecastView>[] = [
  column('due (UTC)', ({ at }) => shortTime(at)),
  column('kind', 'kind'),
  column('account', 'account'),
  column('distributor', 'distributor'),
  column('amount', 'amount', 'figure'),
  column('projected', 'projected', 'figure'),
  column('unit', 'unit'),
  column('note', ({ subject, overdue }) => [subject, overdue && 'overdue'].filter(Boolean).join(', ')),
];

async function* listForecasts(ledger: Ledger, filter: ForecastFilter): AsyncGenerator<ForecastView> {
  const rows = forecastsMatching(await ledger.current(), filter).selectAll();
  for await (const row of inPages(rows, FORECAST_ORDER)) yield forecastOf(row, ledger.now());
}

export function addForecasts(program: Command): void {
  const forecasts = program
    .command('forecasts')
    .description('list the write-offs, expiries, grace ends and excesses that are coming')
    .addOption(new Option('--kind <kind>', 'only those of this kind').choices(FORECAST_KINDS))
    .option(
      '--before <time>',
      'only those due by then: a time with an offset, or the end of a day in UTC',
      instantArgument,
    )
    .option('--distributor <distributor>', "only this distributor's")
    .option('--account <account>', "only this account's")
    .option('--plan <plan>', 'only those of accounts on this plan')
    .action(listing(listForecasts, FORECAST_COLUMNS, 'Nothing is coming'));
  withExamples(forecasts, 'forecasts --kind write-off --before 2027-01-31');
}
