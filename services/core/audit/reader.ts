import { setImmediate as breathe } from 'node:timers/promises';
import type { EventLog, StoredEvent } from '../../../infra/log/event-log';
import { pagesOfLog } from '../../../infra/log/reading';

/** The events after one position and up to another, however far the log grows meanwhile. Other work runs between pages. */
export async function* pagesBetween(log: EventLog, after: number, through: number): AsyncGenerator<StoredEvent[]> {
  if (after >= through) return;
  for await (const page of pagesOfLog(log, after)) {
    const wanted = page.filter(({ position }) => position <= through);
    if (wanted.length > 0) yield wanted;
    if ((page.at(-1) as StoredEvent).position >= through) return;
    await breathe();
  }
}
