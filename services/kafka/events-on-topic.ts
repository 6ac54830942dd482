/** Reads the events topic back, for bringing a restored store up to date. */
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { PassThrough } from 'node:stream';
import pino from 'pino';
import { LedgerError } from '../../infra/errors';
import { createClient, rootCause } from '../../infra/kafka/client';
import { type Incoming, consumeInGroup } from '../../infra/kafka/group-consumer';
import { type KafkaSettings, topicsOf } from '../../infra/kafka/settings';
import { type PublishedEvent, publishedEventIn } from './cloud-event';

const SESSION_MS = 60_000;
const PATIENCE_MS = 300_000;

/** The offset of the last message of each partition that has any. */
async function lastOffsets(settings: KafkaSettings, topic: string): Promise<Map<number, number>> {
  const admin = createClient(settings).admin();
  try {
    await admin.connect();
    const filled = (await admin.fetchTopicOffsets(topic)).filter(({ low, high }) => low !== high);
    return new Map(filled.map(({ partition, high }) => [partition, Number(high) - 1]));
  } catch (error) {
    throw new LedgerError(`cannot read the topic ${topic}: ${rootCause(error).message}`, { cause: error });
  } finally {
    await admin.disconnect();
  }
}

/** From the topic's start to at least its present end, in no order across partitions, with repeats. */
export async function* eventsOnTopic(settings: KafkaSettings): AsyncGenerator<PublishedEvent[]> {
  const topic = topicsOf(settings).events;
  const unread = await lastOffsets(settings, topic);
  if (unread.size === 0) return;

  const pages = new PassThrough({ objectMode: true, highWaterMark: 1 });
  const done = new AbortController();
  async function handle(messages: Incoming[]): Promise<boolean> {
    if (done.signal.aborted) return false;
    const hasRoom = pages.write(messages.flatMap(({ message }) => publishedEventIn(String(message.value)) ?? []));
    for (const { partition, message } of messages)
      if (Number(message.offset) >= (unread.get(partition) ?? Infinity)) unread.delete(partition);
    if (unread.size === 0) done.abort();
    else if (!hasRoom) await once(pages, 'drain', { signal: done.signal }).catch(() => undefined);
    return true;
  }
  const reader = {
    connect: () => createClient(settings),
    groupId: `${settings.topicPrefix}-recover-${randomBytes(4).toString('hex')}`,
    topic,
    sessionTimeoutMs: SESSION_MS,
    patienceMs: PATIENCE_MS,
    logger: pino({ enabled: false }),
    handle,
    onAssigned: () => undefined,
    onRestart: () => undefined,
  };
  const reading = consumeInGroup(reader, done.signal).then(
    () => pages.end(),
    (error: Error) => pages.destroy(error),
  );
  try {
    yield* pages as AsyncIterable<PublishedEvent[]>;
  } finally {
    done.abort();
    await reading;
  }
}
