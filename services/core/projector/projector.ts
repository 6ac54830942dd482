/** Keeps the read models up with the log. Any number of projectors may share them: they take turns. */
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { kindOf } from '../../../domain/events/streams';
import { DamagedStreamError, LedgerError } from '../../../infra/errors';
import type { EventLog } from '../../../infra/log/event-log';
import { pagesOfLog } from '../../../infra/log/reading';
import type { ReadDb, WriteAccess } from '../../../infra/read-db/read-db';
import { PROJECTED_TABLES, READ_MODEL_SHAPE } from '../../../projections';
import {
  CHECKPOINT,
  type Checkpoint,
  RESTORING,
  readCheckpoint,
  writeCheckpoint,
} from '../../../projections/checkpoint';
import { STREAM_ENDS } from '../../../projections/stream-ends';
import { Dispatcher } from './dispatcher';
import { LostEventsError, acceptedLosses, surveyLosses, withoutLostAccounts } from './losses';

/** More events to a commit visit each index page less often, and take more memory. */
const EVENTS_PER_FLUSH = 250_000;
/** This often it does the log's own housekeeping, which would otherwise hold up a command. */
const EVENTS_PER_LOG_CHECKPOINT = 3_000;

/**
 * How long `follow` waits at the log's end for more, and how long it keeps its turn: at least, if another process is waiting,
 * and at most. A waiting process tries for the turn at least once in `pauseMs`.
 */
const FOLLOWING = { pauseMs: 120, leastMs: 1_000, mostMs: 8_000 };

/** Told how far the work has come, in positions of the log. */
export type Progress = (done: number, total: number) => void;

export interface Rebuilt {
  events: number;
  /** How many events the old read models had beyond the log's end. */
  dropped: number;
}

export class Projector {
  private dispatcher: Dispatcher | undefined;
  /** It starts where this projector does, so that a short call on a long log does no housekeeping. */
  private checkpointedAt: number | undefined;

  constructor(
    private readonly log: EventLog,
    private readonly db: ReadDb,
    /** How `follow` waits for more events. It may end early once following is not wanted. */
    private readonly pause: (ms: number) => unknown = sleep,
  ) {}

  /** Builds the read models if they are missing or of another shape, and refuses those of another log. */
  async prepare(progress?: Progress): Promise<void> {
    const checkpoint = await this.usableCheckpoint();
    if (!checkpoint) {
      // Of workers that start together, only the first to get its turn has to build them.
      await this.db.write(async (db) => (await this.usableCheckpoint()) ?? this.buildOver(db, progress, false));
      return;
    }
    if (checkpoint.position === 0) return;
    if (await this.reachesInLog(checkpoint)) return;
    throw new LedgerError(
      `the read models were built from event ${checkpoint.revision} of stream "${checkpoint.stream}", which this log does not have. ` +
        'If the log was restored or moved, run `airledger rebuild`; if not, run `airledger verify`',
    );
  }

  /** When it resolves, the read models hold every append acknowledged before it was called. Gives their position. */
  async catchUp(): Promise<number> {
    const target = await this.log.lastPosition();
    let position = checked(await readCheckpoint(this.db)).position;
    for (let before = -1; position < target && position > before;) {
      before = position;
      position = await this.db.write((db) => this.advance(db, target, (dispatcher) => this.foldToEnd(db, dispatcher)));
    }
    return position;
  }

  /** Makes one commit. While it is `wanted`, it goes on with a log that is growing, and so writes each account less often. */
  async follow(wanted: () => boolean): Promise<number> {
    let isAwaited = false;
    const position = await this.db.write((db) =>
      this.advance(db, Infinity, async (dispatcher) => {
        const startedAt = Date.now();
        for (;;) {
          const before = dispatcher.position;
          await this.foldToEnd(db, dispatcher);
          const keptMs = Date.now() - startedAt;
          isAwaited = keptMs >= FOLLOWING.leastMs && (await db.isAwaited());
          if (dispatcher.pending >= EVENTS_PER_FLUSH) return;
          // Whoever stopped it waits for the log's end. A second commit for the last few events would write each account again.
          if (!wanted()) return this.foldToEnd(db, dispatcher);
          if (dispatcher.position === before || isAwaited || keptMs >= FOLLOWING.mostMs) return;
          await dispatcher.writeAhead(db);
          await this.pause(FOLLOWING.pauseMs);
        }
      }),
    );
    if (isAwaited) await sleep(FOLLOWING.pauseMs);
    return position;
  }

  /** One transaction, so that whoever is looking for duplicates meanwhile sees the old rows, and never none. */
  rebuild(progress?: Progress): Promise<Rebuilt> {
    return this.db.write(async (db) => {
      // Building would clear the mark of an unfinished restore, and a part of a log would then pass for the ledger.
      await this.usableCheckpoint();
      return this.buildOver(db, progress, true);
    });
  }

  /** A restore's last step, once the log is whole: the new checkpoint takes the place of its mark. */
  async finishRestore(progress?: Progress): Promise<void> {
    await this.db.write((db) => this.build(db, progress));
  }

