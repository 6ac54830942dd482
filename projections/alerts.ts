/** Which alerts have been raised, and of which accounts has anything been announced? */
import { alertOf } from '../domain/alerts/alert';
import { ofAccount } from '../domain/events/alerts';
import { isOf } from '../domain/events/codec';
import { subjectOf } from '../domain/events/streams';
import type { Table, Value } from '../infra/read-db/read-db';
import { type Projection, writeRows } from './projection';

/** `alert` is the whole of it as JSON. */
export const ALERTS = {
  name: 'alerts',
  columns: {
    position: 'integer',
    stream: 'text',
    revision: 'integer',
    raised_at: 'integer',
    kind: 'text',
    account: 'text?',
    distributor: 'text',
    alert: 'text',
  },
  key: ['position'],
  indexes: [
    ['raised_at', 'stream', 'revision'],
    ['distributor', 'raised_at'],
    ['account', 'raised_at'],
  ],
} as const satisfies Table;

/** `position` is that of the last event in the account's stream of alerts. */
export const ALERTED_ACCOUNTS = {
  name: 'alerted_accounts',
  columns: { account: 'text', position: 'integer' },
  key: ['account'],
  indexes: [['position']],
} as const satisfies Table;

const ACCOUNT_PREFIX = ofAccount('');

export const alerts: Projection = {
  tables: [ALERTS, ALERTED_ACCOUNTS],
  hasRowForEachEvent: true,
  start() {
    const rows: Value[][] = [];
    const alerted = new Map<string, number>();
    return {
      add(event, { position, stream, revision, hash }, account) {
        if (account || !isOf(event, 'alerts')) return;
        const subject = subjectOf(stream);
        if (subject.startsWith(ACCOUNT_PREFIX)) alerted.set(subject.slice(ACCOUNT_PREFIX.length), position);
        if (event.type !== 'alert-raised') return;
        const alert = alertOf(event, hash);
        const about = [alert.kind, alert.account, alert.distributor];
        rows.push([position, stream, revision, Date.parse(alert.raisedAt), ...about, JSON.stringify(alert)]);
      },
      async flush(db) {
        if (rows.length > 0) await writeRows(db, ALERTS, rows);
        if (alerted.size > 0) await writeRows(db, ALERTED_ACCOUNTS, alerted);
      },
    };
  },
};
