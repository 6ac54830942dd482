/** What does each distributor owe, by month, account and kind? */
import type { Head } from '../domain/account/account';
import { effectOf } from '../domain/events/account';
import { toHundredths } from '../domain/money';
import type { Outcome } from '../domain/timeline/outcome';
import type { Table } from '../infra/read-db/read-db';
import { PendingRows, type Projection } from './projection';

/**
 * Sums in hundredths, corrections included, so a row may come to 0. `vat_included` and `payable_in` are empty where they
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
    paid: 'integer',
  },
  key: ['distributor', 'month', 'account', 'kind', 'currency', 'vat_included', 'payable_in', 'settled'],
  indexes: [['account', 'month']],
  sums: ['amount', 'paid'],
} as const satisfies Table;

export const charges: Projection = {
  tables: [CHARGES],
  start() {
    const rows = new PendingRows(CHARGES);
    const book = ({ distributor, account, currency }: Head, outcome: Outcome | undefined, sign: 1 | -1): void => {
      for (const { kind, month, amount, vatIncluded = '', payableIn = '', paid } of outcome?.charges ?? []) {
        rows.put({
          distributor,
          month,
          account,
          kind,
          currency,
          vat_included: vatIncluded,
          payable_in: payableIn,
          settled: Number(paid !== undefined),
          amount: sign * toHundredths(amount),
          paid: paid === undefined ? 0 : sign * toHundredths(paid),
        });
      }
    };
    return {
      add(event, _stored, account) {
        const effect = account && effectOf(event);
        if (!account || !effect) return;
        book(account.head, effect.was, -1);
        book(account.head, effect.now, 1);
      },
      flush: (db) => rows.flush(db),
    };
  },
};
