/** Fills an empty store from an export, keeping every event's bytes and the order of the log. */
import { setImmediate as nextTurn } from 'node:timers/promises';
import { LedgerError } from '../../../infra/errors';
import type { EventLog } from '../../../infra/log/event-log';
import { pagesOfLog } from '../../../infra/log/reading';
import type { Store } from '../../../infra/store';
import { CHECKPOINT, RESTORING, markRestoring, readCheckpoint } from '../../../projections/checkpoint';
import { expectNewEpoch } from '../ledger/identity';
import { Projector } from '../projector/projector';
import { copyEvents } from './copy';
import { type ExportFile, withExport } from './export-file';
import type { Fault } from './report';

export type Restored =
  | {
      events: number;
      seal: string;
      /** How many of them an earlier run had written before it was cut short. */
      resumedAt: number;
    }
  | { fault: Fault };

type Progress = (done: number, total: number, stage: string) => void;

const NOT_EMPTY =
  'this store is not empty, so nothing was restored. Even a first look, such as `airledger accounts`, publishes the shipped ' +
  'plans into a store: give --db a new folder or a new database, and run nothing else on it first';

/** Nothing is written until the whole file has been checked. Until it has finished, the ledger refuses to open the store. */
export async function restoreEvents({ log, readDb }: Store, file: ExportFile, progress?: Progress): Promise<Restored> {
  const checkpoint = (await readDb.tableNames()).includes(CHECKPOINT.name) ? await readCheckpoint(readDb) : undefined;
  if (checkpoint && checkpoint.shape !== RESTORING && (await log.lastPosition()) > 0) throw new LedgerError(NOT_EMPTY);

  return withExport(file, async (loaded) => {
    if ('fault' in loaded) return loaded;
    const { events, seal } = loaded;
    const resumedAt = await sharedStart(log, loaded.log);
    await readDb.write(markRestoring);
    let done = resumedAt;
    for await (const page of pagesOfLog(loaded.log, resumedAt)) {
      await copyEvents(log, page);
      progress?.((done += page.length), 2 * events, 'writing events');
      // The embedded store answers at once, so Ctrl-C would go unheard until the end.
      await nextTurn();
    }
    await expectNewEpoch(readDb);
    await new Projector(log, readDb).finishRestore((at, total) =>
      progress?.(events * (1 + at / total), 2 * events, 'building read models'),
    );
    return { events, seal, resumedAt };
  });
}

/** How many events the store has, all of which must be the first of the export. */
async function sharedStart(log: EventLog, exported: EventLog): Promise<number> {
  let count = 0;
  for await (const page of pagesOfLog(log)) {
    const wanted = await exported.readAll(count, page.length);
    if (page.some(({ hash, data }, index) => hash !== wanted[index]?.hash || data !== wanted[index].data))
      throw new LedgerError(NOT_EMPTY);
    count += page.length;
  }
  return count;
}
