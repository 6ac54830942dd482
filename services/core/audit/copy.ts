import { LedgerError } from '../../../infra/errors';
import {
  type Append,
  type EventLog,
  MAX_APPEND_BYTES,
  type StoredEvent,
  appendBytes,
} from '../../../infra/log/event-log';

/** Appends events of another log at their own revisions, in their order. */
export async function copyEvents(log: EventLog, events: readonly StoredEvent[]): Promise<void> {
  const appends: (Append & { events: StoredEvent[] })[] = [];
  let bytes = 0;
  for (const event of events) {
    const [last, size] = [appends.at(-1), appendBytes(event)];
    if (last?.stream === event.stream && bytes + size <= MAX_APPEND_BYTES) {
      last.events.push(event);
      bytes += size;
    } else {
      appends.push({ stream: event.stream, expected: event.revision - 1, events: [event] });
      bytes = size;
    }
  }
  if ((await log.append(appends, { inOrder: true })).includes('conflict'))
    throw new LedgerError('another process is writing to this store: stop it, and restore into an empty one');
}
