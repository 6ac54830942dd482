// Carrier traffic: `apply` beside the floor, and `verify` beside `apply`.
// After a build: node test/bench/carrier.mjs [--records 1000000] [--postgres URL]
// With a URL it runs on that server instead of SQLite, in a database that it creates and drops.
import { parseArgs } from 'node:util';
import { pagesOfLog } from '../../dist/infra/log/reading.js';
import { openLog } from '../../dist/infra/store.js';
import { Sealer } from '../../dist/services/core/audit/seal.js';
import { carrierOpenings, carrierUsage } from './carrier-traffic.mjs';
import { TABLE_HEAD, airledger, bytesIn, costOf, count, here, inScratch, measure, report } from './measure.mjs';
import { withDatabase } from './postgres.mjs';
import { writeJsonLines } from './workload.mjs';

const { values } = parseArgs({
  options: { records: { type: 'string', default: '1000000' }, postgres: { type: 'string' } },
});
const records = Number(values.records);
const accounts = Math.ceil(records / 100);

/** The seal that the log had before its last so many events. */
async function sealBefore(db, events) {
  const [log, sealer, held] = [await openLog(db), new Sealer(), []];
  for await (const page of pagesOfLog(log)) {
    held.push(...page.map(({ hash }) => hash));
    for (const hash of held.splice(0, Math.max(0, held.length - events))) sealer.add(hash);
  }
  await log.close();
  return sealer.seal();
}

async function run(path, { name, db, floorDb, least, size }) {
  const file = writeJsonLines(path('usage.jsonl'), carrierUsage({ accounts, records }));
  airledger(db, 'apply', writeJsonLines(path('openings.jsonl'), carrierOpenings(accounts)));
  const apply = airledger(db, 'apply', file);
  const bytes = (await size()) / records;
  const floor = measure(here('floor.mjs'), [file, floorDb]);
  const verify = airledger(db, 'verify');

  const rate = ({ seconds }) => count(records / seconds);
  const [ofFloor, ofApply] = [floor.seconds / apply.seconds, apply.seconds / verify.seconds];
  console.log(TABLE_HEAD);
  report(
    `\`apply\`, ${count(records)} records over ${count(accounts)} accounts, on ${name}`,
    `${ofFloor.toFixed(2)} (${rate(apply)} a second; floor ${rate(floor)}); ${costOf(apply)}`,
    `${least}, 512 MB`,
    ofFloor >= least && apply.megabytes <= 512,
  );
  if (values.postgres) console.log(`| disk | ${count(bytes)} bytes a record | | |`);
  else report('disk', `${count(bytes)} bytes a record`, '1,024', bytes <= 1024);
  report(
    '`verify`',
    `${ofApply.toFixed(2)} of \`apply\` (${rate(verify)} records a second); ${costOf(verify)}`,
    '2',
    ofApply >= 2,
  );
  for (const events of [records / 1000, records / 10]) {
    const since = airledger(db, 'verify', '--since', await sealBefore(db, events));
    const [share, ofNew] = [since.seconds / verify.seconds, events / records];
    report(
      `\`verify --since\`, with ${count(events)} new events`,
      `${share.toFixed(2)} of a whole one; ${costOf(since)}`,
      `about ${ofNew}`,
      share <= 2 * ofNew,
    );
  }
}

await inScratch((path) => {
  if (values.postgres)
    return withDatabase(values.postgres, (db, size) =>
      run(path, { name: 'PostgreSQL', db, floorDb: db, least: 0.5, size }),
    );
  const db = path('ledger');
  return run(path, { name: 'SQLite', db, floorDb: path('floor'), least: 0.7, size: () => bytesIn(db) });
});
