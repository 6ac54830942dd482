/** What the stand-in sends for a read or a subscription. */
import { once } from 'node:events';
import { ReadReq, type ReadResp } from '@eventstore/db-client/generated/streams_pb';
import { status } from '@grpc/grpc-js';
import type { Storage } from './storage';
import * as wire from './wire';

export function refuseTombstoned(storage: Storage, name: string) {
  if (!storage.tombstoned.has(name)) return;
  throw wire.failure(status.FAILED_PRECONDITION, 'deleted', { exception: 'stream-deleted', 'stream-name': name });
}

/** `visible` is how many of the log's records this node has. */
export function* read(storage: Storage, options: ReadReq.Options, visible: number): Generator<ReadResp> {
  const backwards = options.getReadDirection() === ReadReq.Options.ReadDirection.BACKWARDS;
  const stream = options.getStream();
  let events = storage.all;
  let start: number;
  if (stream) {
    const name = wire.nameOf(stream.getStreamIdentifier());
    refuseTombstoned(storage, name);
    events = storage.stream(name);
    if (visible < storage.all.length) events = events.filter(({ position }) => storage.indexOf(position)! < visible);
    if (events.length === 0) return yield wire.notFound(name);
    start = stream.hasEnd() ? events.length - 1 : Number(stream.getRevision());
  } else {
    // A position is inclusive forwards and exclusive backwards.
    start = indexOf(storage, options.getAll()!, visible) - (backwards ? 1 : 0);
  }
  for (let n = 0; n < Number(options.getCount()); n++) {
    const event = events[backwards ? start - n : start + n];
    if (!event) return;
    yield wire.event(event);
  }
}

export async function* subscribe(storage: Storage, options: ReadReq.Options, signal: AbortSignal) {
  const from = options.getAll()!;
  const prefixes = options.getFilter()?.getStreamIdentifier()?.getPrefixList() ?? [''];
  let next = indexOf(storage, from, storage.all.length) + (from.hasPosition() ? 1 : 0);
  yield wire.confirmation();
  for (let live = false; ; live = true) {
    for (; next < storage.all.length; next++) {
      const event = storage.all[next]!;
      if (prefixes.some((prefix) => event.stream.startsWith(prefix))) yield wire.event(event);
      if (next % 32 === 31) yield wire.checkpoint(event.position);
    }
    if (!live) yield wire.caughtUp();
    if (next === storage.all.length) await once(storage, 'appended', { signal });
  }
}

function indexOf(storage: Storage, from: ReadReq.Options.AllOptions, end: number) {
  if (!from.hasPosition()) return from.hasEnd() ? end : 0;
  const index = storage.indexOf(Number(from.getPosition()!.getCommitPosition()));
  if (index === undefined) throw wire.failure(status.UNKNOWN, 'The position is not that of a record.');
  return index;
}
