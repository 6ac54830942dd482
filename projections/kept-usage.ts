/** Which records looked like duplicates, and were said to be meant? */
import { isOf } from '../domain/events/codec';
import type { Table, Value } from '../infra/read-db/read-db';
import { type Projection, writeRows } from './projection';

export const KEPT_USAGE = {
  name: 'kept_usage',
  columns: { stream: 'text', usage: 'text', revision: 'integer' },
  key: ['stream', 'usage'],
} as const satisfies Table;

export const keptUsage: Projection = {
  tables: [KEPT_USAGE],
  start() {
    const rows = new Map<string, Value[]>();
    return {
      add(event, { stream, revision }) {
        if (event.type !== 'usage-kept' || !isOf(event, 'account') || event.command?.type !== 'keep-usage') return;
        rows.set(`${stream}\n${event.command.usage}`, [stream, event.command.usage, revision]);
      },
      flush: (db) => writeRows(db, KEPT_USAGE, rows.values()),
    };
  },
};
