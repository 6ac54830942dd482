// Carrier traffic: `apply` beside the floor, and `verify` beside `apply`.
// After a build: node test/bench/carrier.mjs [--records 1000000] [--postgres URL]
// With a URL it runs on that server instead of SQLite, in a database that it creates and drops.
import { parseArgs } from 'node:util';
import pg from 'pg';
import { carrierOpenings, carrierUsage } from './carrier-traffic.mjs';
import { TABLE_HEAD, airledger, bytesIn, costOf, count, here, inScratch, measure, report } from './measure.mjs';
import { writeJsonLines } from './workload.mjs';

const { values } = parseArgs({
  options: { records: { type: 'string', default: '1000000' }, postgres: { type: 'string' } },
});
const records = Number(values.records);
const accounts = Math.ceil(records / 100);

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
}

async function runOnPostgres(path) {
  const server = new pg.Client({ connectionString: values.postgres });
  const database = `airledger_bench_${process.pid}`;
  const db = Object.assign(new URL(values.postgres), { pathname: `/${database}` }).href;
  const size = async () => (await server.query('SELECT pg_database_size($1) AS bytes', [database])).rows[0].bytes;
  await server.connect();
  try {
    await server.query(`CREATE DATABASE ${database}`);
    await run(path, { name: 'PostgreSQL', db, floorDb: db, least: 0.5, size });
  } finally {
    await server.query(`DROP DATABASE IF EXISTS ${database} WITH (FORCE)`).finally(() => server.end());
  }
}

await inScratch((path) => {
  if (values.postgres) return runOnPostgres(path);
  const db = path('ledger');
  return run(path, { name: 'SQLite', db, floorDb: path('floor'), least: 0.7, size: () => bytesIn(db) });
});
