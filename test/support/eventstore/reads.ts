/** What the stand-in sends for a read or a subscription. */
import { once } from 'node:events';
import { ReadReq, type ReadResp } from '@eventstore/db-client/generated/streams_pb';
import { status } from '@grpc/grpc-js';
import type { Recorded, Storage } from './storage';
import * as wire from './wire';

export function refuseTombstoned(storage: Storage, name: string) {
  if (!storage.isTombstoned(name)) return;
  throw wire.failure(status.FAILED_PRECONDITION, 'deleted', { exception: 'stream-deleted', 'stream-name': name });
}

function filterOf(options: ReadReq.Options) {
  const prefixes = options.getFilter()?.getStreamIdentifier()?.getPrefixList() ?? [''];
  return (event?: Recorded): event is Recorded => !!event && prefixes.some((prefix) => event.stream.startsWith(prefix));
}

/** `held` is how many of the log's records this node has. */
export function* read(storage: Storage, options: ReadReq.Options, held: number): Generator<ReadResp> {
  const backwards = options.getReadDirection() === ReadReq.Options.ReadDirection.BACKWARDS;
  const stream = options.getStream();
  let events = storage.all;
  let next: number;
  if (stream) {
    const name = wire.nameOf(stream.getStreamIdentifier());
    refuseTombstoned(storage, name);
    const isHeld = ({ position }: Recorded) => storage.indexOf(position)! < held;
    if (!storage.stream(name).some(isHeld) || storage.isSoftDeleted(name)) return yield wire.notFound(name);
    const visible = held < storage.all.length ? storage.visible(name).filter(isHeld) : storage.visible(name);
    // A read from a hidden revision starts at the first visible one.
    const from = stream.hasEnd() ? Infinity : Number(stream.getRevision());
    events = visible;
    next = backwards
      ? visible.findLastIndex(({ revision }) => revision <= from)
      : visible.findIndex(({ revision }) => revision >= from);
  } else {
    // A position is inclusive forwards and exclusive backwards.
    next = indexOf(storage, options.getAll()!, held) - (backwards ? 1 : 0);
  }
  const passes = filterOf(options);
  for (
    let left = Number(options.getCount());
    left > 0 && next >= 0 && next < events.length;
    next += backwards ? -1 : 1
  ) {
    const event = events[next];
    if (!passes(event)) continue;
    left--;
    yield wire.event(event);
  }
}

export async function* subscribe(storage: Storage, options: ReadReq.Options, signal: AbortSignal) {
  const from = options.getAll()!;
  const passes = filterOf(options);
  const window = options.getFilter()?.getMax() || 32;
  const checkpointEvery = window * (options.getFilter()?.getCheckpointintervalmultiplier() || 1);
  let next = indexOf(storage, from, storage.all.length) + (from.hasPosition() ? 1 : 0);
  yield wire.confirmation();
  for (let live = false; ; live = true) {
    for (; next < storage.all.length; next++) {
      const event = storage.all[next];
      const position = event?.position;
      if (passes(event)) yield wire.event(event);
      if (position && (next + 1) % checkpointEvery === 0) yield wire.checkpoint(position);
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
