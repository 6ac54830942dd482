/** What the EventStoreDB stand-in stores, in memory, and the server's rules for an append. */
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

const sizeOf = (event: Proposed) => event.data.length + event.metadata.length + 2 * event.type.length;

export class Storage extends EventEmitter {
  readonly all: Recorded[] = [];
  readonly tombstoned = new Set<string>();
  maxAppendSize = 1_048_576;
  private readonly streams = new Map<string, Recorded[]>();
  private readonly indexes = new Map<number, number>();
  private offset = 0;

  constructor() {
    super();
    this.setMaxListeners(0);
    this.addForeign('$epoch-information', '$EpochInformation');
  }

  stream(name: string) {
    return this.streams.get(name) ?? [];
  }

  /** Where in `all` a position is; undefined unless it is that of a record. */
  indexOf(position: number) {
    return this.indexes.get(position);
  }

  isTooLarge(events: Proposed[]) {
    return events.reduce((sum, event) => sum + sizeOf(event), 0) > this.maxAppendSize;
  }

  /** A retry is known by its ids alone, straight after the expected revision. Its answer here has no position. */
  append(name: string, expected: number, events: Proposed[]): { revision: number; position?: number } | 'conflict' {
    const stream = this.stream(name);
    const revision = expected + events.length;
    if (expected !== stream.length - 1) {
      const isRetry = events.length > 0 && events.every(({ id }, n) => stream[expected + 1 + n]?.id === id);
      return isRetry ? { revision } : 'conflict';
    }
    this.streams.set(name, stream);
    for (const event of events) {
      const recorded = { ...event, stream: name, revision: stream.length, position: this.offset };
      this.indexes.set(this.offset, this.all.length);
      this.offset += 97 + sizeOf(event);
      stream.push(recorded);
      this.all.push(recorded);
    }
    this.emit('appended');
    return { revision, position: stream.at(-1)?.position };
  }

  /** An event of the server itself or of another application. */
  addForeign(name: string, type: string, metadata = '') {
    const body = { contentType: 'application/json', data: Buffer.from('{}'), metadata: Buffer.from(metadata) };
    this.append(name, this.stream(name).length - 1, [{ id: randomUUID(), type, ...body }]);
  }
}
