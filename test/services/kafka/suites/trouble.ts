import { setTimeout as sleep } from 'node:timers/promises';
import { LedgerError, StoreUnavailableError } from '../../../../infra/errors';
import { createClient } from '../../../../infra/kafka/client';
import { type GroupMember, consumeInGroup } from '../../../../infra/kafka/group-consumer';
import { lagOf } from '../../../../infra/kafka/topics';
import type { TestKafka } from '../../../support/kafka';
import { type Rig, rigTest, until, withAdmin } from '../rig';

const lagIn = async ({ settings, topics }: Rig) =>
  (await withAdmin(settings, (admin) => lagOf(admin, settings.group, topics.usage))).get(0);

function consume(rig: Rig, member: Partial<GroupMember>, signal = new AbortController().signal) {
  const usual = {
    connect: () => createClient(rig.settings),
    groupId: rig.settings.group,
    topic: rig.topics.usage,
    sessionTimeoutMs: 30_000,
    patienceMs: 60_000,
    logger: rig.logger,
    handle: async () => true,
    onAssigned() {},
    onRestart() {},
  };
  return consumeInGroup({ ...usual, ...member }, signal);
}

export function troubleSuite(kafka: TestKafka) {
  rigTest(kafka, 'a store outage pauses the worker, which shows its lag and refuses nothing', async (rig) => {
    await rig.sendUsage('one', 'two');
    const append = jest
      .spyOn(rig.ledger.log, 'append')
      .mockRejectedValue(new StoreUnavailableError('the disk is full'));
    const worker = await rig.start();

    await until('it has tried three times', () => append.mock.calls.length >= 3);
    await until('the lag is known', async () => (await rig.metric('lag')) === 2);
    expect(rig.logs).toContainEqual(expect.objectContaining({ lag: 2 }));
    expect([worker.problem(), await rig.metric('paused')]).toEqual(['the Kafka consumer is waiting for the store', 1]);

    append.mockRestore();
    await until('it has caught up', async () => (await lagIn(rig)) === 0);
    expect([worker.problem(), await rig.metric('paused')]).toEqual([undefined, 0]);
    expect(await rig.billed()).toEqual(['one', 'two']);
    expect([await rig.read('refused'), await rig.events('usage-suspended')]).toEqual([[], []]);
  });

  rigTest(kafka, 'a record on which the ledger fails is set aside, and its neighbours are billed', async (rig) => {
    await rig.sendUsage('a', 'b', 'fatal', 'c', 'd');
    const append = rig.ledger.log.append.bind(rig.ledger.log);
    jest.spyOn(rig.ledger.log, 'append').mockImplementation(async (appends) => {
      if (appends.some(({ events }) => events.some(({ data }) => data.includes('"id":"fatal"')))) throw new TypeError();
      return append(appends);
    });

    await rig.drain();

    expect(await rig.billed()).toEqual(['a', 'b', 'c', 'd']);
    expect(await rig.read('refused')).toMatchObject([{ json: { offset: '2' } }]);
    expect(await rig.events('usage-suspended')).toMatchObject([{ raw: expect.stringContaining('fatal') }]);
  });

  rigTest(kafka, 'trouble that needs an operator ends the worker with nothing committed', async (rig) => {
    await rig.sendUsage('one');
    jest.spyOn(rig.ledger.log, 'append').mockRejectedValue(new LedgerError('upgrade airledger'));
    await expect(rig.drain()).rejects.toThrow('upgrade airledger');
    expect(await lagIn(rig)).toBe(1);
  });

  rigTest(kafka, 'a crash after which kafkajs would stay stopped is followed by a restart', async (rig) => {
    await rig.sendUsage('one');
    const stop = new AbortController();
    const onRestart = jest.fn();
    const handle = jest.fn(async () => (stop.abort(), true)).mockRejectedValueOnce(new TypeError('a bug'));

    await consume(rig, { handle, onRestart }, stop.signal);

    expect(onRestart).toHaveBeenCalledTimes(1);
    expect(await lagIn(rig)).toBe(0);
  });

  rigTest(kafka, 'a consumer that keeps crashing gives up', async (rig) => {
    await rig.sendUsage('one');
    const handle = () => Promise.reject(new TypeError('a bug'));
    await expect(consume(rig, { handle, patienceMs: 3000 })).rejects.toThrow(
      /^the consumer has (failed|fetched nothing)/,
    );
    expect(await lagIn(rig)).toBe(1);
  });

  rigTest(kafka, 'a consumer that hangs gives up', async (rig) => {
    await rig.sendUsage('one');
    let release!: (isHandled: boolean) => void;
    const hung = new Promise<boolean>((resolve) => (release = resolve));
    const consuming = consume(rig, { handle: () => hung, patienceMs: 2000 });
    await expect(consuming.finally(() => release(false))).rejects.toThrow('has fetched nothing for 2 s');
  });

  rigTest(kafka, 'a batch that takes longer than the session keeps its partition', async (rig) => {
    await rig.sendUsage('one');
    const stop = new AbortController();
    const handle = async () => (await sleep(8000), stop.abort(), true);
    await consume(rig, { handle, sessionTimeoutMs: 6000 }, stop.signal);
    expect(await lagIn(rig)).toBe(0);
  });

  rigTest(kafka, 'records deleted before they were read are counted and logged', async (rig) => {
    await rig.sendUsage('read');
    await rig.drain();
    await rig.sendUsage('lost-1', 'lost-2', 'lost-3', 'kept');
    const { usage: topic } = rig.topics;
    await withAdmin(rig.settings, async (admin) => {
      // kafkajs deletes only from a topic whose metadata it has loaded.
      await admin.fetchTopicOffsets(topic);
      await admin.deleteTopicRecords({ topic, partitions: [{ partition: 0, offset: '4' }] });
    });

    await rig.drain();

    expect(await rig.billed()).toEqual(['kept', 'read']);
    expect(await rig.metric('lost_offsets_total')).toBe(3);
    expect(rig.logs.filter(({ level }) => level === 50)).toMatchObject([
      { topic, partition: 0, firstLost: '1', count: 3 },
    ]);
  });
}
