// One real Schema Registry on loopback, which keeps its schemas in memory. It is for the tests, which are told its URL
// over the IPC channel, and it ends when they hang up. With --check it only says whether a tool is missing.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { missingTool, runnerJar } from './jars.mjs';

const START_TIMEOUT_MS = 180_000;
const JAVA_FLAGS = ['-Xmx256m', '-XX:+UseSerialGC', '-XX:TieredStopAtLevel=1'];
// The line that gives the port is logged at INFO, whatever LOG_LEVEL is set to.
const SETTINGS = ['-Dquarkus.http.host=127.0.0.1', '-Dquarkus.http.port=0', '-DLOG_LEVEL=INFO'];

try {
  const missing = missingTool();
  if (missing) throw new Error(`a local Schema Registry needs ${missing}, which was not found`);
  if (!process.argv.includes('--check')) await run();
} catch (error) {
  console.error(error.message);
  process.exit(2);
}

async function run() {
  const args = [...JAVA_FLAGS, ...SETTINGS, '-jar', runnerJar()];
  const server = spawn('java', args, { stdio: ['ignore', 'pipe', 'pipe'] });
  process.once('exit', () => server.kill('SIGKILL'));
  for (const event of ['SIGINT', 'SIGTERM', 'disconnect']) process.on(event, () => process.exit(0));

  let log = '';
  const listening = new Promise((resolve) => {
    const read = (text) => {
      log = (log + text).slice(-20_000);
      const origin = /Listening on: (\S+)\s/.exec(log)?.[1];
      if (origin) resolve(origin);
    };
    for (const output of [server.stdout, server.stderr]) output.on('data', read);
  });
  const ended = once(server, 'close').then(() => undefined);
  const failure = (what) => new Error(`The Schema Registry ${what}. The end of its log:\n${log.slice(-2000)}`);

  const origin = await Promise.race([listening, ended, sleep(START_TIMEOUT_MS)]);
  if (!origin) throw failure('did not start');
  (process.send?.bind(process) ?? console.log)(`${origin}/apis/ccompat/v6`);
  await ended;
  throw failure('stopped by itself');
}
