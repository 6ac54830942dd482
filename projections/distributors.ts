/** Who are the distributors? */
import { isOf } from '../domain/events/codec';
import type { Table } from '../infra/read-db/read-db';
import { PendingRows, type Projection } from './projection';

export const DISTRIBUTORS = {
  name: 'distributors',
  columns: { distributor: 'text', name: 'text', tax_rate: 'text', registered_at: 'integer' },
  key: ['distributor'],
} as const satisfies Table;

export const distributors: Projection = {
  tables: [DISTRIBUTORS],
  start() {
    const rows = new PendingRows(DISTRIBUTORS);
    return {
      add(event, _stored, account) {
        if (account || !isOf(event, 'distributor') || event.type !== 'distributor-registered') return;
        const { distributor, name, taxRate = '0' } = event.command;
        rows.put({ distributor, name, tax_rate: taxRate, registered_at: Date.parse(event.at) });
      },
      flush: (db) => rows.flush(db),
    };
  },
};
