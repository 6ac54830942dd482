/** A real Schema Registry for the tests: Apicurio, through its Confluent-compatible API. */
import { type ChildProcess, fork, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { describeUnless } from './kafka';

const SCRIPT = join(__dirname, '../../scripts/schema-registry/start.mjs');

/** The first start builds it. */
export const REGISTRY_START_MS = 1_200_000;

export function describeWithRegistry(name: string, suite: () => void) {
  const { status, stderr } = spawnSync(process.execPath, [SCRIPT, '--check'], { encoding: 'utf8', env: process.env });
  describeUnless(status === 0 ? '' : stderr.trim() || 'the check failed', `THE REGISTRY SUITE "${name}"`)(name, suite);
}

export class TestRegistry {
  url = '';
  private script?: ChildProcess;
  private subjects = 0;

  async start() {
    const script = (this.script = fork(SCRIPT, { execArgv: [] }));
    this.url = await new Promise((resolve, reject) => {
      script.once('message', resolve);
      script.once('exit', () => reject(new Error('the Schema Registry did not start: see above')));
    });
  }

  /** Registers it under a new subject, and gives its id. */
  async register(schemaType: 'AVRO' | 'JSON' | 'PROTOBUF', schema: string): Promise<number> {
    const response = await fetch(`${this.url}/subjects/usage-${++this.subjects}-value/versions`, {
      method: 'POST',
      headers: { 'content-type': 'application/vnd.schemaregistry.v1+json' },
      body: JSON.stringify({ schemaType, schema }),
    });
    const text = await response.text();
    if (!response.ok) throw new Error(`the Schema Registry answered ${response.status}: ${text}`);
    return JSON.parse(text).id;
  }

  async stop() {
    if (!this.script?.connected) return;
    const exited = once(this.script, 'exit');
    this.script.disconnect();
    await exited;
  }
}
