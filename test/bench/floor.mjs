// The floor: a bare durable SQLite insert. It parses each line and writes one row, 10,000 to a commit.
// node test/bench/floor.mjs RECORDS.jsonl DATABASE
import { createReadStream } from 'node:fs';
import Database from 'better-sqlite3';

const [file, path] = process.argv.slice(2);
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
    const { account, id } = JSON.parse(line);
    const revision = (revisions.get(account) ?? -1) + 1;
    revisions.set(account, revision);
    insert.run(account, revision, id, line);
  }
});

let [waiting, partial] = [[], ''];
for await (const chunk of createReadStream(file, { encoding: 'utf8', highWaterMark: 1 << 18 })) {
  const lines = (partial + chunk).split('\n');
  partial = lines.pop();
  waiting = waiting.concat(lines);
  while (waiting.length >= 10_000) commit(waiting.splice(0, 10_000));
}
commit(waiting);
db.close();
