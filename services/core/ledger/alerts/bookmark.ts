/** How far alerts have been looked for. Losing it costs one longer look, and raises nothing twice. */
import type { Instant } from '../../../../domain/calendar';
import type { EventLog } from '../../../../infra/log/event-log';
import type { ReadDb, RowOf, Table } from '../../../../infra/read-db/read-db';
import { ensureTable, isInLog } from '../../../../infra/read-db/side-tables';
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

export async function loadBookmark(log: EventLog, db: ReadDb): Promise<Bookmark | undefined> {
  await ensureTable(db, BOOKMARK);
  const [row] = await db.lookup(BOOKMARK, BOOKMARK.key, [[NAME]]);
  return row && (await isInLog(log, row)) ? row : undefined;
}

export function saveBookmark(db: ReadDb, bookmark: Bookmark): Promise<void> {
  return db.write((access) => access.upsert(BOOKMARK, valuesOf(BOOKMARK, [{ ...bookmark, name: NAME }])));
}
