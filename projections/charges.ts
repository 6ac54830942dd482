/** What does each distributor owe, by month, account and kind? */
import { effectOf } from '../domain/events/account';
import { isOf } from '../domain/events/codec';
import type { Table } from '../infra/read-db/read-db';
import { ChargeSums } from './charge-sums';
import { type Projection, writeRows } from './projection';

/**
 * Sums in hundredths, each with its rest, corrections included, so a row may come to 0. `vat_included` and `payable_in` are empty where they
 * do not apply. `settled` is 1 for what was paid for in advance, and `paid` is what was received for that.
 */
export const CHARGES = {
  name: 'charges',
  columns: {
    distributor: 'text',
    month: 'text',
    account: 'text',
    kind: 'text',
    currency: 'text',
    vat_included: 'text',
    payable_in: 'text',
    settled: 'integer',
    amount: 'integer',
    rest: 'integer',
    paid: 'integer',
    paid_rest: 'integer',
  },
  key: ['distributor', 'month', 'account', 'kind', 'currency', 'vat_included', 'payable_in', 'settled'],
  indexes: [['account', 'month']],
  sums: ['amount', 'rest', 'paid', 'paid_rest'],
} as const satisfies Table;

export const charges: Projection = {
  tables: [CHARGES],
  start() {
    const sums = new ChargeSums();
    return {
      add(event, _stored, account) {
        const effect = account && effectOf(event);
        if (account && effect) {
          sums.add(account.head, effect.was, -1);
          sums.add(account.head, effect.now, 1);
        } else if (isOf(event, 'distributor') && event.type === 'charge-added') sums.addOneOff(event);
      },
      flush: (db) => writeRows(db, CHARGES, sums.rows()),
    };
  },
};
