import { sql } from 'kysely';
import { Sender } from '../../../../infra/kafka/sender';
import { Checkpoint } from '../../../../services/kafka/checkpoint';
import type { TestKafka } from '../../../support/kafka';
import { type Rig, opening, rigTest, until, usage } from '../rig';

const publish = true;

const idsStored = async (rig: Rig) =>
  (await rig.stored()).map(({ stream, revision }) => `${stream}/${revision}`).sort();
const idsPublished = async (rig: Rig) => (await rig.read('events')).map(({ json }) => json.id).sort();
const positionOf = async (checkpoint: Checkpoint) => (await checkpoint.load()).position;

export function publishingSuite(kafka: TestKafka) {
  rigTest(kafka, 'every event is a CloudEvent, keyed by account and in order within it', async (rig) => {
    await rig.apply(...opening('sim-2'), usage('by-another-route'));
    await rig.sendUsage('one', 'two');

    await rig.drain({ publish });

    expect(await idsPublished(rig)).toEqual(await idsStored(rig));
    const published = (await rig.read('events')).filter(({ key }) => key === 'sim-1');
    const log = await rig.stored();
    const ledger = log[0].hash.slice(0, 16);
    const stored = log.filter(({ stream }) => stream === 'account-sim-1');
    expect(new Set(published.map(({ partition }) => partition)).size).toBe(1);
    expect(published.map(({ json }) => json)).toEqual(
      stored.map(({ type, revision, data, hash }) => ({
        specversion: '1.0',
        id: `account-sim-1/${revision}`,
        source: `/airledger/${ledger}`,
        ledger,
        previous: log[log.findIndex((event) => event.hash === hash) - 1].hash,
        type: `airledger.${type}`,
        subject: 'sim-1',
        time: JSON.parse(data).recordedAt,
        datacontenttype: 'application/json',
        hash,
        data: JSON.parse(data),
      })),
    );
  });

  rigTest(kafka, 'the checkpoint outlasts a restart and a rebuild', async (rig) => {
    await rig.drain({ publish });
    await rig.ledger.rebuild();
    await rig.sendUsage('one');

    await rig.drain({ publish });

    expect(await rig.metric('published_events_total')).toBe(1);
    expect(await idsPublished(rig)).toEqual(await idsStored(rig));
  });

  rigTest(kafka, 'a topic that the first release published to keeps its plain source', async (rig) => {
    await rig.drain({ publish });
    // That release kept one row for each topic.
    await rig.ledger.readDb.write(({ query }) =>
      sql`DELETE FROM kafka_published WHERE destination LIKE '% %'`.execute(query),
    );
    for (const id of ['one', 'two']) {
      await rig.sendUsage(id);
      await rig.drain({ publish });
    }
    const records = (await rig.read('events')).filter(({ json }) => json.type === 'airledger.usage-rated');
    expect(records.map(({ json }) => json.source)).toEqual(['/airledger', '/airledger']);
  });

  rigTest(kafka, 'a checkpoint of another log, or for another topic, is not believed', async (rig) => {
    const last = (await rig.stored()).at(-1)!;
    const checkpoint = new Checkpoint(rig.ledger, 'here');
    expect(await positionOf(checkpoint)).toBe(0);
    await checkpoint.save(last);
    expect([await positionOf(checkpoint), await positionOf(new Checkpoint(rig.ledger, 'there'))]).toEqual([
      last.position,
      0,
    ]);
    for (const other of [{ hash: 'another' }, { position: last.position + 1 }, { revision: last.revision + 1 }]) {
      await checkpoint.save({ ...last, ...other });
      expect(await positionOf(checkpoint)).toBe(0);
    }
  });

  rigTest(kafka, 'events that could not be sent are sent later', async (rig) => {
    const send = jest.spyOn(Sender.prototype, 'send').mockRejectedValueOnce(new Error('the broker is gone'));
    await rig.drain({ publish }).finally(() => send.mockRestore());
    expect(await rig.metric('publish_failures_total')).toBe(1);
    expect(await idsPublished(rig)).toEqual(await idsStored(rig));
  });

  rigTest(kafka, 'of two workers one publishes, and the other takes over when it stops', async (rig) => {
    const start = async () => ({ worker: await rig.start({ publish }), registry: rig.registry });
    const both = [await start(), await start()];
    const each = (name: string) =>
      Promise.all(
        both.map(
          async ({ registry }) => (await registry.getSingleMetric(`airledger_kafka_${name}`)!.get()).values[0]!.value,
        ),
      );
    const isPublished = async () => {
      const published = new Set(await idsPublished(rig));
      return (await idsStored(rig)).every((id) => published.has(id));
    };
    await until('they share the partitions', async () => (await each('partitions')).sort().join() === '1,2');
    await until('the opening is published', isPublished);

    const before = await each('published_events_total');
    await rig.apply(usage('one'));
    await until('the record is published', isPublished);
    const grown = (await each('published_events_total')).map((count, index) => count > before[index]!);
    expect([...grown].sort()).toEqual([false, true]);

    await both[grown.indexOf(true)]!.worker.stop();
    await rig.apply(usage('two'));
    await until('the other has published', isPublished);
  });
}
