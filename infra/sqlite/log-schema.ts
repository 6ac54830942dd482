/** The tables of the embedded log. */
import { LedgerError } from '../errors';
import { type Connection, beginWrite, rollBack } from './connection';

/** `stream_marks` has a row for every event whose revision is a multiple of this. */
export const MARK_EVERY = 256;

/** Each takes the format from its index to the next. A released one is never changed. */
const MIGRATIONS = [
  `CREATE TABLE events (
     position INTEGER PRIMARY KEY,
     stream TEXT NOT NULL,
     revision INTEGER NOT NULL,
     type TEXT NOT NULL,
     data TEXT NOT NULL,
     hash TEXT NOT NULL,
     previous INTEGER
   );
   CREATE TRIGGER events_are_never_updated BEFORE UPDATE ON events BEGIN SELECT RAISE(ABORT, 'events are never updated'); END;
   CREATE TRIGGER events_are_never_deleted BEFORE DELETE ON events BEGIN SELECT RAISE(ABORT, 'events are never deleted'); END;`,
];

/**
 * An index on (stream, revision) would dirty a page for every stream in a commit. Instead each event holds the position
 * of the one before it in its stream, and these small tables say where to start. They follow from `events`.
 */
const FINDING_AIDS = `
  DROP TABLE IF EXISTS streams;
  DROP TABLE IF EXISTS streams_through;
  DROP TABLE IF EXISTS stream_marks;
  CREATE TABLE streams_through AS SELECT coalesce(max(position), 0) AS position FROM events;
  CREATE TABLE streams (stream TEXT PRIMARY KEY, revision INTEGER NOT NULL, position INTEGER NOT NULL) WITHOUT ROWID;
  CREATE TABLE stream_marks (
    stream TEXT NOT NULL, revision INTEGER NOT NULL, position INTEGER NOT NULL, PRIMARY KEY (stream, revision)
  ) WITHOUT ROWID;
  INSERT INTO streams SELECT stream, max(revision), position FROM events GROUP BY stream;
  INSERT OR IGNORE INTO stream_marks SELECT stream, revision, position FROM events WHERE revision > 0 AND revision % ${MARK_EVERY} = 0;`;

/** Call it in `whenUnlocked`. */
export function migrateLog(db: Connection, file: string): void {
  const format = (): number => db.pragma('user_version', { simple: true }) as number;
  const hasAids = (): boolean =>
    db
      .prepare(`SELECT count(*) FROM sqlite_master WHERE name IN ('streams', 'streams_through', 'stream_marks')`)
      .pluck()
      .get() === 3;
  if (format() > MIGRATIONS.length) {
    throw new LedgerError(
      `${file} has format ${format()}, from a newer release; this one reads up to ${MIGRATIONS.length}: upgrade airledger`,
    );
  }
  if (format() === MIGRATIONS.length && hasAids()) return;

  beginWrite(db);
  try {
    for (const migration of MIGRATIONS.slice(format())) db.exec(migration);
    db.pragma(`user_version = ${MIGRATIONS.length}`);
    if (!hasAids()) db.exec(FINDING_AIDS);
    db.exec('COMMIT');
  } finally {
    rollBack(db);
  }
}
