/** How far did each stream reach? A rebuild holds the log against this. Accounts have their snapshots for that. */
import type { Table, Value } from '../infra/read-db/read-db';
import { type Projection, writeRows } from './projection';

export const STREAM_ENDS = {
  name: 'stream_ends',
  columns: { stream: 'text', revision: 'integer', position: 'integer', hash: 'text' },
  key: ['stream'],
} as const satisfies Table;

export const streamEnds: Projection = {
  tables: [STREAM_ENDS],
  start() {
    const rows = new Map<string, Value[]>();
    return {
      add(_event, { stream, revision, position, hash }, account) {
        if (!account) rows.set(stream, [stream, revision, position, hash]);
      },
      flush: (db) => writeRows(db, STREAM_ENDS, rows.values()),
    };
  },
};
