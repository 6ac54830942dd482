import { encodeEvent } from '../../../../domain/events/codec';
import type { Body } from '../../../../domain/events/envelope';
import { chain } from '../../../../domain/hash';
import { invariant } from '../../../../domain/refusal';
import { type Append, MAX_APPEND_BYTES, NO_STREAM, type NewEvent, appendBytes } from '../../../../infra/log/event-log';
import type { StreamEnd } from '../../../../projections/projection';
import { NO_END } from '../../../../projections/snapshots';
import { Tail } from './tail';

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
  /** Why it is set aside, if it is. It has then not been read, and must not be written to. */
  damage: string | undefined;
  readonly tail = new Tail();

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
      const link = chain(hash, encodeEvent({ stream, revision: revision + 1, recordedAt }, body));
      const event = { type: body.type, data: link.data, hash: (hash = link.hash) };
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
}
