// The floor: a bare durable insert. It parses each line and writes one row, 10,000 to a commit.
// node test/bench/floor.mjs RECORDS.jsonl SQLITE-FILE-OR-POSTGRES-URL
import { createReadStream } from 'node:fs';
import { openFloor } from './floor-table.mjs';

async function openPostgres(connectionString) {
  const { default: pg } = await import('pg');
  const client = new pg.Client({ connectionString });
  await client.connect();
  await client.query(`CREATE TABLE records (account text NOT NULL, revision integer NOT NULL, id text NOT NULL,
                      data text NOT NULL, UNIQUE (account, revision), UNIQUE (account, id))`);
  const revisions = new Map();
  const commit = (lines) => {
    const rows = lines.map((line) => {
      const { sim, account = sim, id } = JSON.parse(line);
      revisions.set(account, (revisions.get(account) ?? -1) + 1);
      return [account, revisions.get(account), id, line];
    });
    return client.query(
      'INSERT INTO records SELECT * FROM unnest($1::text[], $2::integer[], $3::text[], $4::text[])',
      [0, 1, 2, 3].map((column) => rows.map((row) => row[column])),
    );
  };
  return { db: { close: () => client.end() }, commit };
}

const [file, path] = process.argv.slice(2);
const { db, commit } = /^postgres(ql)?:/.test(path) ? await openPostgres(path) : openFloor(path);

let [waiting, partial] = [[], ''];
for await (const chunk of createReadStream(file, { encoding: 'utf8', highWaterMark: 1 << 18 })) {
  const lines = (partial + chunk).split('\n');
  partial = lines.pop();
  waiting = waiting.concat(lines);
  while (waiting.length >= 10_000) await commit(waiting.splice(0, 10_000));
}
await commit(waiting);
await db.close();
