// A file sorted newest first beside the same file oldest first, on 10 accounts. It takes at most 100,000 records.
// After a build: node test/bench/newest-first.mjs [--records 100000]
import { rmSync, writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { TABLE_HEAD, airledger, costOf, count, inScratch, report } from './measure.mjs';
import { openings, usage, writeJsonLines } from './workload.mjs';

const { values } = parseArgs({ options: { records: { type: 'string', default: '100000' } } });
const shape = { accounts: 10, records: Math.min(Number(values.records), 100_000) };
const COLUMNS = ['id', 'account', 'at', 'service', 'destination', 'seconds', 'bytes'];

function writeCsv(file, records) {
  writeFileSync(file, [COLUMNS, ...records.map((record) => COLUMNS.map((column) => record[column]))].join('\n'));
  return file;
}

await inScratch((path) => {
  const [db, inOrder] = [path('ledger'), [...usage('commitment', shape)]];
  console.log(TABLE_HEAD);
  for (const [command, write, name] of [
    ['apply', writeJsonLines, 'usage.jsonl'],
    ['import', writeCsv, 'usage.csv'],
  ]) {
    const [oldest, newest] = [inOrder, inOrder.toReversed()].map((records) => {
      rmSync(db, { recursive: true, force: true });
      airledger(db, 'apply', writeJsonLines(path('openings.jsonl'), openings('commitment', shape.accounts)));
      return airledger(db, command, write(path(name), records));
    });
    const ratio = newest.seconds / oldest.seconds;
    report(
      `\`${command}\` of ${count(shape.records)} records, newest first`,
      `${ratio.toFixed(2)} (${costOf(newest)}; oldest first ${costOf(oldest)})`,
      'at most 1.5',
      ratio <= 1.5,
    );
  }
});
