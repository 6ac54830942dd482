/** From `--db` and `--read-db` to an open log and a database for its read models. Only the client in use is loaded. */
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

type Kind = 'folder' | 'postgres' | 'eventstore';

export async function openStore({ db, readDb = db }: StoreAddress): Promise<Store> {
  const [logKind, readKind] = [kindOf(db), kindOf(readDb)];
  if (readKind === 'eventstore') {
    throw new LedgerError('EventStoreDB keeps only the log: give --read-db a postgres:// URL or a folder');
  }
  const log = await openLog(db);
  try {
    return { log, readDb: await openReadDb(readKind, readDb), folder: logKind === 'folder' ? db : undefined };
  } catch (error) {
    await log.close();
    throw error;
  }
}

/** A mistyped URL must not become a folder with an empty ledger in it, and a password in its name. */
function kindOf(address: string): Kind {
  if (/^postgres(ql)?:\/\//.test(address)) return 'postgres';
  if (/^(esdb|kurrentdb)(\+discover)?:\/\//.test(address)) return 'eventstore';
  if (!/:\/\/|^\s*(postgres|esdb|kurrentdb)[\w+]*:|\bpassword=/i.test(address)) return 'folder';
  const scheme = /^[a-z+]+:\/\//i.exec(address)?.[0] ?? 'that address';
  throw new LedgerError(`${scheme} is not a kind of store: give a folder, or a postgres:// or esdb:// URL`);
}

export async function openLog(address: string): Promise<EventLog> {
  const kind = kindOf(address);
  if (kind === 'postgres') return (await import('./postgres/log.js')).openPostgresLog(address);
  if (kind === 'eventstore') return (await import('./eventstore/log.js')).openEventStoreLog(address);
  return SqliteLog.open(join(folderAt(address), LOG_FILE));
}

async function openReadDb(kind: Kind, address: string): Promise<ReadDb> {
  if (kind === 'postgres') return (await import('./postgres/read-db.js')).openPostgresReadDb(address);
  return SqliteReadDb.open(join(folderAt(address), READ_MODELS_FILE));
}

function folderAt(path: string): string {
  try {
    mkdirSync(path, { recursive: true });
  } catch (error) {
    throw new LedgerError(`${path} cannot be used as the store's folder: ${(error as Error).message}`);
  }
  return path;
}
