/** How far alerts have been looked for. Losing it costs one longer look, and raises nothing twice. */
import type { Instant } from '../../../../domain/calendar';
import type { EventLog } from '../../../../infra/log/event-log';
import type { ReadDb, RowOf, Table } from '../../../../infra/read-db/read-db';
import { valuesOf } from '../../../../projections/projection';

/** No projection owns it, so `rebuild` leaves it be. */
const BOOKMARK = {
  name: 'alerts_checked',
  columns: {
    name: 'text',
    position: 'integer',
    stream: 'text',
    revision: 'integer',
    hash: 'text',
    at: 'integer',
    thresholds: 'integer',
    invoice: 'integer',
  },
  key: ['name'],
} as const satisfies Table;

/** The last event that was seen, and beside it: */
export interface Bookmark extends Omit<RowOf<typeof BOOKMARK>, 'name'> {
  /** When the passing of time was last looked at. */
  at: Instant;
  /** How many settings of thresholds there had been, and the last invoice's number. */
  thresholds: number;
  invoice: number;
}

export const NOTHING_SEEN: Bookmark = {
  position: 0,
  stream: '',
  revision: 0,
  hash: '',
  at: 0,
  thresholds: 0,
  invoice: 0,
};

const NAME = 'alerts';

/** Undefined also if its event is no longer there, as after the log was moved or restored. */
export async function loadBookmark(log: EventLog, db: ReadDb): Promise<Bookmark | undefined> {
  if (!(await db.tableNames()).includes(BOOKMARK.name)) return undefined;
  const [row] = await db.lookup(BOOKMARK, BOOKMARK.key, [[NAME]]);
  if (!row) return undefined;
  const [[event] = []] = await log.readStreams([{ stream: row.stream, from: row.revision, limit: 1 }]);
  return event?.hash === row.hash && event.position === row.position ? row : undefined;
}

export async function saveBookmark(db: ReadDb, bookmark: Bookmark): Promise<void> {
  const isNew = !(await db.tableNames()).includes(BOOKMARK.name);
  await db.write(async (access) => {
    if (isNew) await access.recreate([BOOKMARK]);
    await access.upsert(BOOKMARK, valuesOf(BOOKMARK, [{ ...bookmark, name: NAME }]));
  });
}
