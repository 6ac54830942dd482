// How long a gateway and a reader wait while usage pours in, beside a gateway's wait when all is idle. The usage comes as
// arrays of 10,000, from a file that another process applies, and from Kafka into the server itself.
// After a build: node test/bench/busy.mjs [--seconds 15] [--accounts 10000] [--by arrays,file,kafka]
import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { openLog } from '../../dist/infra/store.js';
import { withBroker } from './broker.mjs';
import { start, stopAll } from './load.mjs';
import { TABLE_HEAD, airledger, count, here, inScratch, report } from './measure.mjs';
import { openings, usage, writeJsonLines } from './workload.mjs';

const MAIN = '../../dist/services/cli/main.js';
const [ARRAY, ASKS_A_SECOND, MOST_A_SECOND] = [10_000, 50, 30_000];
const option = (usual) => ({ type: 'string', default: usual });
const { values } = parseArgs({
  options: { seconds: option('15'), accounts: option('10000'), by: option('arrays,file,kafka') },
});
const [seconds, accounts] = [values.seconds, values.accounts].map(Number);
const records = usage('commitment', { accounts, records: 1e9 });
const nextRecord = () => ({ ...records.next().value, id: randomUUID(), at: undefined });

/** More than can be taken in while the waits are measured. They are made beforehand, so that this process stays prompt. */
function* plenty() {
  for (let made = 0; made < (seconds + 2) * MOST_A_SECOND; made += ARRAY)
    yield Array.from({ length: ARRAY }, nextRecord);
}

function* flat(arrays) {
  for (const array of arrays) yield* array;
}

/** In milliseconds, asking at a steady rate whatever the answers do. */
async function p99(ask, length = seconds) {
  const times = [];
  for (const until = performance.now() + length * 1000; performance.now() < until; await sleep(1000 / ASKS_A_SECOND)) {
    const askedAt = performance.now();
    times.push(ask().then(() => performance.now() - askedAt));
  }
  return (await Promise.all(times)).sort((a, b) => a - b)[Math.floor(times.length * 0.99)];
}

/** A ledger's first server prints its key. */
const tokens = new Map();

async function serve(db, ...flags) {
  const { url, token: first } = await start(
    MAIN,
    'serve',
    '--db',
    db,
    '--port',
    '0',
    '--json',
    '--log-level',
    'error',
    ...flags,
  );
  const token = tokens.get(db) ?? tokens.set(db, first).get(db);
  return async (path, body) => {
    const headers = { authorization: `Bearer ${token}`, 'content-type': 'application/json' };
    const answer = await fetch(new URL(path, url), { headers, ...(body && { method: 'POST', body }) });
    const bytes = Buffer.from(await answer.arrayBuffer());
    if (!answer.ok) throw new Error(bytes.toString());
    return bytes;
  };
}

/** Starts a subcommand, and gives what stops it. */
function inBackground(...args) {
  const child = spawn(process.execPath, [here(MAIN), ...args], { stdio: ['ignore', 'ignore', 'inherit'] });
  const exited = once(child, 'exit');
  return () => (child.kill(), exited);
}

/** `pour` starts the load, and gives what stops it. With `flags`, the server is started again with them, and is the load. */
async function measureWhile(how, db, { pour, flags }) {
  const ready = [...openings('commitment', accounts)].map((command) => ({ ...command, at: undefined }));
  airledger(db, 'apply', writeJsonLines(`${db}.jsonl`, ready));
  let call = await serve(db);
  async function lastPosition() {
    const log = await openLog(db);
    return log.lastPosition().finally(() => log.close());
  }
  function reserve() {
    const { id, account } = nextRecord();
    const grant = { reservation: id, service: 'voice', destination: 'fixed', seconds: 60 };
    return call('/v1/commands', JSON.stringify({ id, type: 'reserve', account, ...grant }));
  }

  await p99(reserve, 3);
  const idle = await p99(reserve);
  if (flags) {
    await stopAll();
    call = await serve(db, ...flags);
    await p99(reserve, 3);
  }
  const [before, startedAt, stop] = [await lastPosition(), performance.now(), pour?.(call)];
  await sleep(1000);
  const [busy, reading] = await Promise.all([p99(reserve), p99(() => call(`/v1/accounts/${nextRecord().account}`))]);
  const rate = ((await lastPosition()) - before) / ((performance.now() - startedAt) / 1000);
  await stop?.();
  await stopAll();
  for (const [work, wait, most] of [
    [`p99 of \`reserve\` while ${count(rate)} events a second pour in ${how}`, busy, 10],
    ['p99 of reading one account meanwhile', reading, 50],
  ]) {
    const measured = `${(wait / idle).toFixed(1)} times an idle \`reserve\` (${wait.toFixed(0)} ms against ${idle.toFixed(1)})`;
    report(work, measured, `at most ${most}`, wait <= most * idle);
  }
}

const WAYS = {
  async arrays(path) {
    const bodies = Array.from(plenty(), (array) => Buffer.from(JSON.stringify(array)));
    function pour(call) {
      const pouring = (async () => {
        while (bodies.length > 0) await call('/v1/commands', bodies.shift());
      })();
      return () => (bodies.splice(0), pouring);
    }
    await measureWhile('as arrays', path('ledger'), { pour });
  },
  async file(path) {
    const [db, file] = [path('ledger'), writeJsonLines(path('usage.jsonl'), flat(plenty()))];
    await measureWhile('from a file', db, { pour: () => inBackground('apply', file, '--db', db) });
  },
  kafka: (path) =>
    withBroker(path('kafka'), async (brokers) => {
      const file = writeJsonLines(path('usage.jsonl'), flat(plenty()));
      const flags = ['--brokers', brokers];
      airledger(path('ledger'), 'produce', file, ...flags);
      await measureWhile('from Kafka', path('ledger'), { flags });
    }),
};

console.log(TABLE_HEAD);
for (const way of values.by.split(',')) await inScratch((path) => WAYS[way](path).finally(stopAll));
