/** What has been taken from balances unused, when and why? */
import type { Account } from '../domain/account/account';
import { distributorOf } from '../domain/account/ownership';
import { type EntryInput, effectOf, tieOf } from '../domain/events/account';
import { restOf, toScaled } from '../domain/money';
import { type Outcome, WRITE_OFF_CAUSES } from '../domain/timeline/outcome';
import type { Table } from '../infra/read-db/read-db';
import { PendingRows, type Projection } from './projection';

/** `amount` is in hundredths of `unit`, corrections included, so it may come to 0. `at` and `tie` name the entry. */
export const WRITE_OFFS = {
  name: 'write_offs',
  columns: {
    account: 'text',
    at: 'integer',
    tie: 'text',
    cause: 'text',
    distributor: 'text',
    unit: 'text',
    amount: 'integer',
    rest: 'integer',
  },
  key: ['account', 'at', 'tie', 'cause'],
  indexes: [['at']],
  sums: ['amount', 'rest'],
} as const satisfies Table;

export const writeOffs: Projection = {
  tables: [WRITE_OFFS],
  start() {
    const rows = new PendingRows(WRITE_OFFS);
    const book = ({ head, unit }: Account, entry: EntryInput, outcome: Outcome | undefined, sign: 1 | -1): void => {
      for (const cause of WRITE_OFF_CAUSES) {
        const change = outcome?.balance?.[cause];
        if (!outcome || change === undefined) continue;
        rows.put({
          account: head.account,
          at: Date.parse(entry.at),
          tie: tieOf(entry),
          cause,
          distributor: distributorOf(outcome, head),
          unit,
          amount: -sign * toScaled(change),
          rest: -sign * restOf(change),
        });
      }
    };
    return {
      add(event, _stored, account) {
        const effect = account && effectOf(event);
        if (!account || !effect) return;
        book(account, effect.entry, effect.was, -1);
        book(account, effect.entry, effect.now, 1);
      },
      flush: (db) => rows.flush(db),
    };
  },
};