  /** Whether the log has the last event that was projected, or has lost it along with the rest of its account alone. */
  private async reachesInLog({ stream, revision, position, hash }: Checkpoint): Promise<boolean> {
    const [[last] = []] = await this.log.readStreams([{ stream, from: revision, limit: 1 }]).catch((error: unknown) => {
      if (error instanceof DamagedStreamError) return [];
      throw error;
    });
    if (last?.revision === revision) return last.hash === hash && last.position === position;
    const [hiddenBelow = 0] = (await this.log.hiddenBelow?.([stream])) ?? [];
    if (hiddenBelow === 0 && (kindOf(stream) !== 'account' || (await this.log.lastPosition()) < position)) return false;
    // Another log may well be this long, and would have none of the ledger's own events where these read models have them.
    const [end] = await this.db.lookup(STREAM_ENDS, STREAM_ENDS.key, [['ledger-main']]);
    const [[own] = []] = end ? await this.log.readStreams([{ stream: end.stream, from: end.revision, limit: 1 }]) : [];
    return own?.position === end?.position && own?.hash === end?.hash;
  }

  /**
   * Builds in place of whatever read models there are, unless they or the log itself show that it has lost events. Where
   * there is nothing to keep and `isStrict` is false, a damaged account is set aside instead.
   */
  private async buildOver(db: WriteAccess, progress: Progress | undefined, isStrict: boolean): Promise<Rebuilt> {
    const tables = await this.db.tableNames();
    if (!isStrict && !tables.includes(CHECKPOINT.name))
      return { events: (await this.build(db, progress)).events, dropped: 0 };
    const { losses, dropped } = await surveyLosses(this.log, db, tables);
    if (losses.length > 0) throw new LostEventsError(losses);
    const { events, damaged } = await this.build(db, progress);
    if (damaged.size > 0) throw new LostEventsError((await surveyLosses(this.log, db, [], damaged)).losses);
    return { events, dropped };
  }

  /** Throws while a restore is unfinished. */
  private async usableCheckpoint(): Promise<Checkpoint | undefined> {
    const names = await this.db.tableNames();
    const isWhole = [CHECKPOINT, ...PROJECTED_TABLES].every((table) => names.includes(table.name));
    const checkpoint = names.includes(CHECKPOINT.name) ? await readCheckpoint(this.db) : undefined;
    if (checkpoint?.shape === RESTORING)
      throw new LedgerError('a restore into this store has not finished: let it end, or run `airledger restore` again');
    return isWhole && checkpoint?.shape === READ_MODEL_SHAPE ? checkpoint : undefined;
  }

  private async build(db: WriteAccess, progress?: Progress): Promise<{ events: number; damaged: Set<string> }> {
    this.dispatcher = undefined;
    const log = withoutLostAccounts(this.log, await acceptedLosses(this.log));
    const total = await this.log.lastPosition();
    await db.recreate([CHECKPOINT, ...PROJECTED_TABLES]);
    await writeCheckpoint(db, undefined);
    const dispatcher = new Dispatcher(0);
    let events = 0;
    for await (const page of pagesOfLog(log)) {
      events += page.length;
      await dispatcher.add(db, page);
      if (dispatcher.pending >= EVENTS_PER_FLUSH) await dispatcher.flush(db);
      progress?.(Math.min(dispatcher.position, total), total);
      if (dispatcher.position >= total) break;
      // The embedded store answers at once, so nothing else would run until the end, not even a signal's handler.
      await nextTurn();
    }
    await dispatcher.flush(db);
    return { events, damaged: new Set(dispatcher.setAside?.keys()) };
  }

  /**
   * Lets `fold` add events, unless the read models reach `target` already, and writes what it added. The dispatcher is kept
   * only while it is known to match the checkpoint: a failed commit or another writer ends that.
   */
  private async advance(
    db: WriteAccess,
    target: number,
    fold: (dispatcher: Dispatcher) => Promise<void>,
  ): Promise<number> {
    const { position } = checked(await readCheckpoint(db));
    // Whoever had the turn before has done the work, and can go on with the accounts that it has in memory.
    if (position >= target) return position;
    const dispatcher = this.dispatcher?.position === position ? this.dispatcher : new Dispatcher(position);
    this.dispatcher = undefined;
    await fold(dispatcher);
    await dispatcher.flush(db);
    this.dispatcher = dispatcher;
    return dispatcher.position;
  }

  private async foldToEnd(db: WriteAccess, dispatcher: Dispatcher): Promise<void> {
    this.checkpointedAt ??= dispatcher.position;
    const target = await this.log.lastPosition();
    for await (const page of pagesOfLog(this.log, dispatcher.position)) {
      await dispatcher.add(db, page);
      if (dispatcher.pending >= EVENTS_PER_FLUSH || dispatcher.position >= target) break;
    }
    if (dispatcher.position < this.checkpointedAt + EVENTS_PER_LOG_CHECKPOINT) return;
    this.checkpointedAt = dispatcher.position;
    await this.log.checkpoint?.();
  }
}

export function checked(checkpoint: Checkpoint | undefined): Checkpoint {
  if (checkpoint?.shape === READ_MODEL_SHAPE) return checkpoint;
  throw new LedgerError(
    'another release of airledger has rebuilt the read models: restart this process on that release',
  );
}
