/** Which accounts have changed since some point of the log, and could there be anything to say of them? */
import type { Account } from '../domain/account/account';
import { isBarred, isEmpty, isIdle } from '../domain/alerts/standing';
import { instantOf } from '../domain/calendar';
import type { AccountBody } from '../domain/events/account';
import type { Table, Value } from '../infra/read-db/read-db';
import { type Projection, writeRows } from './projection';

/**
 * `position` is that of the account's last event, and `ahead_until` the instant of a command or rule that was then
 * still to come, or 0. `troubled` is 1 if it is barred or empty. `activations` counts its events that took it out of `idle`.
 */
export const ALERT_CONDITIONS = {
  name: 'alert_conditions',
  columns: {
    account: 'text',
    position: 'integer',
    distributor: 'text',
    plan: 'text',
    idle: 'integer',
    troubled: 'integer',
    ahead_until: 'integer',
    activations: 'integer',
  },
  key: ['account'],
  sums: ['activations'],
  indexes: [['position'], ['ahead_until']],
} as const satisfies Table;

interface Change {
  account: Account;
  position: number;
  recordedAt: string;
  activations: number;
}

function* rowsOf(changes: Iterable<Change>): Generator<Value[]> {
  for (const { account, position, recordedAt, activations } of changes) {
    const { head, state } = account;
    const flags = [isIdle(account), isBarred(account) || isEmpty(account)].map(Number);
    const aheadUntil = head.lastStepAt > instantOf(recordedAt) ? head.lastStepAt : 0;
    yield [head.account, position, head.distributor, state.facts.plan, ...flags, aheadUntil, activations];
  }
}

export const alertConditions: Projection = {
  tables: [ALERT_CONDITIONS],
  start() {
    const changes = new Map<string, Change>();
    return {
      add(event, { position }, account) {
        if (!account) return;
        let change = changes.get(account.head.account);
        if (!change)
          changes.set(account.head.account, (change = { account, position, recordedAt: '', activations: 0 }));
        change.account = account;
        change.position = position;
        change.recordedAt = event.recordedAt;
        if ((event as AccountBody).outcome?.facts?.status?.[0] === 'idle') change.activations++;
      },
      flush: (db) => writeRows(db, ALERT_CONDITIONS, rowsOf(changes.values())),
    };
  },
};
