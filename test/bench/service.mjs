// The service beside its floor, in one run, on loopback. The load comes from this process, which shares the cores.
// node test/bench/service.mjs [--seconds 10] [--rounds 3] [--accounts 10000]
import { mkdtempSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { CONNECTIONS, rate, start, stopAll, withConnections } from './load.mjs';
import { airledger, median } from './measure.mjs';
import { openings, usage, writeJsonLines } from './workload.mjs';

const RESERVES_A_SECOND = 500;
const WARM_UP_SECONDS = 2;

const option = (usual) => ({ type: 'string', default: usual });
const { values } = parseArgs({ options: { seconds: option('10'), rounds: option('3'), accounts: option('10000') } });
const [seconds, rounds, accounts] = [values.seconds, values.rounds, values.accounts].map(Number);
const scratch = mkdtempSync(join(tmpdir(), 'airledger-bench-'));

const records = usage('commitment', { accounts, records: 1e9 });
const nextRecord = () => ({ ...records.next().value, at: undefined });

/** The p99 in milliseconds, sending at a steady rate whatever the answers do: a wait for a free connection counts. */
const p99 = (server, length) =>
  withConnections(server, async (connections) => {
    const [times, turns] = [[], connections.map(() => Promise.resolve())];
    const startedAt = performance.now();
    for (let index = 0; index < length * RESERVES_A_SECOND; index++) {
      const wait = startedAt + (index * 1000) / RESERVES_A_SECOND - performance.now();
      if (wait > 0) await sleep(wait);
      const { id, account } = nextRecord();
      const command = {
        id,
        type: 'reserve',
        account,
        reservation: id,
        service: 'voice',
        destination: 'fixed',
        seconds: 300,
      };
      const [place, dueAt] = [index % CONNECTIONS, performance.now()];
      turns[place] = turns[place]
        .then(() => connections[place].send(command))
        .then(() => times.push(performance.now() - dueAt));
    }
    await Promise.all(turns);
    return times.sort((a, b) => a - b)[Math.floor(times.length * 0.99)];
  });

/** The medians for the service and the floor, which take turns. */
async function compare(measure, servers) {
  for (const server of servers) await measure(server, WARM_UP_SECONDS);
  const figures = servers.map(() => []);
  for (let round = 0; round < rounds; round++)
    for (const [index, server] of servers.entries()) figures[index].push(await measure(server, seconds));
  return figures.map(median);
}

try {
  const db = join(scratch, 'ledger');
  const ready = [...openings('commitment', accounts)].map((command) => ({ ...command, at: undefined }));
  airledger(db, 'apply', writeJsonLines(join(scratch, 'openings.jsonl'), ready));
  const servers = [
    await start('../../dist/services/cli/main.js', 'serve', '--db', db, '--port', '0', '--json', '--log-level', 'warn'),
    await start('service-floor.mjs', join(scratch, 'floor.db')),
  ];
  servers[0].settleMs = 6_000;
  const count = (value) => Math.round(value).toLocaleString('en-US');
  const report = (work, ratio, detail, target, isMet) =>
    console.log(`| ${work} | ${ratio.toFixed(2)} (${detail}) | ${target} | ${isMet ? 'met' : 'missed'} |`);
  console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0].model}\n`);
  console.log('| work | measured | target | |\n| --- | --- | --- | --- |');

  const [served, bare] = await compare((server, length) => rate(server, length, nextRecord), servers);
  const rates = `${count(served)} a second; floor ${count(bare)}`;
  report(`single records from ${CONNECTIONS} connections`, served / bare, rates, '0.4', served >= 0.4 * bare);
  const [slow, quick] = await compare(p99, servers);
  const waits = `${slow.toFixed(2)} ms; floor ${quick.toFixed(2)} ms`;
  report(`p99 of \`reserve\` at ${RESERVES_A_SECOND} a second`, slow / quick, waits, 'at most 3', slow <= 3 * quick);
} finally {
  await stopAll();
  rmSync(scratch, { recursive: true, force: true });
}
