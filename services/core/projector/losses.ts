/** Holds the log against itself, and against how far the read models had reached, to find the events that it has lost. */
import { sql } from 'kysely';
import { UnreadableEventError, decodeEvent } from '../../../domain/events/codec';
import { type AcceptedLoss, STORE_STREAM, type StoreBody } from '../../../domain/events/store';
import { kindOf } from '../../../domain/events/streams';
import { LedgerError } from '../../../infra/errors';
import { type EventLog, NO_STREAM } from '../../../infra/log/event-log';
import { pagesOfLog, pagesOfStream } from '../../../infra/log/reading';
import type { ReadAccess } from '../../../infra/read-db/read-db';
import { CHECKPOINT, readCheckpoint } from '../../../projections/checkpoint';
import { RECEIPTS } from '../../../projections/receipts';
import { SNAPSHOTS } from '../../../projections/snapshots';
import { STREAM_ENDS } from '../../../projections/stream-ends';
import { TIMELINES } from '../../../projections/timelines';

const MAX_LOSSES_NAMED = 10;

export interface Loss {
  stream: string;
  /** Each as its first and its last revision. */
  revisions: [number, number][];
  /** Some of the stream's later events are still there. */
  hasGap: boolean;
  /** The store only hides them so far, and a copy of the whole log would have them all. */
  canBeSaved?: boolean;
}

export interface Survey {
  losses: Loss[];
  /** How many events the read models had beyond the log's end, as after a restore from a backup. */
  dropped: number;
}

export function describeLoss({ stream, revisions }: { stream: string; revisions: number[][] }): string {
  const ranges = revisions.map(([first, last]) => (first === last ? `${first}` : `${first} to ${last}`));
  const isOne = revisions.length === 1 && !ranges[0]?.includes(' ');
  return `stream "${stream}" has lost event${isOne ? '' : 's'} ${ranges.join(', ')}`;
}

export const SAVE_THEM =
  'The hidden events are still in $all until a scavenge, and can be saved: run `airledger backup` now, and restore that into a new ledger';

export class LostEventsError extends LedgerError {
  constructor(readonly losses: readonly Loss[]) {
    const more = losses.length > MAX_LOSSES_NAMED ? `; and so have ${losses.length - MAX_LOSSES_NAMED} more` : '';
    super(
      `${losses.slice(0, MAX_LOSSES_NAMED).map(describeLoss).join('; ')}${more}. The read models were kept as they are. ` +
        (losses.some(({ canBeSaved }) => canBeSaved) ? `${SAVE_THEM}. ` : '') +
        'Get the events back with `airledger recover`; if they are gone for good, `airledger rebuild --accept-loss` records that',
    );
  }
}

/** The events of the log's own stream, each with its position. */
export async function storeEvents(log: EventLog): Promise<(StoreBody & { position: number; recordedAt: string })[]> {
  const events = [];
  for await (const page of pagesOfStream(log, STORE_STREAM))
    for (const stored of page)
      events.push({ ...(decodeEvent(stored) as StoreBody & { recordedAt: string }), position: stored.position });
  return events;
}

export async function acceptedLosses(log: EventLog): Promise<AcceptedLoss[]> {
  return (await storeEvents(log)).flatMap((event) => (event.type === 'loss-accepted' ? event : []));
}

/** What is left of an account whose loss was accepted adds up to nothing true, so it is read as if it were not there. */
export function withoutLostAccounts(log: EventLog, accepted: readonly AcceptedLoss[]): EventLog {
  const lost = new Set(accepted.map((loss) => loss.lost).filter((stream) => kindOf(stream) === 'account'));
  if (lost.size === 0) return log;
  return {
    append: (appends, options) => log.append(appends, options),
    readEvents: (refs) => log.readEvents(refs),
    readStreams: (ranges) =>
      log.readStreams(ranges.map((range) => (lost.has(range.stream) ? { ...range, limit: 0 } : range))),
    hiddenBelow: log.hiddenBelow?.bind(log),
    lastPosition: () => log.lastPosition(),
    close: () => log.close(),
    async readAll(after, limit) {
      for (;;) {
        const page = await log.readAll(after, limit);
        const [kept, last] = [page.filter(({ stream }) => !lost.has(stream)), page.at(-1)];
        if (kept.length > 0 || !last) return kept;
        after = last.position;
      }
    },
  };
}

interface Reach {
  stream: string;
  revision: number;
}

/**
 * For each stream, the last revision that the read models had seen at all, and the last that they had seen up to a position.
 * It reads only columns that every release's read models have.
 */
