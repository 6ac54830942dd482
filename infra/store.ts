/** From `--db` and `--read-db` to an open log and a database for its read models. */
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { LedgerError } from './errors';
import type { EventLog } from './log/event-log';
import type { ReadDb } from './read-db/read-db';
import { SqliteLog } from './sqlite/log';
import { SqliteReadDb } from './sqlite/read-db';

export interface StoreAddress {
  /** A folder for the embedded store, or a `postgres://` or `esdb://` URL. */
  db: string;
  /** Where read models go, if not beside the log: a folder or a `postgres://` URL. */
  readDb?: string;
}

export interface Store {
  log: EventLog;
  readDb: ReadDb;
  /** The embedded store's folder, where a PIN key may be kept. */
  folder?: string;
}

export const LOG_FILE = 'ledger.db';
export const READ_MODELS_FILE = 'read-models.db';

function folderAt(path: string): string {
  if (/^[a-z+]+:\/\//i.test(path))
    throw new LedgerError(`${path.split(':')[0]}:// is not a kind of store: give a folder`);
  try {
    mkdirSync(path, { recursive: true });
  } catch (error) {
    throw new LedgerError(`${path} cannot be used as the store's folder: ${(error as Error).message}`);
  }
  return path;
}

export async function openStore({ db, readDb = db }: StoreAddress): Promise<Store> {
  const log = await SqliteLog.open(join(folderAt(db), LOG_FILE));
  try {
    return { log, readDb: await SqliteReadDb.open(join(folderAt(readDb), READ_MODELS_FILE)), folder: db };
  } catch (error) {
    await log.close();
    throw error;
  }
}
