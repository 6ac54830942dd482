import { type SelectQueryBuilder, sql } from 'kysely';
import { formatInstant } from '../../../domain/calendar';
import type { RefusalCode } from '../../../domain/refusal';
import type { Json } from '../../../domain/timeline/outcome';
import { ACCEPTED_SINCE } from '../../../infra/read-db/accepted-since';
import type { ReadAccess, RowOf, Tables } from '../../../infra/read-db/read-db';
import type { SUSPENSE } from '../../../projections/suspense';
import type { Ledger } from '../ledger/ledger';
import { inPages, whereEqual } from './paging';

export interface SuspenseItem {
  item: string;
  status: 'open' | 'cleared' | 'dismissed';
  code: RefusalCode;
  message: string;
  receivedAt: string;
  sender: string;
  source: string | null;
  id: string | null;
  account: string | null;
  sim: string | null;
  record: Record<string, Json> | null;
  raw: string | null;
  /** Why it was dismissed. */
  note: string | null;
}

export interface SuspenseFilter {
  code?: string;
  account?: string;
  /** Cleared and dismissed items too. */
  all?: boolean;
}

type Row = RowOf<typeof SUSPENSE>;

/** The items that still need someone's attention. */
export function openItems(db: ReadAccess): SelectQueryBuilder<Tables<typeof SUSPENSE>, 'suspense', object> {
  return db.query
    .withTables<Tables<typeof SUSPENSE>>()
    .selectFrom('suspense')
    .where('status', '=', 'open')
    .where(sql<boolean>`NOT ${sql.raw(ACCEPTED_SINCE)}`);
}

export function itemOf(row: Row & { overtaken?: number }): SuspenseItem {
  const { item, message, sender, source, id, account, sim, raw, note } = row;
  const [status, code] = [(row.overtaken ? 'cleared' : row.status) as SuspenseItem['status'], row.code as RefusalCode];
  const record = row.record === null ? null : (JSON.parse(row.record) as SuspenseItem['record']);
  return {
    item,
    status,
    code,
    message,
    receivedAt: formatInstant(row.received_at),
    sender,
    source,
    id,
    account,
    sim,
    record,
    raw,
    note,
  };
}

export const SUSPENSE_ORDER = ['received_at', 'item'] as const;

export function itemsMatching(
  db: ReadAccess,
  filter: SuspenseFilter,
): SelectQueryBuilder<Tables<typeof SUSPENSE>, 'suspense', Row & { overtaken: number }> {
  const items = filter.all ? db.query.withTables<Tables<typeof SUSPENSE>>().selectFrom('suspense') : openItems(db);
  const isOvertaken = sql<number>`CASE WHEN status = 'open' AND ${sql.raw(ACCEPTED_SINCE)} THEN 1 ELSE 0 END`;
  return whereEqual(items, filter, ['code', 'account']).selectAll().select(isOvertaken.as('overtaken'));
}

/** Oldest first. */
export async function* listSuspense(ledger: Ledger, filter: SuspenseFilter = {}): AsyncGenerator<SuspenseItem> {
  for await (const row of inPages(itemsMatching(await ledger.current(), filter), SUSPENSE_ORDER)) yield itemOf(row);
}
