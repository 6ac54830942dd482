/** Keeps the read models up with the log. Any number of projectors may share them: they take turns. */
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { LedgerError } from '../../../infra/errors';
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
import { Dispatcher } from './dispatcher';

/** More events to a commit visit each index page less often, and take more memory. */
const EVENTS_PER_FLUSH = 250_000;

/** How long `follow` waits at the log's end for more, and how long it may keep other projectors from their turn. */
const FOLLOWING = { pauseMs: 100, mostMs: 8_000 };

/** Told how far the work has come, in positions of the log. */
export type Progress = (done: number, total: number) => void;

export class Projector {
  private dispatcher: Dispatcher | undefined;

  constructor(
    private readonly log: EventLog,
    private readonly db: ReadDb,
  ) {}

  /** Builds the read models if they are missing or of another shape, and refuses those of another log. */
  async prepare(progress?: Progress): Promise<void> {
    const checkpoint = await this.usableCheckpoint();
    if (!checkpoint) {
      // Of workers that start together, only the first to get its turn has to build them.
      await this.db.write(async (db) => (await this.usableCheckpoint()) ?? this.build(db, progress));
      return;
    }
    if (checkpoint.position === 0) return;
    const [[last] = []] = await this.log.readStreams([
      { stream: checkpoint.stream, from: checkpoint.revision, limit: 1 },
    ]);
    if (last?.hash === checkpoint.hash && last.position === checkpoint.position) return;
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
      position = await this.db.write((db) => this.foldNext(db, () => false));
    }
    return position;
  }

  /** Makes one commit. While it is `wanted`, it goes on with a log that is growing, and so writes each account less often. */
  follow(wanted: () => boolean): Promise<number> {
    const deadline = Date.now() + FOLLOWING.mostMs;
    return this.db.write((db) => this.foldNext(db, () => wanted() && Date.now() < deadline));
  }

  /** One transaction, so that whoever is looking for duplicates meanwhile sees the old rows, and never none. Counts the events. */
  rebuild(progress?: Progress): Promise<number> {
    return this.db.write(async (db) => {
      // Building would clear the mark of an unfinished restore, and a part of a log would then pass for the ledger.
      await this.usableCheckpoint();
      return this.build(db, progress);
    });
  }

  /** A restore's last step, once the log is whole: the new checkpoint takes the place of its mark. */
  finishRestore(progress?: Progress): Promise<number> {
    return this.db.write((db) => this.build(db, progress));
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

  private async build(db: WriteAccess, progress?: Progress): Promise<number> {
    this.dispatcher = undefined;
    const total = await this.log.lastPosition();
    await db.recreate([CHECKPOINT, ...PROJECTED_TABLES]);
    await writeCheckpoint(db, undefined);
    const dispatcher = new Dispatcher(0);
    let events = 0;
    for await (const page of pagesOfLog(this.log)) {
      events += page.length;
      await dispatcher.add(db, page);
      if (dispatcher.pending >= EVENTS_PER_FLUSH) await dispatcher.flush(db);
      progress?.(Math.min(dispatcher.position, total), total);
      if (dispatcher.position >= total) break;
      // The embedded store answers at once, so nothing else would run until the end, not even a signal's handler.
      await nextTurn();
    }
    await dispatcher.flush(db);
    return events;
  }

  /** The dispatcher is kept only while it is known to match the checkpoint: a failed commit or another writer ends that. */
  private async foldNext(db: WriteAccess, follows: () => boolean): Promise<number> {
    const { position } = checked(await readCheckpoint(db));
    const dispatcher = this.dispatcher?.position === position ? this.dispatcher : new Dispatcher(position);
    this.dispatcher = undefined;
    await this.foldToEnd(db, dispatcher);
    for (let before = position; dispatcher.position > before && dispatcher.pending < EVENTS_PER_FLUSH && follows();) {
      before = dispatcher.position;
      await sleep(FOLLOWING.pauseMs);
      await this.foldToEnd(db, dispatcher);
    }
    await dispatcher.flush(db);
    this.dispatcher = dispatcher;
    return dispatcher.position;
  }

  private async foldToEnd(db: WriteAccess, dispatcher: Dispatcher): Promise<void> {
    const target = await this.log.lastPosition();
    for await (const page of pagesOfLog(this.log, dispatcher.position)) {
      await dispatcher.add(db, page);
      if (dispatcher.pending >= EVENTS_PER_FLUSH || dispatcher.position >= target) break;
    }
  }
}

export function checked(checkpoint: Checkpoint | undefined): Checkpoint {
  if (checkpoint?.shape === READ_MODEL_SHAPE) return checkpoint;
  throw new LedgerError(
    'another release of airledger has rebuilt the read models: restart this process on that release',
  );
}
