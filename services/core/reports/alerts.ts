import type { SelectQueryBuilder } from 'kysely';
import type { Alert } from '../../../domain/alerts/alert';
import type { AlertKind } from '../../../domain/alerts/kinds';
import { type Scope, ThresholdBook, type Thresholds } from '../../../domain/alerts/thresholds';
import type { Instant } from '../../../domain/calendar';
import type { EventRef } from '../../../infra/log/event-log';
import type { ReadAccess, RowOf, Tables } from '../../../infra/read-db/read-db';
import type { ALERTS } from '../../../projections/alerts';
import type { Ledger } from '../ledger/ledger';
import { eventsOf } from './history';
import { inPages, whereEqual } from './paging';

export interface AlertFilter {
  kind?: AlertKind;
  account?: string;
  distributor?: string;
  /** By when they were raised. */
  from?: Instant;
  to?: Instant;
}

/** As they were raised. Positions would do too, but a page's cursor would then tell a distributor how busy others are. */
export const ALERT_ORDER = ['raised_at', 'stream', 'revision'] as const;

type Row = RowOf<typeof ALERTS>;

export function alertsMatching(
  db: ReadAccess,
  filter: AlertFilter = {},
): SelectQueryBuilder<Tables<typeof ALERTS>, 'alerts', Row> {
  let query = db.query.withTables<Tables<typeof ALERTS>>().selectFrom('alerts').selectAll();
  if (filter.from !== undefined) query = query.where('raised_at', '>=', filter.from);
  if (filter.to !== undefined) query = query.where('raised_at', '<=', filter.to);
  return whereEqual(query, filter, ['kind', 'account', 'distributor']);
}

export const alertOfRow = ({ alert }: Pick<Row, 'alert'>): Alert => JSON.parse(alert) as Alert;

/** Oldest first. */
export async function* listAlerts(ledger: Ledger, filter: AlertFilter = {}): AsyncGenerator<Alert> {
  for await (const row of inPages(alertsMatching(await ledger.current(), filter), ALERT_ORDER)) yield alertOfRow(row);
}

/** For whoever follows the alerts: those after a position, in the log's order. None ever appears behind one of them. */
export async function alertsAfter(
  db: ReadAccess,
  after: number,
  limit: number,
): Promise<(EventRef & { alert: Alert })[]> {
  const rows = await alertsMatching(db).where('position', '>', after).orderBy('position').limit(limit).execute();
  return rows.map((row) => ({
    position: row.position,
    stream: row.stream,
    revision: row.revision,
    alert: alertOfRow(row),
  }));
}

export async function lastAlertPosition(db: ReadAccess): Promise<number> {
  return (await alertsMatching(db).orderBy('position', 'desc').limit(1).executeTakeFirst())?.position ?? 0;
}

/** Null stands for every account, distributor or plan, and for a list that a wider scope decides. */
export type ThresholdsView = { [F in keyof (Scope & Thresholds)]-?: NonNullable<(Scope & Thresholds)[F]> | null };

/** Every scope that has thresholds, in the order in which they were first set. */
export async function listThresholds(ledger: Pick<Ledger, 'log'>): Promise<ThresholdsView[]> {
  const book = new ThresholdBook();
  for await (const event of eventsOf(ledger, 'thresholds', 'main')) book.fold(event);
  return book.since(0).flatMap((setting) => {
    const { account = null, distributor = null, plan = null } = setting;
    const { balanceBelow = null, usedPercent = null, daysBefore = null } = setting;
    const isCleared = !balanceBelow && !usedPercent && !daysBefore;
    return isCleared ? [] : { account, distributor, plan, balanceBelow, usedPercent, daysBefore };
  });
}
