// The Kafka path against the file path on the same kind of store, each from the start of its process to its exit.
// node test/bench/kafka.mjs [--records 1000000] [--postgres URL]
// It starts a broker of its own. With --postgres it makes, and then drops, a database on that server.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import pg from 'pg';
import { freePort, startBroker } from '../../scripts/kafka/broker.mjs';
import { missingTool } from '../../scripts/kafka/jars.mjs';
import { airledger, here } from './measure.mjs';
import { openings, usage, writeJsonLines } from './workload.mjs';

const TARGET = 0.6;

const { values } = parseArgs({
  options: { records: { type: 'string', default: '1000000' }, postgres: { type: 'string' } },
});
const records = Number(values.records);
const accounts = records / 100;
const rateOf = ({ seconds }) => Math.round(records / seconds).toLocaleString('en-US');

const missing = missingTool();
if (missing) {
  console.error(`THE KAFKA BENCHMARK DID NOT RUN: it needs ${missing}`);
  process.exit(2);
}
const scratch = mkdtempSync(join(tmpdir(), 'airledger-bench-'));

async function onServer(statement) {
  const client = new pg.Client(values.postgres);
  await client.connect();
  await client.query(statement).finally(() => client.end());
}

/** Times a subcommand on a new store that has the accounts, and gives what the store then charges. */
async function onNewStore(...args) {
  const name = `airledger_bench_${process.pid}`;
  const url = values.postgres && Object.assign(new URL(values.postgres), { pathname: name });
  const db = url ? url.href : join(scratch, name);
  if (url) await onServer(`CREATE DATABASE ${name}`);
  try {
    airledger(db, 'apply', writeJsonLines(join(scratch, 'openings.jsonl'), openings('commitment', accounts)));
    const run = airledger(db, ...args);
    const charges = [here('../../dist/services/cli/main.js'), 'charges', '--json', '--db', db];
    return { ...run, charges: execFileSync(process.execPath, charges, { maxBuffer: Infinity }) };
  } finally {
    if (url) await onServer(`DROP DATABASE ${name}`);
    else rmSync(db, { recursive: true, force: true });
  }
}

let broker;
try {
  const file = writeJsonLines(join(scratch, 'usage.jsonl'), usage('commitment', { accounts, records }));
  const fromFile = await onNewStore('apply', file);
  broker = await startBroker({ folder: join(scratch, 'kafka'), port: await freePort() });
  airledger(scratch, 'produce', file, '--brokers', broker.brokers);

  console.log('| work | measured | target | |\n| --- | --- | --- | --- |');
  for (const [work, ...flags] of [
    ['`consume --no-publish`', '--group', 'first', '--no-publish'],
    ['`consume`, until every event is published', '--group', 'second'],
  ]) {
    const run = await onNewStore('consume', '--brokers', broker.brokers, '--drain', '--log-level', 'warn', ...flags);
    if (!run.charges.equals(fromFile.charges)) throw new Error(`${work}: the charges differ from those of the file`);
    const ratio = fromFile.seconds / run.seconds;
    const cpu = (run.cpuSeconds / fromFile.cpuSeconds).toFixed(2);
    const measured = `${ratio.toFixed(2)} (${rateOf(run)} a second; \`apply\` ${rateOf(fromFile)}, ${fromFile.megabytes} MB), ${run.megabytes} MB, ${cpu} times its CPU`;
    const store = values.postgres ? 'PostgreSQL' : 'SQLite';
    console.log(`| ${work}, on ${store} | ${measured} | ${TARGET} | ${ratio >= TARGET ? 'met' : 'missed'} |`);
  }
} finally {
  await broker?.stop('SIGKILL');
  rmSync(scratch, { recursive: true, force: true });
}
