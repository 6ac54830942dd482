/**
 * Where each stream's last event is. Writing that at every commit would dirty a page for each stream in it, so the table
 * `streams` is written now and then, and a connection learns the rest from the events that follow.
 */
import type { Statement } from 'better-sqlite3';
import { type EventRef, NO_STREAM } from '../log/event-log';
import { BulkStatement } from './bulk';
import type { Connection } from './connection';

const MAX_HEADS_KEPT = 250_000;

export type Head = Pick<EventRef, 'revision' | 'position'>;

/** Use it inside a transaction, after `catchUp`. */
export class StreamHeads {
  /** The position through which the table has been written. */
  savedThrough = 0;
  /** The log's last position. `known` has the head of every stream with an event between the two. */
  last = -1;
  private readonly known = new Map<string, Head>();
  private readonly sql: Record<'ends' | 'after' | 'head' | 'saved', Statement>;
  private readonly upsert: BulkStatement;

  constructor(db: Connection) {
    this.sql = {
      ends: db.prepare('SELECT position, (SELECT coalesce(max(position), 0) FROM events) FROM streams_through').raw(),
      after: db.prepare('SELECT stream, revision, position FROM events WHERE position > ? ORDER BY position').raw(),
      head: db.prepare('SELECT revision, position FROM streams WHERE stream = ?'),
      saved: db.prepare('UPDATE streams_through SET position = ?'),
    };
    this.upsert = new BulkStatement(db, 3, (values) => `REPLACE INTO streams ${values}`);
  }

  catchUp(): void {
    const [savedThrough, last] = this.sql.ends.get() as [number, number];
    let seen = this.last;
    if (seen < savedThrough || seen > last || this.known.size > MAX_HEADS_KEPT) {
      this.known.clear();
      seen = savedThrough;
    }
    this.forget();
    for (const row of seen < last ? this.sql.after.iterate(seen) : []) {
      const [stream, revision, position] = row as [string, number, number];
      this.known.set(stream, { revision, position });
    }
    [this.savedThrough, this.last] = [savedThrough, last];
  }

  of(stream: string): Head {
    let head = this.known.get(stream);
    if (!head) {
      head = (this.sql.head.get(stream) as Head | undefined) ?? { revision: NO_STREAM, position: 0 };
      this.known.set(stream, head);
    }
    return head;
  }

  /** Moves a head on to an event that is being appended, at the log's next position. */
  advance(head: Head): void {
    head.revision++;
    head.position = ++this.last;
  }

  /** Writes the table, if it is at least this many events behind. */
  saveIfBehind(events: number): void {
    if (this.last - this.savedThrough < events) return;
    const values: (string | number)[] = [];
    for (const [stream, { revision, position }] of this.known)
      if (position > this.savedThrough) values.push(stream, revision, position);
    this.upsert.run(values);
    this.sql.saved.run((this.savedThrough = this.last));
  }

  /** Call when a transaction that appended has failed. */
  forget(): void {
    this.last = -1;
  }
}
