/** Opening SQLite files, and saying what is wrong with them. */
import { setTimeout as sleep } from 'node:timers/promises';
import Database from 'better-sqlite3';
import { LedgerError, StoreUnavailableError } from '../errors';

export type Connection = Database.Database;

/** Each copy of the write-ahead log into the file costs two more syncs. */
const CHECKPOINT_AT_MB = 32;
const BUSY_WAIT_MS = 5_000;
const LOCK_WAIT_MS = 600_000;

const codeOf = (error: unknown): string => String((error as NodeJS.ErrnoException | undefined)?.code ?? '');

/** Repeats work that found the file locked. Waiting here, not inside SQLite, lets the holder be in this process. */
export async function whenUnlocked<T>(work: () => T): Promise<T> {
  const deadline = Date.now() + LOCK_WAIT_MS;
  for (let pause = 1; ; pause = Math.min(2 * pause, 25)) {
    try {
      return work();
    } catch (error) {
      if (!codeOf(error).startsWith('SQLITE_BUSY') || Date.now() > deadline) throw error;
      await sleep(pause);
    }
  }
}

/** Takes the file's write lock at once, so that nothing read in the transaction can be stale. Call it in `whenUnlocked`. */
export function beginWrite(db: Connection): void {
  db.exec('PRAGMA busy_timeout = 0');
  try {
    db.exec('BEGIN IMMEDIATE');
  } finally {
    db.exec(`PRAGMA busy_timeout = ${BUSY_WAIT_MS}`);
  }
}

export function rollBack(db: Connection): void {
  if (db.inTransaction) db.exec('ROLLBACK');
}

export async function connect(
  file: string,
  settings: { synchronous: 'FULL' | 'NORMAL'; cacheMb: number; pageBytes: number; checkpointMb?: number },
): Promise<Connection> {
  const db = new Database(file, { timeout: BUSY_WAIT_MS });
  try {
    // It takes effect only on a new file.
    db.pragma(`page_size = ${settings.pageBytes}`);
    // Two processes that both make a new file may each be told that it is busy, without any wait.
    await whenUnlocked(() => db.pragma('journal_mode = WAL'));
    db.pragma(`synchronous = ${settings.synchronous}`);
    // On macOS a plain sync leaves the data in the drive's own cache. Elsewhere these change nothing.
    if (settings.synchronous === 'FULL') db.exec('PRAGMA fullfsync = ON; PRAGMA checkpoint_fullfsync = ON');
    db.pragma(`cache_size = ${-1024 * settings.cacheMb}`);
    db.pragma(
      `wal_autocheckpoint = ${((settings.checkpointMb ?? CHECKPOINT_AT_MB) * 1024 * 1024) / settings.pageBytes}`,
    );
    db.pragma(`journal_size_limit = ${64 * 1024 * 1024}`);
    return db;
  } catch (error) {
    db.close();
    throw error;
  }
}

/** SQLite's error in an operator's words, or the same error if it is none of those. `remedy` is for a damaged file. */
export function explainFailure(error: unknown, file: string, remedy: string): unknown {
  const code = codeOf(error);
  const options = { cause: error };
  if (code === 'SQLITE_FULL')
    return new StoreUnavailableError(`the disk that holds ${file} is full: free some space and run it again`, options);
  if (code.startsWith('SQLITE_BUSY'))
    return new StoreUnavailableError(`${file} stayed locked by another process: run it again`, options);
  if (code.startsWith('SQLITE_IOERR'))
    return new StoreUnavailableError(
      `${file} could not be read or written (${code}): check that its disk is sound and has space`,
      options,
    );
  if (/^SQLITE_(READONLY|CANTOPEN|PERM)/.test(code))
    return new LedgerError(`${file} cannot be opened for writing: the file and its folder must be writable`, options);
  if (/^SQLITE_(CORRUPT|NOTADB)/.test(code)) return new LedgerError(`${file} is damaged: ${remedy}`, options);
  return error;
}
