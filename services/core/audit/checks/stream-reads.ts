/** A store finds a stream's events by an index of its own, which must lead to the very events that the log holds. */
import { LedgerError, StoreUnavailableError } from '../../../../infra/errors';
import type { EventLog, ReadRange, StoredEvent } from '../../../../infra/log/event-log';
import { PAGE_SIZE } from '../../../../infra/log/reading';
import type { ReadAccess, Tables } from '../../../../infra/read-db/read-db';
import { SAVE_THEM, describeLoss } from '../../projector/losses';
import { inPages } from '../../reports/paging';
import type { Findings } from '../report';
import { HEADS, type Head } from './chain';

type Wanted = ReadRange & { head: Head };

/** It reads the streams for which `isWanted` holds. `advance` is told of each number of events read. */
export async function checkStreamReads(
  log: EventLog,
  db: ReadAccess,
  isWanted: (head: Head) => boolean,
  findings: Findings,
  advance: (events: number) => Promise<void>,
): Promise<void> {
  const heads = db.query.withTables<Tables<typeof HEADS>>().selectFrom(HEADS.name).selectAll();
  let [batch, size] = [[] as Wanted[], 0];
  for await (const head of inPages(heads, HEADS.key)) {
    if (!isWanted(head)) continue;
    for (let from = 0; from <= head.revision; from += PAGE_SIZE) {
      const limit = Math.min(PAGE_SIZE, head.revision + 1 - from);
      batch.push({ stream: head.stream, from, limit, head });
      if ((size += limit) < PAGE_SIZE) continue;
      await check(log, batch, findings);
      await advance(size);
      [batch, size] = [[], 0];
    }
  }
  await check(log, batch, findings);
}

async function check(log: EventLog, batch: readonly Wanted[], findings: Findings): Promise<void> {
  const pages = await readOrComplain(log, batch);
  for (const [index, wanted] of batch.entries()) {
    const { stream, from, limit, head } = wanted;
    if (head.broken) continue;
    const found = typeof pages === 'string' ? await readOrComplain(log, [wanted]) : pages.slice(index, index + 1);
    const page = typeof found === 'string' ? [] : (found[0] ?? []);
    const isLast = from + limit > head.revision;
    if (page.length === limit && (!isLast || page.at(-1)?.hash === head.hash)) continue;

    head.broken = 1;
    const [below = 0] = (await log.hiddenBelow?.([stream])) ?? [];
    if (below > 0) {
      const lost = describeLoss({ stream, revisions: [[0, Math.min(below - 1, head.revision)]] });
      findings.add({ check: 'chain', message: `${lost}. ${SAVE_THEM}`, stream, revision: 0, position: head.position });
      continue;
    }
    const named = typeof found === 'string' ? /event (\d+) of stream/.exec(found)?.[1] : undefined;
    const revision = named === undefined ? Math.min(from + page.length, head.revision) : Number(named);
    findings.blame(
      'chain',
      { stream, revision, position: head.position },
      "is not where the store's index of streams has it: it has been removed or moved, or the index has been changed",
    );
  }
}

async function readOrComplain(log: EventLog, ranges: readonly ReadRange[]): Promise<StoredEvent[][] | string> {
  try {
    return await log.readStreams(ranges);
  } catch (error) {
    if (!(error instanceof LedgerError) || error instanceof StoreUnavailableError) throw error;
    return error.message;
  }
}
