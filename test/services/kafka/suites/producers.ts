import { execFile } from 'node:child_process';
import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { Partitioners } from 'kafkajs';
import { createClient } from '../../../../infra/kafka/client';
import { type TestKafka, describeWithKcat } from '../../../support/kafka';
import { type Rig, readTopic, rigTest, usage } from '../rig';

const CODECS = ['gzip', 'snappy', 'lz4', 'zstd'];

async function feed(program: string, args: string[], lines: string) {
  const running = promisify(execFile)(program, args);
  running.child.stdin!.end(lines);
  await running;
}

/** The codec of each batch on the broker's disk: a producer may fall back to none without saying so. */
function codecsStored(kafka: TestKafka, topic: string) {
  const data = join(kafka.folder, 'data');
  const found = new Set<string>();
  for (const partition of readdirSync(data).filter((name) => name.startsWith(`${topic}-`))) {
    const log = readFileSync(join(data, partition, `${'0'.repeat(20)}.log`));
    for (let at = 0; at < log.length; at += 12 + log.readInt32BE(at + 8)) {
      found.add(['none', ...CODECS][log.readInt16BE(at + 21) & 7]!);
    }
  }
  return [...found];
}

/** 1,000 records in each codec, which is enough for a batch of several compressed blocks. */
async function consumesEachCodec(kafka: TestKafka, rig: Rig, send: (codec: string, lines: string) => Promise<void>) {
  const idsIn = (codec: string) => Array.from({ length: 1000 }, (_, index) => `${codec}-${index}`);
  for (const codec of CODECS) {
    const lines = idsIn(codec).map((id) => `${JSON.stringify(usage(id))}\n`);
    await send(codec, lines.join(''));
  }
  expect(codecsStored(kafka, rig.topics.usage)).toEqual(expect.arrayContaining(CODECS));

  await rig.drain();

  expect(await rig.billed()).toEqual(CODECS.flatMap(idsIn).sort());
}

export function producersSuite(kafka: TestKafka) {
  const kcat = (rig: Rig, codec: string, lines: string, ...more: string[]) =>
    feed(
      'kcat',
      ['-P', '-b', kafka.brokers, '-t', rig.topics.usage, '-z', codec, '-X', 'linger.ms=200', ...more],
      lines,
    );

  describeWithKcat('kcat', () => {
    rigTest(kafka, 'its output in each codec is consumed', (rig) =>
      consumesEachCodec(kafka, rig, (codec, lines) => kcat(rig, codec, lines)),
    );

    rigTest(kafka, 'a batch of 200,000 records, which overflows the stack of kafkajs, is read', async (rig) => {
      const limits = ['batch.num.messages=200000', 'queue.buffering.max.messages=200000', 'linger.ms=60000'];
      const sizes = ['batch.size=9000000', 'message.max.bytes=9000000'];
      const settings = [...limits, ...sizes].flatMap((setting) => ['-X', setting]);
      await kcat(rig, 'gzip', '1\n'.repeat(200_000), '-p', '0', ...settings);

      const batches = new Map<string, number>();
      await readTopic(rig.settings, rig.topics.usage, ({ message }) => {
        const { firstOffset } = (message as any).batchContext;
        batches.set(firstOffset, (batches.get(firstOffset) ?? 0) + 1);
      });
      expect([...batches.values()]).toEqual([200_000]);
    });
  });

  rigTest(kafka, "the Java producer's output in each codec is consumed", (rig) => {
    const java = ['-XX:TieredStopAtLevel=1', '-cp', kafka.classPath, 'org.apache.kafka.tools.ConsoleProducer'];
    const where = ['--bootstrap-server', kafka.brokers, '--topic', rig.topics.usage];
    const batching = ['--command-property', 'batch.size=500000'];
    return consumesEachCodec(kafka, rig, (codec, lines) =>
      feed('java', [...java, ...where, ...batching, '--compression-codec', codec], lines),
    );
  });

  rigTest(kafka, 'interleaved aborted transactions charge nothing, and leave no lag', async (rig) => {
    const producers = ['a', 'b', 'c', 'd'].map((name) =>
      createClient(rig.settings).producer({
        createPartitioner: Partitioners.DefaultPartitioner,
        transactionalId: `${rig.settings.group}-${name}`,
        idempotent: true,
        maxInFlightRequests: 1,
        retry: { retries: 20 },
      }),
    );
    try {
      for (const producer of producers) await producer.connect();
      const [a, b, c, d] = await Promise.all(producers.map((producer) => producer.transaction()));
      const send = (transaction: typeof a, id: string, key?: Buffer, partition = 0) =>
        transaction!.send({
          topic: rig.topics.usage,
          messages: [{ partition, key, value: JSON.stringify(usage(id)) }],
        });

      await send(a, 'aborted-a1');
      await send(b, 'aborted-b1');
      await send(c, 'committed-c1');
      await rig.sendUsage('plain');
      await send(a, 'aborted-with-a-key-like-a-marker', Buffer.alloc(4));
      await send(a, 'aborted-a2');
      await send(c, 'committed-with-a-key-like-a-marker', Buffer.alloc(4));
      await send(d, 'aborted-alone-in-its-partition', undefined, 1);
      await b!.abort();
      await a!.abort();
      await c!.commit();
      await d!.abort();
      const again = await producers[0]!.transaction();
      await send(again, 'committed-a3');
      await again.commit();
    } finally {
      await Promise.all(producers.map((producer) => producer.disconnect()));
    }

    await rig.drain();

    expect(await rig.billed()).toEqual(['committed-a3', 'committed-c1', 'committed-with-a-key-like-a-marker', 'plain']);
    expect(await rig.metric('messages_total')).toBe(4);
  });
}
