// RADIUS accounting beside single HTTP records, on one server, on loopback. The load comes from this process.
// node test/bench/radius.mjs [--seconds 10] [--rounds 3] [--accounts 10000] [--reports 10]
import { createHash } from 'node:crypto';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { CONNECTIONS, rate, start, stopAll } from './load.mjs';
import { airledger, median } from './measure.mjs';
import { openings, usage, writeJsonLines } from './workload.mjs';

const SECRET = 'the benchmark';
const WARM_UP_SECONDS = 2;
const [START, STOP, INTERIM] = [1, 2, 3];

const option = (usual) => ({ type: 'string', default: usual });
const { values } = parseArgs({
  options: { seconds: option('10'), rounds: option('3'), accounts: option('10000'), reports: option('10') },
});
const [seconds, rounds, accounts, reports] = [values.seconds, values.rounds, values.accounts, values.reports].map(
  Number,
);
const scratch = mkdtempSync(join(tmpdir(), 'airledger-bench-'));
const simOf = (index) => `90111${String(index).padStart(10, '0')}`;

/**
 * Each SIM in turn sends its next packet. A session is a Start, Interims and a Stop, `reports` in all, and the SIMs are
 * at different stages of theirs.
 */
let sent = 0;
function nextPacket() {
  const index = sent % accounts;
  const step = Math.floor(sent++ / accounts) + (index % reports);
  const stage = step % reports;
  const bytes = Buffer.allocUnsafe(100).fill(0, 0, 20);
  let at = 20;
  for (const [type, value] of [
    [40, stage === 0 ? START : stage === reports - 1 ? STOP : INTERIM],
    [46, stage * 60],
    [55, 1_700_000_000 + step * 60],
    [42, stage * 300_000],
    [43, stage * (700_000 + index)],
  ]) {
    bytes.writeUInt16BE((type << 8) | 6, at);
    at = bytes.writeUInt32BE(value, at + 2);
  }
  for (const [type, text] of [
    [1, simOf(index)],
    [44, `${index}-${Math.floor(step / reports)}`],
  ]) {
    bytes.writeUInt16BE((type << 8) | (text.length + 2), at);
    at += 2 + bytes.write(text, at + 2);
  }
  bytes.writeUInt32BE((4 << 24) | ((sent & 0xff) << 16) | at);
  const packet = bytes.subarray(0, at);
  createHash('md5').update(packet).update(SECRET).digest().copy(packet, 4);
  return packet;
}

/** One packet at a time, as an HTTP connection has one request. A packet that gets no answer ends the run. */
async function router({ radius }) {
  const socket = createSocket('udp4');
  socket.connect(radius.acctPort, '127.0.0.1');
  await once(socket, 'connect');
  let pending;
  const silence = setTimeout(() => pending.reject(new Error('a packet got no answer')), 30_000);
  socket.on('message', () => pending.resolve());
  return {
    close: () => (clearTimeout(silence), socket.close()),
    send(packet) {
      silence.refresh();
      socket.send(packet);
      return new Promise((resolve, reject) => (pending = { resolve, reject }));
    },
  };
}

/** A refused or repeated packet is answered too, so only the server's count shows that each was charged. */
async function checkAccepted({ url, token }) {
  const metrics = await (await fetch(`${url}/metrics`, { headers: { authorization: `Bearer ${token}` } })).text();
  const [, accepted] = /^airledger_radius_accounting_total\{status="accepted"\} (\d+)$/m.exec(metrics) ?? [];
  if (Number(accepted) !== sent) throw new Error(`${sent} packets were sent, and ${accepted} accepted`);
}

try {
  const [db, clients] = [join(scratch, 'ledger'), join(scratch, 'clients.yaml')];
  const ready = [...openings('commitment', accounts)].map((command) => ({ ...command, at: undefined }));
  const sims = ready
    .filter(({ type }) => type === 'open-account')
    .map(({ account }, index) => ({ id: 'sim', type: 'attach-sim', account, sim: simOf(index) }));
  airledger(db, 'apply', writeJsonLines(join(scratch, 'openings.jsonl'), [...ready, ...sims]));
  writeFileSync(clients, `clients: [{ name: bench, address: 127.0.0.1, secret: ${SECRET}, disconnectPort: none }]`);
  const flags = ['--db', db, '--port', '0', '--json', '--log-level', 'warn', '--radius-clients', clients];
  const ports = ['--radius-auth-port', '0', '--radius-acct-port', '0'];
  const server = { ...(await start('../../dist/services/cli/main.js', 'serve', ...flags, ...ports)), settleMs: 6_000 };

  const records = usage('commitment', { accounts, records: 1e9 });
  const loads = [
    (length) => rate({ ...server, connect: router }, length, nextPacket),
    (length) => rate(server, length, () => ({ ...records.next().value, at: undefined })),
  ];
  for (const load of loads) await load(WARM_UP_SECONDS);
  const figures = loads.map(() => []);
  for (let round = 0; round < rounds; round++)
    for (const [index, load] of loads.entries()) figures[index].push(await load(seconds));
  await checkAccepted(server);

  const [packets, requests] = figures.map(median);
  const count = (value) => Math.round(value).toLocaleString('en-US');
  const measured = `${(packets / requests).toFixed(2)} (${count(packets)} a second; HTTP ${count(requests)})`;
  console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0].model}\n`);
  console.log('| work | measured | target | |\n| --- | --- | --- | --- |');
  const work = `RADIUS accounting from ${CONNECTIONS} sockets, ${reports} packets a session`;
  console.log(`| ${work} | ${measured} | 0.7 | ${packets >= 0.7 * requests ? 'met' : 'missed'} |`);
} finally {
  await stopAll();
  rmSync(scratch, { recursive: true, force: true });
}
