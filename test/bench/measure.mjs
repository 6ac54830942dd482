import { spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const here = (path) => fileURLToPath(new URL(path, import.meta.url));

/** Runs a script in a process of its own, from start to exit. Anything but exit status 0 ends the benchmark. */
export function measure(script, args) {
  const startedAt = performance.now();
  const run = spawnSync(process.execPath, ['--require', here('report-usage.cjs'), script, ...args], {
    stdio: ['ignore', 'ignore', 'pipe', 'pipe'],
  });
  const seconds = (performance.now() - startedAt) / 1000;
  if (run.status !== 0) throw new Error(`${args[0]} exited with ${run.status ?? run.signal}\n${run.stderr}`);
  const { maxRSS, userCPUTime, systemCPUTime } = JSON.parse(run.output[3]);
  return { seconds, megabytes: Math.round(maxRSS / 1024), cpuSeconds: (userCPUTime + systemCPUTime) / 1e6 };
}

export const airledger = (db, ...args) =>
  measure(here('../../dist/services/cli/main.js'), [...args, '--db', db, '--json']);

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

export const count = (value) => Math.round(value).toLocaleString('en-US');
export const costOf = ({ seconds, cpuSeconds, megabytes }) =>
  `${seconds.toFixed(1)} s, ${cpuSeconds.toFixed(1)} s of processor time, ${megabytes} MB`;
export const bytesIn = (folder) =>
  readdirSync(folder).reduce((total, file) => total + statSync(join(folder, file)).size, 0);

export const TABLE_HEAD = '| work | measured | target | |\n| --- | --- | --- | --- |';

export function report(work, measured, target, isMet) {
  console.log(`| ${work} | ${measured} | ${target} | ${isMet ? 'met' : 'missed'} |`);
}

/** Gives `work` a function that names files in a folder which is removed afterwards. */
export async function inScratch(work) {
  const folder = mkdtempSync(join(tmpdir(), 'airledger-bench-'));
  try {
    await work((name) => join(folder, name));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
