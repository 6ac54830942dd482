// The Kafka path against the file path, on the same kind of store, each as a whole run of the built command line.
//   node test/bench/kafka.mjs [--records 500000] [--accounts 10000] [--postgres URL] [--json]
// It starts a broker of its own. With --postgres it makes, and then drops, databases on that server.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import pg from 'pg';
import { freePort, startBroker } from '../../scripts/kafka/broker.mjs';
import { missingTool } from '../../scripts/kafka/jars.mjs';

const MAIN = fileURLToPath(new URL('../../dist/services/cli/main.js', import.meta.url));
const START = Date.parse('2024-01-01T00:00:00Z');
const MONTH_MS = 30 * 86_400_000;

const { values: options } = parseArgs({
  options: {
    records: { type: 'string', default: '500000' },
    accounts: { type: 'string', default: '10000' },
    postgres: { type: 'string' },
    json: { type: 'boolean' },
  },
});
const [records, accounts] = [Number(options.records), Number(options.accounts)];

async function airledger(args, output = 'ignore') {
  const began = performance.now();
  const env = { AIRLEDGER_PIN_KEY: 'a key for the benchmark, long enough', ...process.env };
  const child = spawn(process.execPath, [MAIN, ...args], { env, stdio: ['ignore', output, 'pipe'] });
  let [stdout, stderr] = ['', ''];
  child.stdout?.on('data', (text) => (stdout += text));
  child.stderr.on('data', (text) => (stderr += text));
  const [status] = await once(child, 'close');
  if (status !== 0) throw new Error(`airledger ${args[0]} ended with status ${status}:\n${stderr.slice(-2000)}`);
  return { seconds: (performance.now() - began) / 1000, stdout };
}

function writeInput(openings, usage) {
  const line = (command) => `${JSON.stringify(command)}\n`;
  const at = new Date(START).toISOString();
  const lines = [line({ id: 'd', type: 'register-distributor', at, distributor: 'acme', name: 'Acme' })];
  for (let index = 0; index < accounts; index++) {
    const account = `sim-${index}`;
    lines.push(line({ id: 'open', type: 'open-account', at, account, plan: 'bgan-prepay-12m', distributor: 'acme' }));
    lines.push(line({ id: 'activate', type: 'activate', at, account, initialBalance: '5000' }));
  }
  writeFileSync(openings, lines.splice(0).join(''));

  let seed = 1;
  const below = (limit) => (seed = (seed * 48_271) % 2_147_483_647) % limit;
  for (let index = 1; index <= records; index++) {
    const at = new Date(START + (index / records) * MONTH_MS).toISOString();
    const used = below(2)
      ? { service: 'data', bytes: below(1_000_000) }
      : { service: 'voice', destination: 'fixed', seconds: below(300) };
    lines.push(line({ id: `cdr-${index}`, type: 'rate-usage', account: `sim-${below(accounts)}`, at, ...used }));
    if (lines.length === 10_000 || index === records) appendFileSync(usage, lines.splice(0).join(''));
  }
}

async function onServer(statement) {
  const client = new pg.Client(options.postgres);
  await client.connect();
  await client.query(statement).finally(() => client.end());
}

/** Times `args` on a new store that has the accounts, and gives what it then charges. */
async function timeOnNewStore(folder, openings, args) {
  const name = `airledger_bench_${process.pid}`;
  const url = options.postgres && Object.assign(new URL(options.postgres), { pathname: name });
  const db = url ? url.href : join(folder, name);
  if (url) await onServer(`CREATE DATABASE ${name}`);
  try {
    await airledger(['apply', openings, '--db', db]);
    const { seconds } = await airledger([...args, '--db', db]);
    return { seconds, charges: (await airledger(['charges', '--json', '--db', db], 'pipe')).stdout };
  } finally {
    if (url) await onServer(`DROP DATABASE ${name}`);
    else rmSync(db, { recursive: true, force: true });
  }
}

if (missingTool()) {
  console.error(`THE KAFKA BENCHMARK DID NOT RUN: it needs ${missingTool()}`);
  process.exit(2);
}
const folder = mkdtempSync(join(tmpdir(), 'airledger-bench-'));
let broker;
try {
  const [openings, usage] = [join(folder, 'openings.jsonl'), join(folder, 'usage.jsonl')];
  writeInput(openings, usage);
  broker = await startBroker({ folder: join(folder, 'kafka'), port: await freePort() });
  await airledger(['produce', usage, '--brokers', broker.brokers]);

  const consume = ['consume', '--brokers', broker.brokers, '--drain'];
  const paths = {
    file: ['apply', usage],
    'kafka, not publishing': [...consume, '--group', 'first', '--no-publish'],
    'kafka, until every event is published': [...consume, '--group', 'second'],
  };
  const rows = [];
  let file;
  for (const [path, args] of Object.entries(paths)) {
    const { seconds, charges } = await timeOnNewStore(folder, openings, args);
    file ??= { seconds, charges };
    if (charges !== file.charges) throw new Error(`${path}: the charges differ from those of the file`);
    const [perSecond, ofFileRate] = [Math.round(records / seconds), Number((file.seconds / seconds).toFixed(2))];
    rows.push({ path, store: options.postgres ? 'postgres' : 'sqlite', records, accounts, perSecond, ofFileRate });
  }
  if (options.json) for (const row of rows) console.log(JSON.stringify(row));
  else console.table(rows);
} finally {
  await broker?.stop('SIGKILL');
  rmSync(folder, { recursive: true, force: true });
}
