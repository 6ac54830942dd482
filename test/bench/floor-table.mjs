import Database from 'better-sqlite3';

/** The floor's durable table. `commit` parses each line and writes one row, in one transaction. */
export function openFloor(path) {
  const db = new Database(path);
  db.pragma('journal_mode = WAL');
  db.pragma('synchronous = FULL');
  db.pragma('cache_size = -204800');
  db.exec(`CREATE TABLE records (account TEXT NOT NULL, revision INTEGER NOT NULL, id TEXT NOT NULL, data TEXT NOT NULL);
           CREATE UNIQUE INDEX by_revision ON records (account, revision);
           CREATE UNIQUE INDEX by_id ON records (account, id)`);

  const insert = db.prepare('INSERT INTO records VALUES (?, ?, ?, ?)');
  const revisions = new Map();
  const commit = db.transaction((lines) => {
    for (const line of lines) {
      const { sim, account = sim, id } = JSON.parse(line);
      const revision = (revisions.get(account) ?? -1) + 1;
      revisions.set(account, revision);
      insert.run(account, revision, id, line);
    }
  });

  return { db, commit };
}
