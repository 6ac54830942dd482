// Time and peak memory of verify, export and restore at two sizes of log, over many accounts and on one.
// node test/bench/audit.mjs [--records 1000000]
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { airledger } from './measure.mjs';
import { openings, usage, writeJsonLines } from './workload.mjs';

const { values } = parseArgs({ options: { records: { type: 'string', default: '1000000' } } });
const sizes = [Math.round(values.records / 4), Number(values.records)];
const count = (value) => value.toLocaleString('en-US');

function measureAt(accounts, records) {
  const scratch = mkdtempSync(join(tmpdir(), 'airledger-bench-'));
  const [db, restored, input, backup] = ['ledger', 'restored', 'in.jsonl', 'out.jsonl'].map((name) =>
    join(scratch, name),
  );
  try {
    airledger(db, 'apply', writeJsonLines(input, openings('commitment', accounts)));
    airledger(db, 'apply', writeJsonLines(input, usage('commitment', { accounts, records })));
    return {
      verify: airledger(db, 'verify'),
      'export events': airledger(db, 'export', 'events', '--out', backup),
      restore: airledger(restored, 'restore', backup),
    };
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

console.log(`| Work | Accounts | ${sizes.map((size) => `${count(size)} records`).join(' | ')} | Memory ratio |`);
console.log('| --- | --- | --- | --- | --- |');
for (const accounts of [Math.ceil(sizes[1] / 100), 1]) {
  const [small, large] = sizes.map((records) => measureAt(accounts, records));
  for (const work of Object.keys(small)) {
    const cells = [small[work], large[work]].map(
      ({ seconds, megabytes }) => `${seconds.toFixed(1)} s, ${megabytes} MB`,
    );
    const ratio = (large[work].megabytes / small[work].megabytes).toFixed(2);
    console.log(`| \`${work}\` | ${count(accounts)} | ${cells.join(' | ')} | ${ratio} |`);
  }
}
