/** How did each prepaid balance move in each month, lot by lot? */
import type { Account } from '../domain/account/account';
import { distributorOf } from '../domain/account/ownership';
import { instantOf } from '../domain/calendar';
import { type EntryInput, effectOf } from '../domain/events/account';
import { bookingDay, noteMovements, planOfChange } from '../domain/invoices/movements';
import { restOf, toScaled } from '../domain/money';
import type { Outcome } from '../domain/timeline/outcome';
import type { Table } from '../infra/read-db/read-db';
import { PendingRows, type Projection } from './projection';

/** Signed sums in the balance's unit, corrections included. Where `flow` is `price`, it is the lot's, in money. */
export const MOVEMENTS = {
  name: 'balance_movements',
  columns: {
    account: 'text',
    lot: 'text',
    month: 'text',
    flow: 'text',
    distributor: 'text',
    plan: 'text',
    amount: 'integer',
    rest: 'integer',
  },
  key: ['account', 'lot', 'month', 'flow', 'distributor', 'plan'],
  sums: ['amount', 'rest'],
} as const satisfies Table;

export const movements: Projection = {
  tables: [MOVEMENTS],
  start() {
    const rows = new PendingRows(MOVEMENTS);
    const book = ({ head, family }: Account, entry: EntryInput, outcome: Outcome | undefined, sign: 1 | -1): void => {
      if (!outcome?.balance) return;
      const month = bookingDay(instantOf(entry.at), head.zone, outcome).slice(0, 7);
      const distributor = distributorOf(outcome, head);
      noteMovements(outcome, family.billing, (lot, flow, amount) => {
        const plan = planOfChange(outcome, amount);
        rows.put({
          account: head.account,
          lot,
          month,
          flow,
          distributor,
          plan,
          amount: sign * toScaled(amount),
          rest: sign * restOf(amount),
        });
      });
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
