/** The whole log in order, pulled from catch-up subscriptions. The server keeps nothing: readers hold their positions. */
import {
  ErrorType,
  START,
  streamNameFilter,
  type AllStreamResolvedEvent,
  type AllStreamSubscription,
  type EventStoreDBClient,
} from '@eventstore/db-client';
import type { StoredEvent } from '../log/event-log';
import { type Connection, type Try, typeOf } from './connection';
import { isOurs, toStoredEvent } from './events';
import { Search } from './search';

/** Subscriptions kept open between reads: one each for the projector, the publisher, and a few passing readers. */
const MAX_PARKED = 4;

export class Feed {
  /** Least recently used first. */
  private parked: Cursor[] = [];
  private readonly search: Search;
  private closed = false;

  constructor(private readonly connection: Connection) {
    this.search = new Search(connection);
  }

  /**
   * A subscription cannot say that it has given everything (its `caughtUp` overtakes buffered events), so this asks
   * the leader where the log ends and reads up to there. After a drop it resumes from the last event it has in hand.
   */
  async readAll(after: number, limit: number): Promise<StoredEvent[]> {
    const last = await this.lastPosition();
    const events: StoredEvent[] = [];
    const reached = (): number => events.at(-1)?.position ?? after;
    const wantsMore = (): boolean => events.length < limit && reached() < last;
    let mayBeScavenged = after > 0;
    while (wantsMore()) {
      const isRefused = await this.connection.call(async (once) => {
        const cursor = this.cursorAt(reached(), once.client);
        const before = events.length;
        try {
          while (wantsMore()) events.push(await cursor.next(once));
          this.park(cursor);
        } catch (error) {
          cursor.close();
          if (events.length === 0 && mayBeScavenged && typeOf(error) === ErrorType.UNKNOWN) return true;
          // Only a try that gave nothing counts against the deadline.
          if (events.length === before) throw error;
        }
        return false;
      });
      // A server may refuse a position whose event has been scavenged. The event before it leads to the same ones.
      if (isRefused) [after, mayBeScavenged] = [await this.search.lastUpTo(after), false];
    }
    return events;
  }

  lastPosition(): Promise<number> {
    return this.search.lastPosition();
  }

  close(): void {
    this.closed = true;
    for (const cursor of this.parked.splice(0)) cursor.close();
  }

  private cursorAt(position: number, client: EventStoreDBClient): Cursor {
    for (const cursor of this.parked) if (cursor.client !== client) cursor.close();
    this.parked = this.parked.filter((cursor) => cursor.client === client);
    const found = this.parked.find((cursor) => cursor.position === position);
    this.parked = this.parked.filter((cursor) => cursor !== found);
    return found ?? new Cursor(this.connection, client, position);
  }

  private park(cursor: Cursor): void {
    this.parked.push(cursor);
    if (this.closed || this.parked.length > MAX_PARKED) this.parked.shift()?.close();
  }
}

class Cursor {
  private readonly subscription: AllStreamSubscription;
  private readonly events: AsyncIterator<AllStreamResolvedEvent>;
  private reader?: Try;

  constructor(
    private readonly connection: Connection,
    readonly client: EventStoreDBClient,
    /** That of the last event given. */
    public position: number,
  ) {
    const filter = streamNameFilter({
      prefixes: [connection.url.prefix],
      checkpointInterval: 32,
      // Only a sign of life while the server passes over others' events: it can overtake ours, so it is never saved.
      checkpointReached: () => this.reader?.heard(),
    });
    const fromPosition = position === 0 ? START : { commit: BigInt(position), prepare: BigInt(position) };
    this.subscription = client.subscribeToAll({ ...connection.options, fromPosition, filter });
    this.subscription.on('error', () => {});
    this.events = this.subscription[Symbol.asyncIterator]();
  }

  async next(reader: Try): Promise<StoredEvent> {
    const { prefix } = this.connection.url;
    this.reader = reader;
    reader.abort = (error) => this.subscription.destroy(error);
    try {
      for (;;) {
        const next = await this.events.next();
        if (next.done) throw new Error('the subscription ended');
        if (!next.value.event || !isOurs(next.value.event, prefix)) continue;
        const event = toStoredEvent(next.value.event, prefix);
        this.position = event.position;
        reader.heard();
        return event;
      }
    } finally {
      this.reader = undefined;
    }
  }

  close(): void {
    this.subscription.unsubscribe().catch(() => {});
  }
}
