/** For the few tables that no projection owns, and that `rebuild` therefore leaves be. */
import type { EventLog, StoredEvent } from '../log/event-log';
import type { ReadDb, Table } from './read-db';

export async function ensureTable(db: ReadDb, table: Table): Promise<void> {
  if (!(await db.tableNames()).includes(table.name)) await db.write((access) => access.recreate([table]));
}

/** A place that such a table remembers may be gone, as after the log was moved or restored. */
export async function isInLog(
  log: EventLog,
  { stream, revision, position, hash }: Omit<StoredEvent, 'type' | 'data'>,
): Promise<boolean> {
  // A stream that this store has deleted or truncated was this log's, and the events after it keep their places.
  if ((await log.hiddenBelow?.([stream]))?.[0]) return true;
  const [[event] = []] = await log.readStreams([{ stream, from: revision, limit: 1 }]);
  return event?.hash === hash && event.position === position;
}
