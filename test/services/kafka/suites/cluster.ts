import type { Admin } from 'kafkajs';
import { createClient } from '../../../../infra/kafka/client';
import { consumeInGroup } from '../../../../infra/kafka/group-consumer';
import { KAFKA_START_MS, TestKafka } from '../../../support/kafka';
import { rigTest, until, usage, withAdmin } from '../rig';

export function clusterSuite(kafka: TestKafka) {
  const second = new TestKafka();
  const ask = <T>(work: (admin: Admin) => Promise<T>) =>
    withAdmin({ brokers: kafka.brokers, topicPrefix: 'none', partitions: 1 }, work);
  const untilBrokers = (count: number) =>
    until(`${count} brokers are up`, () =>
      ask(async (admin) => (await admin.describeCluster()).brokers.length === count).catch(() => false),
    );

  /** With a partition on each of the brokers named. */
  async function create(topic: string, ...brokers: number[]) {
    const replicaAssignment = brokers.map((broker, partition) => ({ partition, replicas: [broker] }));
    await ask((admin) => admin.createTopics({ topics: [{ topic, replicaAssignment }], waitForLeaders: false }));
    await until('it has leaders', () => ask((admin) => admin.fetchTopicOffsets(topic)).catch(() => false));
  }

  beforeAll(async () => {
    // The group's offsets must be on the broker that stays up, so their topic is made while it is alone.
    await until('offsets have a home', () => ask((admin) => admin.fetchOffsets({ groupId: 'any' })).catch(() => false));
    await second.join(kafka);
    await untilBrokers(2);
  }, KAFKA_START_MS);
  afterAll(() => second.stop());

  rigTest(kafka, 'topics are created on both, and usage on either is billed', async (rig) => {
    const { topics } = await ask((admin) => admin.fetchTopicMetadata({ topics: [rig.topics.usage] }));
    expect(topics[0].partitions.map(({ replicas }) => replicas.length)).toEqual([2, 2, 2]);
    await rig.send([0, 1, 2].map((partition) => ({ partition, value: JSON.stringify(usage(`on-${partition}`)) })));
    await rig.drain();
    expect(await rig.billed()).toEqual(['on-0', 'on-1', 'on-2']);
  });

  rigTest(kafka, 'a consumer that hangs gives up, though the other broker goes on answering it', async (rig) => {
    const topic = 'split.usage';
    await create(topic, 1, 2);
    await rig.send([{ value: 'anything', partition: 0 }], { topic });
    let release!: (isHandled: boolean) => void;
    const hung = new Promise<boolean>((resolve) => (release = resolve));
    const member = {
      connect: () => createClient(rig.settings),
      groupId: 'split',
      topic,
      sessionTimeoutMs: 30_000,
      logger: rig.logger,
    };
    const consuming = consumeInGroup(
      { ...member, patienceMs: 5000, handle: () => hung, onAssigned() {}, onRestart() {} },
      AbortSignal.timeout(60_000),
    );
    await expect(consuming.finally(() => release(false))).rejects.toThrow('Kafka or the store hangs');
  });

  describe('down', () => {
    beforeAll(async () => {
      await create('somebody-elses', 2);
      await second.kill();
      await untilBrokers(1);
    }, KAFKA_START_MS);

    rigTest(
      kafka,
      "a partition of someone else's without a leader stops neither the start nor the lag",
      async (rig) => {
        await expect(ask((admin) => admin.fetchTopicMetadata({ topics: ['somebody-elses'] }))).rejects.toThrow(
          'leader',
        );
        await rig.sendUsage('one');
        await rig.drain({ publish: true });
        expect(await rig.billed()).toEqual(['one']);
        expect(rig.logs.map(({ msg }) => msg)).not.toContain('the lag could not be measured');
      },
    );

    rigTest(kafka, 'no topic is made with fewer replicas in silence', async (rig) => {
      await expect(rig.start({ brokers: `${kafka.brokers},${second.brokers}` })).rejects.toThrow(
        '--brokers names 2 brokers and the cluster has 1 up',
      );
      await rig.drain();
      expect(rig.logs).toContainEqual(
        expect.objectContaining({ topics: [rig.topics.refused], msg: expect.stringContaining('one replica') }),
      );
    });
  });
}
