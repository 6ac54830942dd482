/** Which accounts cannot be worked, because their events are damaged or lost? */
import { isOf } from '../domain/events/codec';
import { kindOf } from '../domain/events/streams';
import type { ReadAccess, Table, Tables } from '../infra/read-db/read-db';
import { PendingRows, type Projection } from './projection';

/** The projector adds a row for an account whose next event it cannot fold, and passes over the rest of that stream. */
export const SET_ASIDE = {
  name: 'set_aside',
  columns: { stream: 'text', problem: 'text' },
  key: ['stream'],
} as const satisfies Table;

export async function readSetAside(db: ReadAccess): Promise<Map<string, string>> {
  const rows = await db.query.withTables<Tables<typeof SET_ASIDE>>().selectFrom(SET_ASIDE.name).selectAll().execute();
  return new Map(rows.map(({ stream, problem }) => [stream, problem]));
}

export const setAside: Projection = {
  tables: [SET_ASIDE],
  start() {
    const rows = new PendingRows(SET_ASIDE);
    return {
      add(event, _stored, account) {
        if (account || !isOf(event, 'store') || event.type !== 'loss-accepted' || kindOf(event.lost) !== 'account')
          return;
        rows.put({ stream: event.lost, problem: `the loss of its events was accepted on ${event.at.slice(0, 10)}` });
      },
      flush: (db) => rows.flush(db),
    };
  },
};
