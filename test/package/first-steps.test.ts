/** Runs the commands of docs/first-steps.md, and looks in their output for what the page says of them. */
import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { CLI } from '../support/cli';
import { KAFKA_START_MS, TestKafka, describeWithKafka } from '../support/kafka';
import { tempFolder } from '../support/ledger';

const page = readFileSync(join(__dirname, '../../docs/first-steps.md'), 'utf8');

describeWithKafka('the first steps', () => {
  const kafka = new TestKafka();
  beforeAll(() => kafka.start(), KAFKA_START_MS);
  afterAll(() => kafka.stop());

  test('each block runs, and prints what the sentence after it quotes', async () => {
    const options = { cwd: tempFolder(), env: { ...process.env, AIRLEDGER_BROKERS: kafka.brokers } };
    const steps = [...page.matchAll(/```sh\n(.*?)```\n\n(.*?)\.\s/gs)];
    expect(steps).toHaveLength(6);
    for (const [, commands, sentence] of steps) {
      const script = `airledger() { "${process.execPath}" "${CLI}" "$@"; }\n${commands}`;
      const { stdout } = await promisify(execFile)('bash', ['-e', '-c', script], options);
      const quoted = [...sentence.matchAll(/`(.+?)`/g)].map(([, text]) => text);
      expect(quoted).not.toEqual([]);
      for (const text of quoted) expect(stdout).toContain(text);
    }
  }, 300_000);
});
