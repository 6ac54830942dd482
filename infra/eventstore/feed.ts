/** The whole log in order, pulled from catch-up subscriptions. The server keeps nothing: readers hold their positions. */
import {
  BACKWARDS,
  END,
  START,
  streamNameFilter,
  type AllStreamResolvedEvent,
  type AllStreamSubscription,
  type ReadPosition,
} from '@eventstore/db-client';
import type { StoredEvent } from '../log/event-log';
import type { Connection } from './connection';
import { isOurs, positionOf, toStoredEvent } from './events';

/** Subscriptions kept open between reads: one each for the projector, the publisher, and a few passing readers. */
const MAX_PARKED = 4;

export class Feed {
  /** Least recently used first. */
  private parked: Cursor[] = [];
  /** The last of our events, among all those on the server up to `searchedTo`. */
  private known = { last: 0, searchedTo: -1 };
  private closed = false;

  constructor(private readonly connection: Connection) {}

  /**
   * A subscription cannot say that it has given everything (its `caughtUp` overtakes buffered events), so this asks
   * the leader where the log ends and reads up to there. After a drop it resumes from the last event it has in hand.
   */
  async readAll(after: number, limit: number): Promise<StoredEvent[]> {
    const last = await this.lastPosition();
    const events: StoredEvent[] = [];
    const reached = (): number => events.at(-1)?.position ?? after;
    const wantsMore = (): boolean => events.length < limit && reached() < last;
    while (wantsMore()) {
      await this.connection.call(async () => {
        const cursor = this.cursorAt(reached());
        const before = events.length;
        try {
          while (wantsMore()) events.push(await cursor.next());
          this.park(cursor);
        } catch (error) {
          cursor.close();
          // Only a try that gave nothing counts against the limit on retries.
          if (events.length === before) throw error;
        }
      });
    }
    return events;
  }

  /** Reads of `$all` take no filter, so this searches back through others' events, each of them once. */
  async lastPosition(): Promise<number> {
    const { client, options, url } = this.connection;
    const known = this.known;
    let fromPosition: ReadPosition = END;
    let searchedTo: number | undefined;
    for (let maxCount = 1; ; maxCount = Math.min(maxCount * 8, 512)) {
      const page: AllStreamResolvedEvent[] = await this.connection.read(() =>
        client.readAll({ ...options, direction: BACKWARDS, fromPosition, maxCount }),
      );
      const events = page.flatMap(({ event }) => event ?? []);
      const ours = events.find((event) => isOurs(event, url.prefix));
      const oldest = events.at(-1);
      searchedTo ??= events[0] ? positionOf(events[0]) : -1;
      if (ours || !oldest || positionOf(oldest) <= known.searchedTo) {
        this.known = { last: ours ? positionOf(ours) : known.last, searchedTo };
        return this.known.last;
      }
      fromPosition = oldest.position;
    }
  }

  close(): void {
    this.closed = true;
    for (const cursor of this.parked.splice(0)) cursor.close();
  }

  private cursorAt(position: number): Cursor {
    const found = this.parked.find((cursor) => cursor.position === position);
    this.parked = this.parked.filter((cursor) => cursor !== found);
    return found ?? new Cursor(this.connection, position);
  }

  private park(cursor: Cursor): void {
    this.parked.push(cursor);
    if (this.closed || this.parked.length > MAX_PARKED) this.parked.shift()?.close();
  }
}

class Cursor {
  private readonly subscription: AllStreamSubscription;
  private readonly events: AsyncIterator<AllStreamResolvedEvent>;
  private silence?: NodeJS.Timeout;

  constructor(
    private readonly connection: Connection,
    /** That of the last event given. */
    public position: number,
  ) {
    const filter = streamNameFilter({
      prefixes: [connection.url.prefix],
      checkpointInterval: 32,
      // Only a sign of life while the server passes over others' events: it can overtake ours, so it is never saved.
      checkpointReached: () => void this.silence?.refresh(),
    });
    const fromPosition = position === 0 ? START : { commit: BigInt(position), prepare: BigInt(position) };
    this.subscription = connection.client.subscribeToAll({ ...connection.options, fromPosition, filter });
    this.subscription.on('error', () => {});
    this.events = this.subscription[Symbol.asyncIterator]();
  }

  async next(): Promise<StoredEvent> {
    const { prefix } = this.connection.url;
    this.silence = this.connection.failWhenSilent(this.subscription);
    try {
      for (;;) {
        const next = await this.events.next();
        if (next.done) throw new Error('the subscription ended');
        if (!next.value.event || !isOurs(next.value.event, prefix)) continue;
        const event = toStoredEvent(next.value.event, prefix);
        this.position = event.position;
        return event;
      }
    } finally {
      clearTimeout(this.silence);
      this.silence = undefined;
    }
  }

  close(): void {
    this.subscription.unsubscribe().catch(() => {});
  }
}
