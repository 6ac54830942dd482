/** Loads the part of each account's recorded timeline that a round will work again. */
import type { HistoryNeeded } from '../../domain/account/history-needed';
import { type AccountEvent, entryOf } from '../../domain/events/account';
import { decodeEvent } from '../../domain/events/codec';
import { type Entry, compareKeys, isUsageTie } from '../../domain/timeline/entry';
import { type Pointer, type Span, pointersWithin } from '../../projections/timelines';
import type { Stream } from './stream';
import type { Streams } from './streams';

const FOR_EVER = Number.MAX_SAFE_INTEGER;

export interface Wanting {
  stream: Stream<unknown>;
  needed: HistoryNeeded | undefined;
  history: Entry[];
  /** The index knows of events that the stream in memory does not: another writer has been at it. */
  isBehind: boolean;
}

function spansOf({ stream: { name: stream }, needed }: Wanting): Span[] {
  const { from, withUsage, usageAt } = needed as HistoryNeeded;
  const spans = [...new Set(usageAt)].map((at) => ({ stream, isUsage: true, from: at, through: at }));
  if (from < Infinity) spans.push({ stream, isUsage: false, from, through: FOR_EVER });
  if (from < Infinity && withUsage) spans.push({ stream, isUsage: true, from, through: FOR_EVER });
  return spans;
}

export async function loadHistories(streams: Streams, all: Iterable<Wanting>): Promise<void> {
  let wanting = [...all].filter(({ needed }) => needed && (needed.from < Infinity || needed.usageAt.length > 0));
  while (wanting.length > 0) {
    await load(streams, wanting);
    wanting = wanting.filter(({ needed, history, isBehind }) => !isBehind && needed?.widenFor(history));
  }
}

async function load({ db, log }: Streams, wanting: readonly Wanting[]): Promise<void> {
  const found = new Map(
    wanting.map((each) => [each.stream.name, { each, spans: spansOf(each), latest: new Map<string, Pointer>() }]),
  );
  const note = (stream: string, pointer: Pointer): void => {
    const { each, latest } = found.get(stream) as NonNullable<ReturnType<typeof found.get>>;
    const key = `${pointer.at} ${pointer.tie}`;
    if (pointer.revision > each.stream.end.revision) each.isBehind = true;
    else if (pointer.revision > (latest.get(key)?.revision ?? -1)) latest.set(key, pointer);
  };
  for (const row of await pointersWithin(
    db,
    [...found.values()].flatMap(({ spans }) => spans),
  ))
    note(row.stream, row);
  for (const [stream, { each, spans }] of found) {
    for (const pointer of each.stream.pointers) {
      const isWanted = spans.some(
        ({ isUsage, from, through }) =>
          from <= pointer.at && pointer.at <= through && isUsage === isUsageTie(pointer.tie),
      );
      if (isWanted) note(stream, pointer);
    }
    each.history = [];
  }

  const refs = [...found].flatMap(([stream, { latest }]) =>
    Array.from(latest.values(), ({ revision, position }) => ({ stream, revision, position })),
  );
  for (const stored of await log.readEvents(refs)) {
    const entry = entryOf(decodeEvent(stored) as AccountEvent);
    if (entry) found.get(stored.stream)?.each.history.push(entry);
  }
  for (const { history } of wanting) history.sort(compareKeys);
}