async function reachOf(
  db: ReadAccess,
  tables: readonly string[],
  end: number,
): Promise<Record<'ever' | 'byThen', Map<string, number>>> {
  const [ever, byThen] = [new Map<string, number>(), new Map<string, number>()];
  const note = (to: Map<string, number>, { stream, revision }: Reach): unknown =>
    to.set(stream, Math.max(revision, to.get(stream) ?? NO_STREAM));
  for (const { name } of [RECEIPTS, TIMELINES, STREAM_ENDS].filter((table) => tables.includes(table.name))) {
    const query = sql<Reach & { early: number | null }>`
      SELECT stream, max(revision) AS revision, max(CASE WHEN position <= ${end} THEN revision END) AS early
      FROM ${sql.table(name)} GROUP BY stream`;
    for (const row of (await query.execute(db.query)).rows) {
      note(ever, row);
      if (row.early !== null) note(byThen, { ...row, revision: row.early });
    }
  }
  if (tables.includes(SNAPSHOTS.name)) {
    const query = sql<Reach>`SELECT 'account-' || account AS stream, revision FROM ${sql.table(SNAPSHOTS.name)}`;
    for (const row of (await query.execute(db.query)).rows) note(ever, row);
  }
  const checkpoint = tables.includes(CHECKPOINT.name) ? await readCheckpoint(db) : undefined;
  return { ever, byThen: checkpoint && checkpoint.position <= end ? ever : byThen };
}

/** `tables` are those that `db` has. A log that only ends earlier than the read models has lost nothing from its middle. */
export async function surveyLosses(
  log: EventLog,
  db: ReadAccess,
  tables: readonly string[],
  suspects: ReadonlySet<string> = new Set(),
): Promise<Survey> {
  const end = await log.lastPosition();
  const { ever, byThen } = await reachOf(db, tables, end);
  const heads = new Map<string, number>();
  const losses = new Map<string, Loss>();
  const lose = (stream: string, first: number, last: number, hasGap: boolean): void => {
    const known = losses.get(stream);
    losses.set(stream, {
      stream,
      revisions: [...(known?.revisions ?? []), [first, last]],
      hasGap: hasGap || known?.hasGap === true,
    });
  };

  for await (const page of pagesOfLog(log)) {
    for (const stored of page) {
      const { stream, revision } = stored;
      const head = heads.get(stream) ?? NO_STREAM;
      if (revision > head + 1) lose(stream, head + 1, revision - 1, true);
      if (suspects.has(stream) && isDamaged(stored)) lose(stream, revision, revision, true);
      heads.set(stream, Math.max(head, revision));
    }
    if ((page.at(-1)?.position ?? end) >= end) break;
  }

  const hidden = await hiddenStreams(log, [...new Set([...heads.keys(), ...ever.keys()])]);
  let dropped = 0;
  for (const [stream, reached] of ever) {
    const head = heads.get(stream) ?? NO_STREAM;
    // A scavenge of the stream that was written last leaves a log that only seems to end earlier.
    if (((hidden.has(stream) ? ever : byThen).get(stream) ?? NO_STREAM) > head) lose(stream, head + 1, reached, false);
    else dropped += Math.max(0, reached - head);
  }
  for (const [stream, below] of hidden) {
    const [gone, head] = [losses.get(stream), heads.get(stream) ?? NO_STREAM];
    const last = Math.min(below - 1, Math.max(head, ever.get(stream) ?? NO_STREAM));
    losses.set(stream, {
      stream,
      revisions: [[0, last], ...(gone?.revisions.filter(([first]) => first > last) ?? [])],
      hasGap: below <= head || gone?.hasGap === true,
      canBeSaved: !gone,
    });
  }
  for (const { lost, revisions } of await acceptedLosses(log)) {
    const isSame = JSON.stringify(revisions) === JSON.stringify(losses.get(lost)?.revisions);
    if (isSame || kindOf(lost) === 'account') losses.delete(lost);
  }
  return { losses: [...losses.values()], dropped };
}

async function hiddenStreams(log: EventLog, streams: readonly string[]): Promise<Map<string, number>> {
  const below = (await log.hiddenBelow?.(streams)) ?? [];
  return new Map(below.flatMap((revision, index) => (revision > 0 ? [[streams[index] as string, revision]] : [])));
}

function isDamaged(stored: Parameters<typeof decodeEvent>[0]): boolean {
  try {
    return !decodeEvent(stored);
  } catch (error) {
    if (error instanceof UnreadableEventError && error.isDamage) return true;
    throw error;
  }
}
