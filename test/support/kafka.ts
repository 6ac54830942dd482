/** A real Apache Kafka for the tests, started by the script behind `npm run kafka`. */
import { type ChildProcess, execFileSync, fork, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const SCRIPT = join(__dirname, '../../scripts/kafka/start.mjs');

export const KAFKA_START_MS = 400_000;
export const KAFKA_USER = { name: 'ledger', password: 'a-password-for-tests' };

/** `describe`, or `describe.skip` with a loud notice when something is missing. In CI that is a failure instead. */
export function describeUnless(missing: string, what: string) {
  if (!missing) return describe;
  if (process.env.CI) throw new Error(`${what} cannot run: ${missing}`);
  const rule = '!'.repeat(100);
  process.stderr.write(`\n${rule}\n${what} DID NOT RUN: ${missing}\n${rule}\n\n`);
  return describe.skip;
}

export function describeWithKafka(name: string, suite: () => void) {
  const { status, stderr } = spawnSync(process.execPath, [SCRIPT, '--check'], { encoding: 'utf8', env: process.env });
  describeUnless(status === 0 ? '' : stderr.trim() || 'the check failed', `THE KAFKA SUITE "${name}"`)(name, suite);
}

export function describeWithKcat(name: string, suite: () => void) {
  const isMissing = spawnSync('kcat', ['-V'], { env: process.env }).status !== 0;
  describeUnless(isMissing ? 'kcat was not found' : '', `THE KAFKA SUITE "${name}"`)(name, suite);
}

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

export class TestKafka {
  brokers = '';
  /** If it was started with `secure`: a listener with TLS and SASL, and one that wants a client certificate. */
  secureBrokers = '';
  mutualBrokers = '';
  caFile = '';
  keyFile = '';
  classPath = '';
  folder = '';
  private args: string[] = [];
  private script?: ChildProcess;

  async start({ secure = false } = {}) {
    this.folder = mkdtempSync(join(tmpdir(), 'airledger-kafka-'));
    const port = await freePort();
    this.brokers = `127.0.0.1:${port}`;
    // A broker that was killed may register again only once its old session has run out.
    const settings = { 'broker.session.timeout.ms': 6000, ...(secure && (await this.secureListeners())) };
    this.args = ['--port', String(port), '--folder', this.folder, '--settings', JSON.stringify(settings)];
    for (const mechanism of secure ? ['SCRAM-SHA-256', 'SCRAM-SHA-512'] : []) {
      this.args.push('--add-scram', `${mechanism}=[name=${KAFKA_USER.name},password=${KAFKA_USER.password}]`);
    }
    await this.resume();
  }

  /** Starts as a second broker of the other's cluster, whose controller stays the other. */
  async join(first: TestKafka) {
    this.folder = mkdtempSync(join(tmpdir(), 'airledger-kafka-'));
    const port = await freePort();
    this.brokers = `127.0.0.1:${port}`;
    const lineOf = (file: string, name: string) =>
      readFileSync(join(first.folder, file), 'utf8')
        .split('\n')
        .find((line) => line.startsWith(`${name}=`))!;
    mkdirSync(join(this.folder, 'data'));
    writeFileSync(
      join(this.folder, 'data/meta.properties'),
      `version=1\nnode.id=2\n${lineOf('data/meta.properties', 'cluster.id')}\n`,
    );
    const settings = {
      'process.roles': 'broker',
      'node.id': 2,
      'controller.quorum.voters': lineOf('server.properties', 'controller.quorum.voters').split('=')[1],
      listeners: `PLAINTEXT://${this.brokers}`,
    };
    this.args = ['--port', String(port), '--folder', this.folder, '--settings', JSON.stringify(settings)];
    await this.resume();
  }

  /** Ends the broker with SIGKILL. */
  async kill() {
    if (!this.script?.connected) return;
    const exited = once(this.script, 'exit');
    this.script.disconnect();
    await exited;
  }

  /** Starts it on the same port and data. */
  async resume() {
    const script = (this.script = fork(SCRIPT, this.args, { execArgv: [] }));
    this.classPath = await new Promise((resolve, reject) => {
      script.once('message', ({ classPath }: any) => resolve(classPath));
      script.once('exit', () => reject(new Error('Kafka did not start: see above')));
    });
  }

  async stop() {
    await this.kill();
    if (this.folder) rmSync(this.folder, { recursive: true, force: true, maxRetries: 3 });
  }

  /** One self-signed certificate serves as the authority's, the broker's and the client's. */
  private async secureListeners() {
    this.secureBrokers = `127.0.0.1:${await freePort()}`;
    this.mutualBrokers = `127.0.0.1:${await freePort()}`;
    [this.caFile, this.keyFile] = [join(this.folder, 'certificate.pem'), join(this.folder, 'key.pem')];
    const key = ['-newkey', 'rsa:2048', '-nodes', '-keyout', this.keyFile];
    const names = ['-subj', '/CN=tests', '-addext', 'subjectAltName=IP:127.0.0.1'];
    execFileSync('openssl', ['req', '-x509', ...key, ...names, '-out', this.caFile], { stdio: 'pipe' });
    const oneLine = (file: string) => readFileSync(file, 'utf8').replace(/\r?\n/g, ' ');

    const listeners = `,SECURE://${this.secureBrokers},MUTUAL://${this.mutualBrokers}`;
    const modules = 'org.apache.kafka.common.security';
    const { name, password } = KAFKA_USER;
    return {
      listeners,
      'advertised.listeners': listeners,
      'listener.security.protocol.map': ',SECURE:SASL_SSL,MUTUAL:SSL',
      'ssl.keystore.type': 'PEM',
      'ssl.keystore.key': oneLine(this.keyFile),
      'ssl.keystore.certificate.chain': oneLine(this.caFile),
      'ssl.truststore.type': 'PEM',
      'ssl.truststore.certificates': oneLine(this.caFile),
      'listener.name.mutual.ssl.client.auth': 'required',
      'sasl.enabled.mechanisms': 'PLAIN,SCRAM-SHA-256,SCRAM-SHA-512',
      'listener.name.secure.plain.sasl.jaas.config': `${modules}.plain.PlainLoginModule required user_${name}="${password}";`,
      'listener.name.secure.scram-sha-256.sasl.jaas.config': `${modules}.scram.ScramLoginModule required;`,
      'listener.name.secure.scram-sha-512.sasl.jaas.config': `${modules}.scram.ScramLoginModule required;`,
    };
  }
}
