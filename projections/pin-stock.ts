/** How many PINs of each batch are spent, and how many are still worth money? */
import { distributorOf } from '../domain/account/ownership';
import { effectOf } from '../domain/events/account';
import { isOf } from '../domain/events/codec';
import { restOf, toScaled } from '../domain/money';
import type { Table } from '../infra/read-db/read-db';
import { PendingRows, type Projection } from './projection';

/** `amount` is each PIN's face value, in hundredths, with its rest. */
export const PIN_BATCHES = {
  name: 'pin_batches',
  columns: {
    distributor: 'text',
    batch: 'text',
    amount: 'integer',
    rest: 'integer',
    currency: 'text',
    count: 'integer',
    registered_at: 'integer',
  },
  key: ['distributor', 'batch'],
} as const satisfies Table;

/** A batch has a row here once a PIN of it is spent, or it is voided. */
export const PIN_USE = {
  name: 'pin_use',
  columns: { distributor: 'text', batch: 'text', spent: 'integer', voided: 'integer' },
  key: ['distributor', 'batch'],
  sums: ['spent', 'voided'],
} as const satisfies Table;

export const pinStock: Projection = {
  tables: [PIN_BATCHES, PIN_USE],
  start() {
    const [batches, use] = [new PendingRows(PIN_BATCHES), new PendingRows(PIN_USE)];
    return {
      add(event, _stored, account) {
        const { entry, was, now } = (account && effectOf(event)) ?? {};
        const [pin, outcome] = [entry?.resolved?.pin, now ?? was];
        if (account && pin && outcome) {
          const spent = Number(now !== undefined) - Number(was !== undefined);
          use.put({ distributor: distributorOf(outcome, account.head), batch: pin.batch, spent, voided: 0 });
        }
        if (account || !isOf(event, 'distributor')) return;
        if (event.type === 'pins-voided')
          use.put({ distributor: event.command.distributor, batch: event.command.batch, spent: 0, voided: 1 });
        if (event.type !== 'pins-registered') return;
        const { batch, amount, currency, count } = event.pins;
        batches.put({
          distributor: event.command.distributor,
          batch,
          amount: toScaled(amount),
          rest: restOf(amount),
          currency,
          count,
          registered_at: Date.parse(event.at),
        });
      },
      async flush(db) {
        await batches.flush(db);
        await use.flush(db);
      },
    };
  },
};
