/**
 * What tells this ledger's events from any other's. After a restore, a stream may be written again at revisions that lost
 * events had, so the first write starts an epoch, which is part of every later event's identity.
 */
import { randomBytes } from 'node:crypto';
import { formatInstant } from '../../../domain/calendar';
import type { StoreBody } from '../../../domain/events/store';
import type { EventLog } from '../../../infra/log/event-log';
import type { ReadDb, Table } from '../../../infra/read-db/read-db';
import { storeEvents } from '../projector/losses';
import { type LedgerContext, SYSTEM, retryOnConflict } from './context';

/** No projection owns it, so `rebuild` leaves it be. The log stays byte for byte as it was restored until it is written to. */
const NEXT_EPOCH = {
  name: 'next_epoch',
  columns: { name: 'text', epoch: 'text' },
  key: ['name'],
} as const satisfies Table;

export interface Identity {
  /** From the log's first event, so it is the same on every store and after every restore. */
  ledger: string;
  epochAt(position: number): string | undefined;
}

export async function identityOf(log: EventLog): Promise<Identity> {
  const [[first], events] = await Promise.all([log.readAll(0, 1), storeEvents(log)]);
  const epochs = events.flatMap((event) => (event.type === 'epoch-started' ? event : []));
  return {
    ledger: first?.hash.slice(0, 16) ?? '',
    epochAt: (position) => epochs.findLast((event) => event.position <= position)?.epoch,
  };
}

/** Call it whenever the log may have lost its end. */
export function expectNewEpoch(db: ReadDb): Promise<void> {
  return db.write(async (access) => {
    await access.recreate([NEXT_EPOCH]);
    await access.upsert(NEXT_EPOCH, [['next', randomBytes(6).toString('hex')]]);
  });
}

/** Records the epoch that is expected, unless the log has it. */
export async function startEpoch({ streams, now }: LedgerContext): Promise<void> {
  if (!(await streams.db.tableNames()).includes(NEXT_EPOCH.name)) return;
  const [{ epoch } = { epoch: '' }] = await streams.db.lookup(NEXT_EPOCH, NEXT_EPOCH.key, [['next']]);
  await retryOnConflict(async () => {
    const stream = await streams.one('store', 'main');
    if (!epoch || stream.value.some((event) => event.type === 'epoch-started' && event.epoch === epoch)) return true;
    const body: StoreBody = { type: 'epoch-started', at: formatInstant(now()), by: SYSTEM, epoch };
    return (await streams.append(stream, [body])) || undefined;
  });
}
