import { join } from 'node:path';
import { airledger } from '../../../support/cli';
import { type TestKafka, freePort } from '../../../support/kafka';
import { startAirledger, startNode } from '../processes';
import { type Rig, rigTest, until, usage } from '../rig';

const flagsOf = ({ settings, folder }: Rig) => {
  const { brokers, topicPrefix, group } = settings;
  return ['--brokers', brokers, '--topic-prefix', topicPrefix, '--group', group, '--db', folder];
};

const get = (port: number, path: string, token = '') =>
  fetch(`http://127.0.0.1:${port}${path}`, { headers: { authorization: `Bearer ${token}` } }).then(
    async (answer) => `${answer.status} ${await answer.text()}`,
    () => 'no answer',
  );

export function commandLineSuite(kafka: TestKafka) {
  test('the trial in the manual works, with the public names of the topics', async () => {
    const db = ['--db', join(kafka.folder, 'trial')];
    const brokers = ['--brokers', kafka.brokers];
    const steps = [
      () => airledger(['apply', 'examples/kafka-account.jsonl', ...db]),
      () => airledger(['produce', 'examples/kafka-usage.jsonl', ...brokers]),
      () => startNode(['examples/kafka-producer.mjs', kafka.brokers, 'sim-123']).ended,
    ];
    for (const step of steps) expect(await step()).toMatchObject({ status: 0 });
    expect(await airledger(['consume', ...brokers, ...db, '--drain'])).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(/"accepted":3,.*"stopped"/),
    });

    const shown = await airledger(['show', 'sim-123', ...db, '--json']);
    // 103 steps of data are 14.38, a message 0.38, and 105 seconds 1.84.
    expect(shown.json()).toMatchObject([{ balance: '483.40' }]);
  });

  rigTest(kafka, 'produce keys each record, and names the lines that it does not send', async (rig) => {
    const bySim = usage('b', { account: undefined, sim: '8988211000000000001' });
    const topUp = { id: 't', type: 'top-up', account: 'sim-1', pin: '4929183746501827' };
    const lines = [JSON.stringify(usage('a')), '', '{"id":', JSON.stringify(topUp), JSON.stringify(bySim)];

    const { status, stderr } = await airledger(['produce', '-', ...flagsOf(rig).slice(0, 4)], {
      input: lines.join('\n'),
    });

    expect(status).toBe(1);
    expect(stderr).toMatch(/3.*JSON.*\n.*4.*no other command/);
    expect(stderr).not.toContain(topUp.pin);
    const sent = Object.fromEntries((await rig.read('usage')).map(({ key, json }) => [key, json]));
    expect(sent).toEqual({ 'sim-1': usage('a'), '8988211000000000001': bySim });
  });

  for (const [command, portFlag] of [
    ['consume', '--metrics-port'],
    ['serve', '--port'],
  ] as const) {
    rigTest(kafka, `${command} takes usage, offers its metrics and stops cleanly`, async (rig) => {
      const port = await freePort();
      const worker = startAirledger([command, ...flagsOf(rig), portFlag, String(port), '--json']);
      const firstKey = () => /"token":"(.*?)"/.exec(worker.output.stdout)?.[1];
      try {
        await rig.sendUsage('one');
        const counted = 'airledger_kafka_messages_total{status="accepted"} 1';
        await until('the record is counted', async () => (await get(port, '/metrics', firstKey())).includes(counted));
        expect(await get(port, '/readyz')).toMatch(/^200/);
      } finally {
        expect(await worker.stop()).toMatchObject({ status: 0 });
      }
      expect(await rig.billed()).toEqual(['one']);
    });

    rigTest(kafka, `${command} ends when its worker gives up`, async (rig) => {
      const { ended, output, stop } = startAirledger([command, ...flagsOf(rig), portFlag, String(await freePort())]);
      try {
        await until('it consumes', () => output.stderr.includes('"consuming"'));
        const newer = { type: 'plan-published', data: '{"v":99}', hash: '0'.repeat(64) };
        const [events] = await rig.ledger.log.readStreams([{ stream: 'ledger-main', from: 0, limit: 1000 }]);
        await rig.ledger.log.append([{ stream: 'ledger-main', expected: events!.length - 1, events: [newer] }]);
        await rig.sendUsage('one');
        expect(await ended).toMatchObject({ status: 2, stderr: expect.stringContaining('upgrade airledger') });
      } finally {
        await stop('SIGKILL');
      }
      expect(await rig.read('refused')).toEqual([]);
    });

    rigTest(kafka, `${command} says so and ends when nothing listens at --brokers`, async (rig) => {
      const brokers = `127.0.0.1:${await freePort()}`;
      const args = [command, '--brokers', brokers, '--db', rig.folder, portFlag, String(await freePort())];
      const stderr = expect.stringContaining(`cannot reach Kafka at ${brokers}`);
      expect(await airledger(args)).toMatchObject({ status: 2, stderr });
    });
  }
}
