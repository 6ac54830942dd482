import { encodeEvent } from '../../domain/events/codec';
import type { Body } from '../../domain/events/envelope';
import { chainHash } from '../../domain/hash';
import type { Receipt } from '../../domain/receipts';
import { invariant } from '../../domain/refusal';
import { type Append, MAX_APPEND_BYTES, NO_STREAM, type NewEvent, appendBytes } from '../../infra/log/event-log';
import { receiptOf } from '../../projections/receipts';
import { NO_END, type StreamEnd } from '../../projections/snapshots';
import { type Pointer, pointerOf } from '../../projections/timelines';

/** Events that are encoded and chained, but not yet in the log. */
export interface Staged {
  stream: Stream<unknown>;
  bodies: readonly Body[];
  /** One, unless the events are too large for one. With no events, it checks the revision. */
  appends: Append[];
  end: StreamEnd;
}

/** A stream as this process last saw it: what its events fold to, and notes on those that no index has yet. */
export class Stream<S> {
  end: StreamEnd = NO_END;
  /** The revision of its last fence that this process has seen. */
  fencedAt = NO_STREAM;
  /** The tail's share of the `receipts` and `timelines` indexes, oldest first. */
  receipts: Map<string, Receipt> | undefined;
  pointers: Pointer[] = [];

  constructor(
    readonly name: string,
    public value: S,
  ) {}

  stage(bodies: readonly Body[], now: string): Staged {
    const stream = this.name;
    const recordedAt = now > this.end.recordedAt ? now : this.end.recordedAt;
    let { revision, hash } = this.end;
    let [events, bytes] = [[] as NewEvent[], 0];
    const appends: Append[] = [{ stream, expected: revision, events }];
    for (const body of bodies) {
      const data = encodeEvent({ stream, revision: revision + 1, recordedAt }, body);
      const event = { type: body.type, data, hash: (hash = chainHash(hash, data)) };
      const size = appendBytes(event);
      if (bytes + size > MAX_APPEND_BYTES) {
        invariant(size <= MAX_APPEND_BYTES, `one ${body.type} event of stream "${stream}" is larger than an append`);
        [events, bytes] = [[], 0];
        appends.push({ stream, expected: revision, events });
      }
      events.push(event);
      bytes += size;
      revision++;
    }
    return { stream: this, bodies, appends, end: bodies.length ? { revision, hash, recordedAt } : this.end };
  }

  /** Notes an event that the indexes may not have yet. */
  note(body: Body, revision: number, position: number): void {
    if (body.fingerprint !== undefined && body.command)
      (this.receipts ??= new Map()).set(body.command.id, receiptOf(body, revision, position));
    const pointer = pointerOf(body, revision, position);
    if (pointer) this.pointers.push(pointer);
  }

  /** Drops the notes on events that the indexes now have, and says whether any are left. */
  forgetThrough(position: number): boolean {
    for (const [id, receipt] of this.receipts ?? []) {
      if (receipt.position > position) break;
      this.receipts?.delete(id);
    }
    if (this.receipts?.size === 0) this.receipts = undefined;
    this.pointers = this.pointers.filter((pointer) => pointer.position > position);
    return this.receipts !== undefined || this.pointers.length > 0;
  }
}
