/** Reading a log of any length, a page at a time. */
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { EventLog, StoredEvent } from './event-log';

export const PAGE_SIZE = 1_000;

export async function* pagesOfLog(log: EventLog, after = 0): AsyncGenerator<StoredEvent[]> {
  for (let page = await log.readAll(after, PAGE_SIZE); page.length > 0; page = await log.readAll(after, PAGE_SIZE)) {
    after = (page.at(-1) as StoredEvent).position;
    yield page;
  }
}

export async function* pagesOfStream(log: EventLog, stream: string, from = 0): AsyncGenerator<StoredEvent[]> {
  for (; ; from += PAGE_SIZE) {
    const [page = []] = await log.readStreams([{ stream, from, limit: PAGE_SIZE }]);
    if (page.length > 0) yield page;
    if (page.length < PAGE_SIZE) return;
    // The embedded store answers at once, so a long stream would keep a server from its other requests.
    await nextTurn();
  }
}
