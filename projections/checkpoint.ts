/** How far into the log do the read models reach? It commits together with their rows. */
import type { StoredEvent } from '../infra/log/event-log';
import type { ReadAccess, RowOf, Table, WriteAccess } from '../infra/read-db/read-db';
import { READ_MODEL_SHAPE } from '.';

/** The last event folded, with its hash, so that read models of some other log are found out. */
export const CHECKPOINT = {
  name: 'checkpoint',
  columns: { name: 'text', shape: 'text', position: 'integer', stream: 'text', revision: 'integer', hash: 'text' },
  key: ['name'],
} as const satisfies Table;

export type Checkpoint = RowOf<typeof CHECKPOINT>;

const NAME = 'projections';

/** In place of a shape while a restore is filling the log, so that nobody takes a part of it for the ledger. */
export const RESTORING = 'restoring';

export async function readCheckpoint(db: ReadAccess): Promise<Checkpoint | undefined> {
  return (await db.lookup(CHECKPOINT, ['name'], [[NAME]]))[0];
}

export function writeCheckpoint(db: WriteAccess, last: StoredEvent | undefined): Promise<void> {
  const { position = 0, stream = '', revision = 0, hash = '' } = last ?? {};
  return db.upsert(CHECKPOINT, [[NAME, READ_MODEL_SHAPE, position, stream, revision, hash]]);
}

export async function markRestoring(db: WriteAccess): Promise<void> {
  await db.recreate([CHECKPOINT]);
  await db.upsert(CHECKPOINT, [[NAME, RESTORING, 0, '', 0, '']]);
}
