/** Where can reading the log begin, to page through it backwards? A store reads only forwards, from a true position. */
import type { Table, Value } from '../infra/read-db/read-db';
import type { Projection } from './projection';

/** One event in 256, picked by its hash so that the choice does not depend on where a run ends. */
export const LOG_MARKS = {
  name: 'log_marks',
  columns: { position: 'integer' },
  key: ['position'],
} as const satisfies Table;

export const logMarks: Projection = {
  tables: [LOG_MARKS],
  start() {
    const rows: Value[][] = [];
    return {
      add(_event, { hash, position }) {
        if (hash.startsWith('00')) rows.push([position]);
      },
      flush: (db) => db.upsert(LOG_MARKS, rows),
    };
  },
};
