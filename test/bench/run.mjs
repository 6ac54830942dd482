// The speed targets, each as a ratio of two things measured in this run.
// npm run bench -- [--records 1000000] [--only PART,...] [--postgres URL]
// Parts: commitment, voucher, allowance, pool, late, long, rebuild, close, tenfold, and those of OTHER_SCRIPTS.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { cpus, tmpdir, totalmem } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { costsOn } from './long-account.mjs';
import { TABLE_HEAD, airledger, bytesIn, count, here, measure, report } from './measure.mjs';
import { FAMILIES, openings, usage, writeJsonLines } from './workload.mjs';

/** Each prints a report of its own. */
const OTHER_SCRIPTS = {
  carrier: 'carrier',
  workers: 'workers',
  'newest-first': 'newest-first',
  'one-late': 'one-late',
  'as-of': 'as-of',
  busy: 'busy',
  radius: 'radius',
  sims: 'pool',
  import: 'import',
  audit: 'audit',
  kafka: 'kafka',
  service: 'service',
};

const { values } = parseArgs({
  options: { records: { type: 'string', default: '1000000' }, only: { type: 'string' }, postgres: { type: 'string' } },
});
const records = Number(values.records);
const accounts = records / 100;
const wanted = (name) => values.only?.split(',').includes(name) ?? true;
const scratch = mkdtempSync(join(tmpdir(), 'airledger-bench-'));
const db = join(scratch, 'ledger');

function openAccounts(family, howMany) {
  rmSync(db, { recursive: true, force: true });
  airledger(db, 'apply', writeJsonLines(join(scratch, 'openings.jsonl'), openings(family, howMany)));
}

/** Opens the accounts, then times `apply` on their usage, from the start of its process to its exit. */
function applied(family, shape) {
  openAccounts(family, shape.accounts);
  const file = writeJsonLines(join(scratch, 'usage.jsonl'), usage(family, shape));
  const run = airledger(db, 'apply', file);
  return { ...run, file, rate: shape.records / run.seconds };
}

function reportRate(work, run, [baseName, baseRate], least, megabytes = Infinity) {
  const ratio = run.rate / baseRate;
  const measured = `${ratio.toFixed(2)} (${count(run.rate)} a second; ${baseName} ${count(baseRate)}), ${run.megabytes} MB`;
  report(
    work,
    measured,
    `${least}${megabytes < Infinity ? `, ${megabytes} MB` : ''}`,
    ratio >= least && run.megabytes <= megabytes,
  );
}

function besideFloor(family) {
  const run = applied(family, { accounts, records });
  const floor = measure(here('floor.mjs'), [run.file, join(db, 'floor')]);
  rmSync(join(db, 'floor'));
  reportRate(
    `\`apply\`, ${count(records)} records over ${count(accounts)} ${family} accounts`,
    run,
    ['floor', records / floor.seconds],
    1,
    512,
  );
  const bytes = bytesIn(db) / records;
  report(`disk, ${family}`, `${count(bytes)} bytes a record`, '1,024', bytes <= 1024);
  return run;
}

function rebuild() {
  const read = measure(here('read-log.mjs'), [join(db, 'ledger.db')]);
  const run = airledger(db, 'rebuild');
  reportRate(
    '`rebuild`',
    { ...run, rate: records / run.seconds },
    ['reading and parsing', records / read.seconds],
    0.2,
  );
}

async function longAccount() {
  const costs = [];
  for (const size of [1000, records]) {
    applied('commitment', { accounts: 1, records: size });
    costs.push(await costsOn(db));
  }
  for (const [work, field] of [
    ['a new record', 'record'],
    ['`show`', 'show'],
  ]) {
    const [short, long] = costs.map((cost) => cost[field]);
    report(
      `${work} on an account of ${count(records)} records`,
      `${(long / short).toFixed(2)} (${long.toFixed(2)} ms; with 1,000 ${short.toFixed(2)} ms)`,
      'at most 2',
      long <= 2 * short,
    );
  }
}

try {
  console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0].model}, ${count(totalmem() / 2 ** 30)} GB\n`);
  console.log(TABLE_HEAD);
  const needsBase = ['commitment', 'late', 'tenfold', 'rebuild', 'close'].some(wanted);
  const inOrder = ['in order', needsBase && besideFloor('commitment').rate];
  if (wanted('rebuild')) rebuild();
  for (const family of Object.keys(FAMILIES)) if (family !== 'commitment' && wanted(family)) besideFloor(family);
  if (wanted('late'))
    reportRate(
      'a tenth of the records up to a day late',
      applied('commitment', { accounts, records, lateShare: 0.1 }),
      inOrder,
      0.6,
    );
  if (wanted('long')) await longAccount();
  if (wanted('close')) {
    openAccounts('commitment', 10 * accounts);
    const run = airledger(db, 'close-period', '--at', '2024-10-01');
    reportRate(
      `\`close-period\`, ${count(10 * accounts)} accounts due`,
      { ...run, rate: (10 * accounts) / run.seconds },
      ['`apply`', inOrder[1]],
      0.5,
    );
  }
  if (wanted('tenfold'))
    reportRate(
      'ten times the records and accounts',
      applied('commitment', { accounts: 10 * accounts, records: 10 * records }),
      inOrder,
      0.6,
      1024,
    );
} finally {
  rmSync(scratch, { recursive: true, force: true });
}

for (const [part, script] of Object.entries(OTHER_SCRIPTS).filter(([name]) => wanted(name))) {
  console.log(`\n${part}:`);
  execFileSync(
    process.execPath,
    [
      here(`${script}.mjs`),
      ...(['service', 'busy', 'radius'].includes(part) ? [] : ['--records', values.records]),
      ...(['carrier', 'workers'].includes(part) && values.postgres ? ['--postgres', values.postgres] : []),
    ],
    { stdio: 'inherit' },
  );
}
