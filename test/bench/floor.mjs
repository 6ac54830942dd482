// The floor: a bare durable SQLite insert. It parses each line and writes one row, 10,000 to a commit.
// node test/bench/floor.mjs RECORDS.jsonl DATABASE
import { createReadStream } from 'node:fs';
import { openFloor } from './floor-table.mjs';

const [file, path] = process.argv.slice(2);
const { db, commit } = openFloor(path);

let [waiting, partial] = [[], ''];
for await (const chunk of createReadStream(file, { encoding: 'utf8', highWaterMark: 1 << 18 })) {
  const lines = (partial + chunk).split('\n');
  partial = lines.pop();
  waiting = waiting.concat(lines);
  while (waiting.length >= 10_000) commit(waiting.splice(0, 10_000));
}
commit(waiting);
db.close();
