import { type SelectQueryBuilder, sql } from 'kysely';
import { formatInstant } from '../../domain/calendar';
import type { RefusalCode } from '../../domain/refusal';
import type { Json } from '../../domain/timeline/outcome';
import type { ReadAccess, RowOf, Tables } from '../../infra/read-db/read-db';
import type { SUSPENSE } from '../../projections/suspense';
import type { Ledger } from '../ledger/ledger';
import { inPages } from './paging';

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

/** The record has since been sent again and accepted: as it was, or put right under the same id. */
const ACCEPTED_SINCE = sql<boolean>`EXISTS (
  SELECT 1 FROM receipts r WHERE r.id = suspense.id AND suspense.code <> 'id-conflict' AND r.is_usage = 1
  AND (r.fingerprint = suspense.fingerprint AND r.at = suspense.at OR r.stream = 'account-' || suspense.account
    OR r.stream IN (SELECT 'account-' || a.account FROM account_sims a WHERE a.sim = suspense.sim)))`;

/** The items that still need someone's attention. */
export function openItems(db: ReadAccess): SelectQueryBuilder<Tables<typeof SUSPENSE>, 'suspense', object> {
  return db.query
    .withTables<Tables<typeof SUSPENSE>>()
    .selectFrom('suspense')
    .where('status', '=', 'open')
    .where(sql<boolean>`NOT ${ACCEPTED_SINCE}`);
}

export function itemOf(row: Row): SuspenseItem {
  const { item, message, sender, source, id, account, sim, raw, note } = row;
  const [status, code] = [row.status as SuspenseItem['status'], row.code as RefusalCode];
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

/** Oldest first. */
export async function* listSuspense(
  ledger: Ledger,
  { code, account, all }: SuspenseFilter = {},
): AsyncGenerator<SuspenseItem> {
  const db = await ledger.current();
  let query = (all ? db.query.withTables<Tables<typeof SUSPENSE>>().selectFrom('suspense') : openItems(db)).selectAll();
  if (code !== undefined) query = query.where('code', '=', code);
  if (account !== undefined) query = query.where('account', '=', account);
  const isOvertaken = sql<number>`CASE WHEN status = 'open' AND ${ACCEPTED_SINCE} THEN 1 ELSE 0 END`;
  for await (const row of inPages(query.select(isOvertaken.as('overtaken')), ['received_at', 'item'])) {
    yield itemOf(row.overtaken ? { ...row, status: 'cleared' } : row);
  }
}
