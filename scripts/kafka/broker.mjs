// One real Apache Kafka broker on loopback, as a child process.
import { execFile, spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { closeSync, existsSync, mkdirSync, openSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { classPath } from './jars.mjs';

const HOST = '127.0.0.1';
const START_TIMEOUT_MS = 180_000;
const JAVA_FLAGS = ['-Xmx512m', '-XX:+UseSerialGC', '-XX:TieredStopAtLevel=1'];

/** The port, or any free one for 0. It rejects if the port is taken. */
export async function freePort(port = 0) {
  const server = createServer().listen(port, HOST);
  await once(server, 'listening');
  const found = server.address().port;
  await promisify(server.close.bind(server))();
  return found;
}

function settingsFor(folder, port, controllerPort) {
  return {
    'process.roles': 'broker,controller',
    'node.id': 1,
    'controller.quorum.voters': `1@${HOST}:${controllerPort}`,
    'controller.listener.names': 'CONTROLLER',
    listeners: `PLAINTEXT://${HOST}:${port},CONTROLLER://${HOST}:${controllerPort}`,
    'advertised.listeners': `PLAINTEXT://${HOST}:${port}`,
    'listener.security.protocol.map': 'PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT',
    'log.dirs': resolve(folder, 'data').replaceAll('\\', '/'),
    'offsets.topic.replication.factor': 1,
    'offsets.topic.num.partitions': 1,
    'transaction.state.log.replication.factor': 1,
    'transaction.state.log.min.isr': 1,
    'transaction.state.log.num.partitions': 1,
    'group.initial.rebalance.delay.ms': 0,
    'log.cleaner.dedupe.buffer.size': 8_388_608,
  };
}

/**
 * Resolves once the broker serves. A folder that was used before keeps its topics. A setting in `more` replaces the
 * usual one, or adds to it when it starts with a comma.
 */
export async function startBroker({ folder, port, more = {}, scramUsers = [] }) {
  await freePort(port).catch(() => {
    throw new Error(`port ${port} is in use: stop what listens there, or choose another with --port`);
  });
  const settings = settingsFor(folder, port, await freePort());
  for (const [name, value] of Object.entries(more)) settings[name] = /^,/.test(value) ? settings[name] + value : value;
  const [settingsFile, logFile] = [join(folder, 'server.properties'), join(folder, 'broker.log')];
  mkdirSync(folder, { recursive: true });
  const lines = Object.entries(settings).map(([name, value]) => `${name}=${value}\n`);
  writeFileSync(settingsFile, lines.join(''));

  const java = [...JAVA_FLAGS, '-cp', classPath()];
  if (!existsSync(join(folder, 'data', 'meta.properties'))) {
    const format = ['format', `--cluster-id=${randomBytes(16).toString('base64url')}`, '-c', settingsFile];
    for (const user of scramUsers) format.push('--add-scram', user);
    await promisify(execFile)('java', [...java, 'kafka.tools.StorageTool', ...format]);
  }

  const log = openSync(logFile, 'w');
  const broker = spawn('java', [...java, 'kafka.Kafka', settingsFile], { stdio: ['ignore', log, log] });
  closeSync(log);
  const kill = () => broker.kill('SIGKILL');
  process.once('exit', kill);
  const exited = once(broker, 'exit').then(() => void process.off('exit', kill));

  const deadline = Date.now() + START_TIMEOUT_MS;
  while (!readFileSync(logFile, 'utf8').includes('Kafka Server started')) {
    if (broker.exitCode !== null || broker.signalCode !== null || Date.now() > deadline) {
      kill();
      throw new Error(`Kafka did not start. The end of ${logFile}:\n${readFileSync(logFile, 'utf8').slice(-2000)}`);
    }
    await sleep(200);
  }
  return {
    brokers: `${HOST}:${port}`,
    exited,
    stop: (signal = 'SIGTERM') => (broker.kill(signal), exited),
  };
}
