// How long a gateway and a reader wait while usage pours in as arrays of 10,000, beside a gateway's wait when all is idle.
// node test/bench/busy.mjs [--seconds 20] [--accounts 10000]
import { randomUUID } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { start, stopAll } from './load.mjs';
import { airledger } from './measure.mjs';
import { openings, usage, writeJsonLines } from './workload.mjs';

const [ARRAY, ASKS_A_SECOND] = [10_000, 50];
const option = (usual) => ({ type: 'string', default: usual });
const { values } = parseArgs({ options: { seconds: option('20'), accounts: option('10000') } });
const [seconds, accounts] = [values.seconds, values.accounts].map(Number);
const scratch = mkdtempSync(join(tmpdir(), 'airledger-bench-'));
const records = usage('commitment', { accounts, records: 1e9 });
const nextRecord = () => ({ ...records.next().value, id: randomUUID(), at: undefined });

/** In milliseconds, asking at a steady rate whatever the answers do. */
async function p99(ask, length = seconds) {
  const times = [];
  for (const until = performance.now() + length * 1000; performance.now() < until; await sleep(1000 / ASKS_A_SECOND)) {
    const askedAt = performance.now();
    times.push(ask().then(() => performance.now() - askedAt));
  }
  return (await Promise.all(times)).sort((a, b) => a - b)[Math.floor(times.length * 0.99)];
}

try {
  const db = join(scratch, 'ledger');
  const ready = [...openings('commitment', accounts)].map((command) => ({ ...command, at: undefined }));
  airledger(db, 'apply', writeJsonLines(join(scratch, 'openings.jsonl'), ready));
  const serve = ['serve', '--db', db, '--port', '0', '--json', '--log-level', 'warn'];
  const { url, token } = await start('../../dist/services/cli/main.js', ...serve);
  async function call(path, body) {
    const headers = { authorization: `Bearer ${token}`, 'content-type': 'application/json' };
    const answer = await fetch(new URL(path, url), { headers, ...(body && { method: 'POST', body }) });
    const bytes = await answer.arrayBuffer();
    if (!answer.ok) throw new Error(Buffer.from(bytes).toString());
  }
  function reserve() {
    const { id, account } = nextRecord();
    const grant = { reservation: id, service: 'voice', destination: 'fixed', seconds: 60 };
    return call('/v1/commands', JSON.stringify({ id, type: 'reserve', account, ...grant }));
  }

  await p99(reserve, 3);
  const idle = await p99(reserve);
  let [poured, isOver] = [0, false];
  const startedAt = performance.now();
  const pouring = (async () => {
    for (; !isOver; poured += ARRAY)
      await call('/v1/commands', JSON.stringify(Array.from({ length: ARRAY }, nextRecord)));
  })();
  const [busy, reading] = await Promise.all([p99(reserve), p99(() => call(`/v1/accounts/${nextRecord().account}`))]);
  isOver = true;
  await pouring;
  const rate = Math.round(poured / ((performance.now() - startedAt) / 1000));

  console.log('| work | measured | target | |\n| --- | --- | --- | --- |');
  for (const [work, wait, most] of [
    [`p99 of \`reserve\` while ${rate} records a second pour in`, busy, 10],
    ['p99 of reading one account meanwhile', reading, 50],
  ]) {
    const measured = `${(wait / idle).toFixed(1)} times an idle \`reserve\` (${wait.toFixed(0)} ms against ${idle.toFixed(1)})`;
    console.log(`| ${work} | ${measured} | at most ${most} | ${wait <= most * idle ? 'met' : 'missed'} |`);
  }
} finally {
  await stopAll();
  rmSync(scratch, { recursive: true, force: true });
}
