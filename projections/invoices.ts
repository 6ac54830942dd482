/** Which invoices have been issued? */
import { isOf } from '../domain/events/codec';
import type { Table } from '../infra/read-db/read-db';
import { PendingRows, type Projection } from './projection';

/** `at` is the instant of issue, and `position` its place in the log. `summary` is the invoice as JSON, without its lines, which are in the draft's stream. */
export const INVOICES = {
  name: 'invoices',
  columns: {
    number: 'integer',
    distributor: 'text',
    month: 'text',
    currency: 'text',
    at: 'integer',
    position: 'integer',
    command: 'text',
    draft: 'text',
    summary: 'text',
  },
  key: ['number'],
  indexes: [['distributor', 'month']],
} as const satisfies Table;

export const invoices: Projection = {
  tables: [INVOICES],
  start() {
    const rows = new PendingRows(INVOICES);
    return {
      add(event, { position }, account) {
        if (account || !isOf(event, 'invoices')) return;
        const { distributor, month, draft, completion } = event;
        for (const invoice of event.invoices) {
          const { number, currency } = invoice;
          const [command, summary] = [completion.command.id, JSON.stringify(invoice)];
          rows.put({
            number,
            distributor,
            month,
            currency,
            at: Date.parse(event.at),
            position,
            command,
            draft,
            summary,
          });
        }
      },
      flush: (db) => rows.flush(db),
    };
  },
};
