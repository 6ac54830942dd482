/** Which payments have distributors made, and which of them were reversed? */
import { isOf } from '../domain/events/codec';
import { formatAmount } from '../domain/money';
import type { RowOf, Table } from '../infra/read-db/read-db';
import { type Projection, valuesOf } from './projection';

/** `amount` is an exact decimal. A payment is never reversed before it was made. */
export const PAYMENTS = {
  name: 'payments',
  columns: {
    distributor: 'text',
    id: 'text',
    at: 'integer',
    reference: 'text',
    amount: 'text',
    currency: 'text',
    invoice: 'integer?',
    reversed_at: 'integer?',
    reason: 'text?',
  },
  key: ['distributor', 'id'],
} as const satisfies Table;

export const payments: Projection = {
  tables: [PAYMENTS],
  start() {
    const rows: RowOf<typeof PAYMENTS>[] = [];
    const reversals = new Map<string, { key: string[]; at: number; reason: string }>();
    return {
      add(event, _stored, account) {
        if (account || !isOf(event, 'distributor')) return;
        if (event.type === 'payment-recorded') {
          const { distributor, id, reference, amount, currency, invoice = null } = event.command;
          const at = Date.parse(event.at);
          rows.push({
            distributor,
            id,
            at,
            reference,
            amount: formatAmount(amount, currency),
            currency,
            invoice,
            reversed_at: null,
            reason: null,
          });
        } else if (event.type === 'payment-reversed') {
          const key = [event.command.distributor, event.payment];
          reversals.set(key.join('\n'), { key, at: Date.parse(event.at), reason: event.command.reason });
        }
      },
      async flush(db) {
        await db.upsert(PAYMENTS, valuesOf(PAYMENTS, rows));
        if (reversals.size === 0) return;
        const found = await db.lookup(
          PAYMENTS,
          PAYMENTS.key,
          Array.from(reversals.values(), ({ key }) => key),
        );
        const reversed = found.map((row) => {
          const { at = row.at, reason = null } = reversals.get(`${row.distributor}\n${row.id}`) ?? {};
          return { ...row, reversed_at: Math.max(at, row.at), reason };
        });
        await db.upsert(PAYMENTS, valuesOf(PAYMENTS, reversed));
      },
    };
  },
};
