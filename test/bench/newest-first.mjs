// Usage sorted newest first beside the same usage oldest first, on 10 accounts. It takes at most 100,000 records.
// After a build: node test/bench/newest-first.mjs [--records 100000] [--family commitment] [--by apply,import,consume]
import { rmSync, writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { withBroker } from './broker.mjs';
import { TABLE_HEAD, airledger, costOf, count, inScratch, report } from './measure.mjs';
import { openings, usage, writeJsonLines } from './workload.mjs';

const option = (usual) => ({ type: 'string', default: usual });
const { values } = parseArgs({
  options: { records: option('100000'), family: option('commitment'), by: option('apply,import,consume') },
});
const shape = { accounts: 10, records: Math.min(Number(values.records), 100_000) };
const COLUMNS = ['id', 'account', 'at', 'service', 'destination', 'seconds', 'bytes'];

function writeCsv(file, records) {
  writeFileSync(file, [COLUMNS, ...records.map((record) => COLUMNS.map((column) => record[column]))].join('\n'));
  return file;
}

await inScratch(async (path) => {
  const [db, inOrder] = [path('ledger'), [...usage(values.family, shape)]];

  /** `prepare` gives the subcommand's arguments. */
  function compare(command, prepare) {
    if (!values.by.includes(command)) return;
    const [oldest, newest] = [inOrder, inOrder.toReversed()].map((records, index) => {
      rmSync(db, { recursive: true, force: true });
      airledger(db, 'apply', writeJsonLines(path('openings.jsonl'), openings(values.family, shape.accounts)));
      return airledger(db, command, ...prepare(records, index));
    });
    const ratio = newest.seconds / oldest.seconds;
    report(
      `\`${command}\` of ${count(shape.records)} records on ${values.family} accounts, newest first`,
      `${ratio.toFixed(2)} (${costOf(newest)}; oldest first ${costOf(oldest)})`,
      'at most 1.5',
      ratio <= 1.5,
    );
  }

  console.log(TABLE_HEAD);
  compare('apply', (records) => [writeJsonLines(path('usage.jsonl'), records)]);
  compare('import', (records) => [writeCsv(path('usage.csv'), records)]);
  if (!values.by.includes('consume')) return;
  await withBroker(path('kafka'), (brokers) =>
    compare('consume', (records, index) => {
      const flags = ['--brokers', brokers, '--topic-prefix', `run-${index}`];
      airledger(db, 'produce', writeJsonLines(path('usage.jsonl'), records), ...flags);
      return [...flags, '--group', `run-${index}`, '--drain', '--no-publish', '--log-level', 'warn'];
    }),
  );
});
