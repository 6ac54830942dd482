import type { SelectQueryBuilder } from 'kysely';
import { type Instant, formatInstant } from '../../../domain/calendar';
import { type Amount, type Unit, fromScaled } from '../../../domain/money';
import type { Forecast } from '../../../domain/timeline/family';
import type { ReadAccess, RowOf, Tables } from '../../../infra/read-db/read-db';
import type { FORECASTS } from '../../../projections/forecasts';
import { whereEqual } from './paging';

export const FORECAST_KINDS = [
  'write-off',
  'units-expiry',
  'validity-end',
  'grace-end',
  'excess',
  'activation-due',
] as const satisfies readonly Forecast['kind'][];

/** Soonest first. */
export const FORECAST_ORDER = ['at', 'account', 'kind', 'subject'] as const;

export interface ForecastView {
  at: string;
  kind: Forecast['kind'];
  account: string;
  distributor: string;
  plan: string;
  subject: string | null;
  amount: Amount | null;
  projected: Amount | null;
  unit: Unit | null;
  overdue: boolean;
}

export interface ForecastFilter {
  kind?: Forecast['kind'];
  account?: string;
  distributor?: string;
  plan?: string;
  /** Only what falls due at or before this. */
  before?: Instant;
}

type Row = RowOf<typeof FORECASTS>;

export function forecastsMatching(
  db: ReadAccess,
  filter: ForecastFilter,
): SelectQueryBuilder<Tables<typeof FORECASTS>, 'forecasts', object> {
  const all = db.query.withTables<Tables<typeof FORECASTS>>().selectFrom('forecasts');
  const query = whereEqual(all, filter, ['kind', 'account', 'distributor', 'plan']);
  return filter.before === undefined ? query : query.where('at', '<=', filter.before);
}

export function forecastOf(row: Row, now: Instant): ForecastView {
  const { at, account, distributor, plan, subject, unit } = row;
  const amountOf = (hundredths: number | null, rest: number): Amount | null =>
    hundredths === null || unit === null ? null : fromScaled(hundredths, unit, rest);
  return {
    at: formatInstant(at),
    kind: row.kind as Forecast['kind'],
    account,
    distributor,
    plan,
    subject: subject || null,
    amount: amountOf(row.amount, row.rest),
    projected: amountOf(row.projected, row.projected_rest),
    unit,
    overdue: at < now,
  };
}
