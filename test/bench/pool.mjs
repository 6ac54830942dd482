// Does a pool's millionth record of a month cost what its thousandth did, on time and a day late?
// After a build: node test/bench/pool.mjs [--sims 10000] [--records 1000000] [--json]
import assert from 'node:assert/strict';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { Ledger } from '../../dist/services/core/ledger/ledger.js';
import { getAccount } from '../../dist/services/core/reports/accounts.js';

const { values } = parseArgs({
  options: {
    sims: { type: 'string', default: '10000' },
    records: { type: 'string', default: '1000000' },
    json: { type: 'boolean' },
  },
});
const [sims, records] = [Number(values.sims), Number(values.records)];
assert(sims >= 1 && records >= 10_000, 'give at least 1 SIM and 10,000 records');

const DAY_MS = 86_400_000;
const OPENED = '2024-06-01T00:00:00+09:00';
const FIRST_USAGE = Date.parse(OPENED) + 2 * DAY_MS;
const BYTES = 50_000;
const FILL_BATCH = 5_000;
/** A cost is the median over this many batches of this size, each committed and projected. */
const [SAMPLES, SAMPLE_BATCH] = [15, 50];

let ids = 0;

async function send(ledger, commands) {
  const submissions = commands.map((command) => ({ input: { id: `bench-${++ids}`, at: OPENED, ...command } }));
  const results = await ledger.apply(submissions, { sender: 'bench' });
  assert.equal(
    results.find(({ status }) => status !== 'accepted'),
    undefined,
  );
  await ledger.current();
}

async function openPool(ledger, account, simPrefix) {
  const sim = (index) => `${simPrefix}${String(index % sims).padStart(10, '0')}`;
  await send(ledger, [
    { type: 'open-account', account, plan: 'data-pack', distributor: 'bench' },
    { type: 'buy-pack', account, pack: 'softbank-10tb-annual', resource: 'fleet' },
    ...Array.from({ length: sims }, (_, index) => ({ type: 'attach-sim', account, sim: sim(index) })),
  ]);

  let sent = 0;
  const use = (count, lateMs = 0) =>
    send(
      ledger,
      Array.from({ length: count }, () => {
        const at = new Date(FIRST_USAGE + (++sent / records) * 20 * DAY_MS - lateMs).toISOString();
        return { type: 'rate-usage', at, sim: sim(sent * 7919), service: 'data', network: 'softbank', bytes: BYTES };
      }),
    );

  /** Microseconds a record, once the pool has had `count` of them. */
  return async function costAt(count) {
    while (sent < count) await use(Math.min(FILL_BATCH, count - sent));
    const samples = { onTime: [], dayLate: [] };
    for (let sample = 0; sample < SAMPLES; sample++) {
      for (const [name, times] of Object.entries(samples)) {
        const start = performance.now();
        await use(SAMPLE_BATCH, name === 'dayLate' ? DAY_MS : 0);
        times.push(((performance.now() - start) * 1000) / SAMPLE_BATCH);
      }
    }
    assert.equal((await getAccount(ledger, account)).networks.softbank.usedBytes, sent * BYTES);
    const median = (times) => times.sort((a, b) => a - b)[Math.floor(SAMPLES / 2)];
    return { onTime: median(samples.onTime), dayLate: median(samples.dayLate) };
  };
}

const db = mkdtempSync(join(tmpdir(), 'airledger-bench-'));
const ledger = await Ledger.open({ db });
try {
  await send(ledger, [{ type: 'register-distributor', distributor: 'bench', name: 'Bench' }]);
  // Another pool goes first, so that the thousandth record does not pay for compiling the code.
  await (
    await openPool(ledger, 'warm-up', '44010')
  )(10_000);
  const costAt = await openPool(ledger, 'pool', '44020');
  const [first, last] = [await costAt(1_000), await costAt(records)];
  const rows = Object.keys(first).map((arrival) => ({
    arrival,
    sims,
    records,
    firstMicroseconds: Math.round(first[arrival]),
    lastMicroseconds: Math.round(last[arrival]),
    ratio: Number((last[arrival] / first[arrival]).toFixed(2)),
  }));
  if (values.json) for (const row of rows) console.log(JSON.stringify(row));
  else console.table(rows);
} finally {
  await ledger.close();
  rmSync(db, { recursive: true, force: true });
}
