/** Which router has this session, and has it been told to disconnect it? */
import { instantOf } from '../domain/calendar';
import { type EventOf, isOf } from '../domain/events/codec';
import { subjectOf } from '../domain/events/streams';
import type { RowOf, Table } from '../infra/read-db/read-db';
import { type Projection, valuesOf } from './projection';

/**
 * `subject` names the stream that is about the session: that of its grant, until the router reports it and
 * `acct_session_id` is known. `answer` is to the Disconnect-Request of `sent_at`.
 */
export const CONNECTIONS = {
  name: 'connections',
  columns: {
    session: 'text',
    subject: 'text',
    client: 'text',
    address: 'text',
    nas_address: 'text?',
    nas_identifier: 'text?',
    acct_session_id: 'text?',
    opened_at: 'integer',
    requested_at: 'integer?',
    sent_at: 'integer?',
    reason: 'text?',
    answered_at: 'integer?',
    answer: 'text?',
    error_cause: 'integer?',
  },
  key: ['session'],
  indexes: [['requested_at']],
} as const satisfies Table;

type Row = RowOf<typeof CONNECTIONS>;
type Event = Extract<EventOf<'radius'>, { session: string }>;

const UNANSWERED = { answered_at: null, answer: null, error_cause: null };

function foldConnection(row: Row | undefined, event: Event): Row | undefined {
  const at = instantOf(event.at);
  if (event.type === 'access-granted' || event.type === 'connection-identified') {
    if (typeof row?.acct_session_id === 'string') return row;
    const { client, address, nasAddress = null, nasIdentifier = null } = event.device;
    return {
      session: event.session,
      subject: subjectOf(event.stream),
      client,
      address,
      nas_address: nasAddress,
      nas_identifier: nasIdentifier,
      acct_session_id: event.type === 'access-granted' ? null : event.acctSessionId,
      opened_at: at,
      requested_at: null,
      sent_at: null,
      reason: null,
      ...UNANSWERED,
    };
  }
  if (!row || event.type === 'grant-taken') return row;
  if (event.type === 'disconnect-requested') return { ...row, requested_at: at };
  if (event.type === 'disconnect-sent') return { ...row, sent_at: at, reason: event.reason, ...UNANSWERED };
  return { ...row, answered_at: at, answer: event.answer, error_cause: event.errorCause ?? null };
}

export const connections: Projection = {
  tables: [CONNECTIONS],
  start() {
    const events: Event[] = [];
    return {
      add(event, _stored, account) {
        if (!account && isOf(event, 'radius') && 'session' in event) events.push(event);
      },
      async flush(db) {
        if (events.length === 0) return;
        const keys = [...new Set(events.map(({ session }) => session))].map((session) => [session]);
        const rows = new Map((await db.lookup(CONNECTIONS, ['session'], keys)).map((row) => [row.session, row]));
        for (const event of events) {
          const row = foldConnection(rows.get(event.session), event);
          if (row) rows.set(row.session, row);
        }
        await db.upsert(CONNECTIONS, valuesOf(CONNECTIONS, rows.values()));
      },
    };
  },
};
