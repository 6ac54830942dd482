/** What the EventStoreDB stand-in stores, in memory, and the server's rules for appending, hiding and scavenging. */
import { randomUUID } from 'node:crypto';
import { EventEmitter } from 'node:events';

export interface Proposed {
  id: string;
  type: string;
  contentType: string;
  data: Uint8Array;
  metadata: Uint8Array;
}

export interface Recorded extends Proposed {
  stream: string;
  revision: number;
  position: number;
}

export interface Written {
  revision: number;
  position?: number;
}

const sizeOf = (event: Proposed) => event.data.length + event.metadata.length + 2 * event.type.length;

/** The revision of a tombstone, and the `$tb` of a soft delete: on the wire, the largest signed 64-bit number. */
export const DELETED = 2 ** 63;

export interface Limits {
  $tb?: number;
  $maxCount?: number;
}

const json = (type: string, data: object, metadata = ''): Proposed => ({
  id: randomUUID(),
  type,
  contentType: 'application/json',
  data: Buffer.from(JSON.stringify(data)),
  metadata: Buffer.from(metadata),
});

export class Storage extends EventEmitter {
  /** A scavenged record leaves a hole, so that no subscription loses its place. */
  readonly all: (Recorded | undefined)[] = [];
  maxAppendSize = 1_048_576;
  private readonly streams = new Map<string, Recorded[]>();
  private readonly indexes = new Map<number, number>();
  private offset = 0;

  constructor() {
    super();
    this.setMaxListeners(0);
    this.addForeign('$epoch-information', '$EpochInformation');
  }

  /** With the events that are hidden and not yet scavenged. */
  stream(name: string) {
    return this.streams.get(name) ?? [];
  }

  lastRevision(name: string) {
    return this.stream(name).at(-1)?.revision ?? -1;
  }

  isTombstoned(name: string) {
    return this.lastRevision(name) === DELETED;
  }

  isSoftDeleted(name: string) {
    return this.limits(name).$tb === DELETED;
  }

  /** What a read of the stream shows. */
  visible(name: string) {
    const { $tb = 0, $maxCount = Infinity } = this.limits(name);
    const first = Math.max($tb, this.lastRevision(name) + 1 - $maxCount);
    return first === 0 ? this.stream(name) : this.stream(name).filter(({ revision }) => revision >= first);
  }

  /** Where in `all` a position is. That of a scavenged record is refused: what a real server does with one is not known. */
  indexOf(position: number) {
    return this.indexes.get(position);
  }

  isTooLarge(events: Proposed[]) {
    return events.reduce((sum, event) => sum + sizeOf(event), 0) > this.maxAppendSize;
  }

  /** A retry is known by its ids alone, straight after the expected revision. */
  append(name: string, expected: number | 'any', events: Proposed[]): Written | 'conflict' {
    const [last, wasDeleted] = [this.lastRevision(name), this.isSoftDeleted(name)];
    if (expected !== 'any' && expected !== last && !(wasDeleted && expected === -1)) {
      const stored = this.stream(name).filter(({ revision }) => revision > expected);
      const isRetry = events.length > 0 && events.every(({ id }, n) => stored[n]?.id === id);
      return isRetry ? stored[events.length - 1]! : 'conflict';
    }
    events.forEach((event, n) => this.record(name, last + 1 + n, event));
    if (wasDeleted && events.length > 0) this.limit(name, { ...this.limits(name), $tb: last + 1 });
    return this.stream(name).at(-1) ?? { revision: last };
  }

  /** An event of the server itself or of another application. */
  addForeign(name: string, type: string, metadata = '') {
    this.append(name, 'any', [json(type, {}, metadata)]);
  }

  limit(name: string, limits: Limits) {
    this.append(`$$${name}`, 'any', [json('$metadata', limits)]);
  }

  softDelete(name: string) {
    this.limit(name, { ...this.limits(name), $tb: DELETED });
  }

  tombstone(name: string) {
    this.record(name, DELETED, json('$streamDeleted', {}));
  }

  /** Removes what is hidden, except the last record of each stream. */
  scavenge() {
    for (const [name, events] of this.streams) {
      const kept = new Set([...(this.isTombstoned(name) ? [] : this.visible(name)), events.at(-1)!]);
      this.remove(name, (event) => !kept.has(event));
    }
  }

  /** Apart from a scavenge, no call to a server does this. It stands for damage to its files. */
  remove(name: string, isLost: (event: Recorded) => boolean) {
    for (const { position } of this.stream(name).filter(isLost)) {
      this.all[this.indexes.get(position)!] = undefined;
      this.indexes.delete(position);
    }
    this.streams.set(
      name,
      this.stream(name).filter((event) => !isLost(event)),
    );
  }

  private limits(name: string): Limits {
    const last = this.stream(`$$${name}`).at(-1);
    return last ? JSON.parse(Buffer.from(last.data).toString()) : {};
  }

  private record(stream: string, revision: number, event: Proposed) {
    const recorded = { ...event, stream, revision, position: this.offset };
    this.indexes.set(this.offset, this.all.length);
    this.offset += 97 + sizeOf(event);
    if (!this.streams.get(stream)?.push(recorded)) this.streams.set(stream, [recorded]);
    this.all.push(recorded);
    this.emit('appended');
  }
}
