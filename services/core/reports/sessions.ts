/** The sessions that are running: reported, not ended, and not silent for longer than their hold. */
import type { SelectQueryBuilder } from 'kysely';
import { type Instant, formatInstant } from '../../../domain/calendar';
import { QUANTITY_FIELD, type Service } from '../../../domain/commands/usage';
import type { Hold } from '../../../domain/events/account';
import type { DisconnectAnswer, DisconnectReason } from '../../../domain/events/radius';
import { type Amount, type Unit, fromScaled } from '../../../domain/money';
import type { ReadAccess, RowOf, Tables } from '../../../infra/read-db/read-db';
import type { ACCOUNTS } from '../../../projections/accounts';
import type { CONNECTIONS } from '../../../projections/connections';
import type { LIVE_SESSIONS, SessionRow } from '../../../projections/live-sessions';
import type { Ledger } from '../ledger/ledger';
import { inPages, whereEqual } from './paging';

export const DISCONNECT_STATES = ['requested', 'sent', 'ack', 'nak', 'none'] as const;

export interface SessionView {
  account: string;
  distributor: string;
  session: string;
  service: Service;
  sim: string | null;
  sender: string;
  startedAt: string;
  reportedAt: string;
  expiresAt: string;
  /** What `total` and `granted` count. */
  quantity: (typeof QUANTITY_FIELD)[Service];
  total: number;
  granted: number;
  denied: NonNullable<Hold['denied']> | null;
  cost: Amount;
  unit: Unit;
  radius: { client: string; address: string; acctSessionId: string | null } | null;
  disconnect: {
    state: 'requested' | 'sent' | DisconnectAnswer;
    reason: DisconnectReason;
    at: string;
    errorCause: number | null;
  } | null;
}

export type SessionFilter = Partial<Record<'account' | 'distributor' | 'sim' | 'session', string>>;

export const SESSION_ORDER = ['started_at', 'account', 'session', 'service'] as const;

const OF_CONNECTION = [
  'client',
  'address',
  'acct_session_id',
  'requested_at',
  'sent_at',
  'reason',
  'answered_at',
  'answer',
  'error_cause',
] as const;
type Connection = { [C in (typeof OF_CONNECTION)[number]]: RowOf<typeof CONNECTIONS>[C] | null };
type Row = SessionRow & Connection & Pick<RowOf<typeof ACCOUNTS>, 'distributor' | 'unit'>;

export function sessionsMatching(
  db: ReadAccess,
  filter: SessionFilter,
  now: Instant,
): SelectQueryBuilder<{ live: Row }, 'live', Row> {
  const tables = db.query.withTables<Tables<typeof LIVE_SESSIONS | typeof CONNECTIONS | typeof ACCOUNTS>>();
  const live = tables
    .selectFrom('live_sessions as s')
    .innerJoin('accounts as a', 'a.account', 's.account')
    .leftJoin('connections as c', 'c.session', 's.session')
    .selectAll('s')
    .select(['a.distributor', 'a.unit', ...OF_CONNECTION.map((column) => `c.${column}` as const)])
    .where('s.expires_at', '>', now)
    .where('s.ended', '=', 0)
    .where('s.entries', '>', 0)
    // A request for access that was denied began nothing.
    .where((is) => is.or([is('s.denied', 'is', null), is('s.total', '>', 0), is('c.acct_session_id', 'is not', null)]));
  const query = tables.selectFrom(live.as('live')).selectAll() as unknown as SelectQueryBuilder<
    { live: Row },
    'live',
    Row
  >;
  return whereEqual(query, filter, ['account', 'distributor', 'sim', 'session']);
}

function disconnectOf({
  requested_at,
  sent_at,
  reason,
  answered_at,
  answer,
  error_cause,
}: Row): SessionView['disconnect'] {
  if (requested_at !== null && requested_at > (sent_at ?? 0))
    return { state: 'requested', reason: 'operator', at: formatInstant(requested_at), errorCause: null };
  if (sent_at === null) return null;
  return {
    state: (answer as DisconnectAnswer | null) ?? 'sent',
    reason: reason as DisconnectReason,
    at: formatInstant(answered_at ?? sent_at),
    errorCause: error_cause,
  };
}

export function sessionViewOf(row: Row): SessionView {
  const { account, distributor, session, sim, sender, total, unit, client, address } = row;
  const service = row.service as Service;
  return {
    account,
    distributor,
    session,
    service,
    sim,
    sender,
    startedAt: formatInstant(row.started_at),
    reportedAt: formatInstant(row.reported_at),
    expiresAt: formatInstant(row.expires_at ?? row.reported_at),
    quantity: QUANTITY_FIELD[service],
    total,
    granted: Math.max(0, row.through - total),
    denied: row.denied as SessionView['denied'],
    cost: fromScaled(row.cost, unit),
    unit,
    radius: client === null || address === null ? null : { client, address, acctSessionId: row.acct_session_id },
    disconnect: disconnectOf(row),
  };
}

/** Oldest first. */
export async function* listSessions(ledger: Ledger, filter: SessionFilter = {}): AsyncGenerator<SessionView> {
  const rows = sessionsMatching(await ledger.current(), filter, ledger.now());
  for await (const row of inPages(rows, SESSION_ORDER)) yield sessionViewOf(row);
}
