/** Changes a copy of an embedded store behind the ledger's back. */
import { cpSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import { chainHash } from '../../../../domain/hash';
import { LOG_FILE, READ_MODELS_FILE, type Store, type StoreAddress, openStore } from '../../../../infra/store';
import { type VerifyOptions, verifyLedger } from '../../../../services/core/audit/verify';
import { tempFolder } from '../../../support/ledger';

export function copyOf(folder: string) {
  const copy = tempFolder();
  cpSync(folder, copy, { recursive: true });
  return copy;
}

export async function inStore<T>(db: string | StoreAddress, work: (store: Store) => Promise<T>) {
  const store = await openStore(typeof db === 'string' ? { db } : db);
  return work(store).finally(() => Promise.all([store.log.close(), store.readDb.close()]));
}

export const verify = (db: string | StoreAddress, options?: VerifyOptions) =>
  inStore(db, (store) => verifyLedger(store, options));

function inFile<T>(file: string, work: (db: Database.Database) => T) {
  const db = new Database(file);
  try {
    return work(db);
  } finally {
    db.close();
  }
}

export const inReadModels = <T>(folder: string, work: (db: Database.Database) => T) =>
  inFile(join(folder, READ_MODELS_FILE), work);

export const inLog = <T>(folder: string, work: (db: Database.Database) => T) =>
  inFile(join(folder, LOG_FILE), (db) => {
    db.exec('DROP TRIGGER IF EXISTS events_are_never_updated; DROP TRIGGER IF EXISTS events_are_never_deleted');
    return work(db);
  });

export const eventsIn = (folder: string): any[] =>
  inFile(join(folder, LOG_FILE), (db) =>
    db
      .prepare('SELECT data FROM events ORDER BY position')
      .pluck()
      .all()
      .map((text) => JSON.parse(text as string)),
  );

/**
 * The thorough forger: changes the events, numbers and hashes every chain anew, remakes the store's indexes, and throws
 * away the read models. `change` may return another list of events.
 */
export function forge(folder: string, change: (events: any[]) => unknown) {
  const before = eventsIn(folder);
  const changed = change(before);
  inLog(folder, (db) => {
    db.exec('BEGIN; DELETE FROM events; DROP TABLE streams');
    const insert = db.prepare('INSERT INTO events VALUES (?, ?, ?, ?, ?, ?, ?)');
    const heads = new Map();
    (Array.isArray(changed) ? changed : before).forEach((event, index) => {
      const head = heads.get(event.stream) ?? { revision: -1, hash: '', position: null };
      const revision = (event.revision = head.revision + 1);
      const text = JSON.stringify(event);
      const hash = chainHash(head.hash, text);
      insert.run(index + 1, event.stream, revision, event.type, text, hash, head.position);
      heads.set(event.stream, { revision, hash, position: index + 1 });
    });
    db.exec('COMMIT');
  });
  rmSync(join(folder, READ_MODELS_FILE), { force: true });
}
