/** Counts and sums over all accounts, or one distributor's. Amounts of different units are never added. */
import { sql } from 'kysely';
import type { Day, Instant } from '../../../domain/calendar';
import { decodeEvent } from '../../../domain/events/codec';
import { type Amount, type Unit, fromScaled } from '../../../domain/money';
import type { Forecast } from '../../../domain/timeline/family';
import { STATUSES, type Status } from '../../../domain/timeline/state';
import type { ReadAccess, Tables } from '../../../infra/read-db/read-db';
import type { ACCOUNTS } from '../../../projections/accounts';
import { exactSum } from '../../../projections/amounts';
import { readCheckpoint } from '../../../projections/checkpoint';
import { DAILY_TOTALS } from '../../../projections/daily-totals';
import type { Ledger } from '../ledger/ledger';
import { FORECAST_KINDS, forecastsMatching } from './forecasts';
import { whereEqual } from './paging';
import { openItems } from './suspense';

interface Scope {
  distributor?: string;
}

export interface Tally {
  count: number;
  /** Units have their `plan`: one plan's are not another's. */
  totals: { unit: Unit; plan?: string; amount: Amount }[];
}

type ForecastTallies = Record<Forecast['kind'], Tally & { overdue: number }>;

export interface PeriodTotal {
  period: string;
  unit: Unit;
  plan?: string;
  records: number;
  usage: Amount;
  topUps: Amount;
  writeOffs: Amount;
}

const COUNT = sql<number>`count(*)`.as('count');
const UNITS_OF = sql<string>`CASE WHEN unit = 'units' THEN plan ELSE '' END`.as('units_of');

function tallyOf(
  rows: readonly { unit: Unit | null; units_of: string; count: number; amount: string; rest: string }[],
): Tally {
  return {
    count: rows.reduce((total, { count }) => total + Number(count), 0),
    totals: rows.flatMap(({ unit, units_of: plan, amount, rest }) =>
      unit === null ? [] : { unit, ...(plan && { plan }), amount: fromScaled(amount, unit, rest) },
    ),
  };
}

async function accountsByStatus(db: ReadAccess, scope: Scope): Promise<Record<Status, number>> {
  const all = db.query.withTables<Tables<typeof ACCOUNTS>>().selectFrom('accounts');
  const rows = await whereEqual(all, scope, ['distributor']).select(['status', COUNT]).groupBy('status').execute();
  const counts = STATUSES.map((status) => [status, Number(rows.find((row) => row.status === status)?.count ?? 0)]);
  return Object.fromEntries(counts) as Record<Status, number>;
}

/** `count` is of accounts. */
async function uncoveredUsage(db: ReadAccess, scope: Scope): Promise<Tally> {
  const all = db.query.withTables<Tables<typeof ACCOUNTS>>().selectFrom('accounts').where('uncovered', '>', 0);
  const query = whereEqual(all, scope, ['distributor']).select([
    'unit',
    UNITS_OF,
    COUNT,
    exactSum('uncovered', 'amount'),
    exactSum('uncovered_rest', 'rest'),
  ]);
  return tallyOf(await query.groupBy(['unit', 'units_of']).orderBy('unit').orderBy('units_of').execute());
}

/** An excess counts at what it is heading for. `overdue` is how many of `count` were due before `now`. */
async function forecastTallies(
  db: ReadAccess,
  filter: Scope & { before: Instant },
  now: Instant,
): Promise<ForecastTallies> {
  const rows = await forecastsMatching(db, filter)
    .select(['kind', 'unit', UNITS_OF, COUNT, exactSum('coalesce(projected, amount)', 'amount')])
    .select(exactSum('CASE WHEN projected IS NULL THEN rest ELSE projected_rest END', 'rest'))
    .select(sql<number>`count(CASE WHEN at < ${now} THEN 1 END)`.as('overdue'))
    .groupBy(['kind', 'unit', 'units_of'])
    .orderBy('unit')
    .orderBy('units_of')
    .execute();
  const tallies = FORECAST_KINDS.map((kind) => {
    const own = rows.filter((row) => row.kind === kind);
    return [kind, { ...tallyOf(own), overdue: own.reduce((total, { overdue }) => total + Number(overdue), 0) }];
  });
  return Object.fromEntries(tallies) as ForecastTallies;
}

async function suspenseCount(db: ReadAccess): Promise<number> {
  return Number((await openItems(db).select(COUNT).executeTakeFirstOrThrow()).count);
}

export interface Arrears {
  uncovered: Tally;
  /** Suspense is no distributor's, so it is null for one. */
  suspense: number | null;
}

export async function arrearsOf(ledger: Ledger, scope: Scope): Promise<Arrears> {
  const db = await ledger.current();
  const suspense = scope.distributor === undefined ? await suspenseCount(db) : null;
  return { uncovered: await uncoveredUsage(db, scope), suspense };
}

export async function overviewOf(
  ledger: Ledger,
  filter: Scope & { before: Instant },
): Promise<Arrears & { forecasts: ForecastTallies; accounts: Record<Status, number> }> {
  const db = await ledger.current();
  const forecasts = await forecastTallies(db, filter, ledger.now());
  return { forecasts, accounts: await accountsByStatus(db, filter), ...(await arrearsOf(ledger, filter)) };
}

/** How far the read models are behind the log, without catching them up. */
export async function projectionLag(ledger: Ledger): Promise<{ positions: number; seconds: number }> {
  const position = (await readCheckpoint(ledger.readDb))?.position ?? 0;
  const [oldest] = await ledger.log.readAll(position, 1);
  if (!oldest) return { positions: 0, seconds: 0 };
  const seconds = Math.max(0, ledger.now() - Date.parse(decodeEvent(oldest).recordedAt)) / 1000;
  return { positions: (await ledger.log.lastPosition()) - position, seconds };
}

/** By period and unit, and units by plan. Periods in which nothing happened are left out. */
export async function totalsOverTime(
  db: ReadAccess,
  filter: Scope & { from?: Day; to?: Day; unit?: Unit; by: 'day' | 'month' },
): Promise<PeriodTotal[]> {
  const all = db.query.withTables<Tables<typeof DAILY_TOTALS>>().selectFrom('daily_totals');
  const rows = await whereEqual(all, filter, ['distributor', 'unit'])
    .where('day', '>=', filter.from ?? '')
    .where('day', '<=', filter.to ?? '9999-12-31')
    .select([sql<string>`substr(day, 1, ${sql.lit(filter.by === 'day' ? 10 : 7)})`.as('period'), 'unit', 'plan'])
    .select(DAILY_TOTALS.sums.map((column) => exactSum(column, column)))
    .groupBy(['period', 'unit', 'plan'])
    .orderBy('period')
    .orderBy('unit')
    .orderBy('plan')
    .execute();
  return rows
    .map((row): PeriodTotal => {
      const { period, unit, plan } = row;
      const amountIn = (column: 'usage' | 'top_ups' | 'write_offs'): Amount =>
        fromScaled(row[column], unit, row[`${column}_rest`]);
      const amounts = { usage: amountIn('usage'), topUps: amountIn('top_ups'), writeOffs: amountIn('write_offs') };
      return { period, unit, ...(plan && { plan }), records: Number(row.records), ...amounts };
    })
    .filter(({ records, usage, topUps, writeOffs }) => [records, usage, topUps, writeOffs].some(Number));
}
