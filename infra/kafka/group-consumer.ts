/** A member of a consumer group that either consumes or fails: kafkajs on its own can stop and leave the process alive. */
import type { Consumer, EachBatchPayload, Kafka, KafkaMessage } from 'kafkajs';
import type { Logger } from 'pino';
import { LedgerError } from '../errors';
import { isDenied, rootCause } from './client';
import { gather } from './gather';
import { backOff } from './pause';

export interface Incoming {
  topic: string;
  partition: number;
  message: Pick<KafkaMessage, 'offset' | 'key' | 'value' | 'headers'>;
}

export interface GroupMember {
  /** A new client for each attempt, since one that has crashed keeps stale brokers and offsets. */
  connect(): Kafka;
  groupId: string;
  topic: string;
  sessionTimeoutMs: number;
  /** How long it may go on failing, or fetch nothing, before it gives up. */
  patienceMs: number;
  logger: Logger;
  /** Gets what was fetched from all partitions. Their offsets are committed only if it resolves to true. */
  handle: (messages: Incoming[]) => Promise<boolean>;
  /** Its partitions after each rebalance; undefined while it is not in the group. */
  onAssigned(partitions: number[] | undefined): void;
  onRestart(): void;
}

const HEARTBEAT_MS = 1000;
/** kafkajs runs this many handlers at once. Each only waits for the same lot, so they cost nothing. */
const MAX_PARTITIONS_IN_A_LOT = 256;
const MAX_FETCH_BYTES = 2 * 1024 * 1024;
/** A crash this long after the one before is a new trouble, not the same one going on. */
const STEADY_MS = 60_000;

/** Consumes until the signal, starting afresh after each crash. It rejects when that cannot help or has not helped. */
export async function consumeInGroup(member: GroupMember, signal: AbortSignal): Promise<void> {
  const handle = gather(member.handle);
  let failures = 0;
  let failingSince = 0;

  while (!signal.aborted) {
    let joinedAt = Infinity;
    const onJoin = (): void => void (joinedAt = Math.min(joinedAt, Date.now()));
    try {
      await runSession(member, handle, onJoin, signal);
    } catch (error) {
      const cause = rootCause(error);
      if (cause instanceof LedgerError) throw cause;
      if (isDenied(error)) throw new LedgerError(`Kafka denies this worker access: ${cause.message}`, { cause });
      if (failures === 0 || Date.now() - joinedAt > STEADY_MS) [failures, failingSince] = [0, Date.now()];
      if (Date.now() - failingSince > member.patienceMs) {
        throw new LedgerError(`the consumer has failed for ${member.patienceMs / 1000} s: ${cause.message}`, { cause });
      }
      member.logger.warn({ reason: cause.message, failures: ++failures }, 'the consumer stopped and will start again');
      member.onRestart();
      await backOff(failures, signal);
    }
  }
}

async function runSession(
  member: GroupMember,
  handle: GroupMember['handle'],
  onJoin: () => void,
  signal: AbortSignal,
): Promise<void> {
  const { groupId, topic, patienceMs } = member;
  const consumer = member.connect().consumer({
    groupId,
    sessionTimeout: member.sessionTimeoutMs,
    heartbeatInterval: HEARTBEAT_MS,
    maxBytes: MAX_FETCH_BYTES,
    maxWaitTimeInMs: 500,
    metadataMaxAge: 30_000,
    allowAutoTopicCreation: false,
    retry: { restartOnFailure: async () => false },
  });

  let end!: (failure?: Error) => void;
  const ended = new Promise<Error | undefined>((resolve) => (end = resolve));
  const stop = (): void => end();
  signal.addEventListener('abort', stop);
  // Even an idle consumer completes a fetch twice a second, so silence means that it, or its handler, hangs.
  let isHung = false;
  const hang = (): void => {
    isHung = true;
    end(new LedgerError(`the consumer has fetched nothing for ${patienceMs / 1000} s: Kafka or the store hangs`));
  };
  const watchdog = setTimeout(hang, patienceMs);
  // Another broker's fetches go on beside a handler that hangs, so each handler is timed by itself too.
  const timed: GroupMember['handle'] = (messages) => {
    const timer = setTimeout(hang, patienceMs).unref();
    return handle(messages).finally(() => clearTimeout(timer));
  };
  consumer.on(consumer.events.FETCH, () => watchdog.refresh());
  consumer.on(consumer.events.CRASH, ({ payload }) => end(payload.error));
  consumer.on(consumer.events.GROUP_JOIN, ({ payload }) => {
    onJoin();
    member.onAssigned(payload.memberAssignment[topic] ?? []);
  });

  const started = start(consumer, topic, timed).catch(end);
  const failure = await ended;
  clearTimeout(watchdog);
  signal.removeEventListener('abort', stop);
  // Disconnecting does not cancel a join, so it has to wait for one. It waits for the handlers too.
  const disconnected = started.then(() => consumer.disconnect()).catch(() => undefined);
  if (!isHung) await disconnected;
  member.onAssigned(undefined);
  if (failure) throw failure;
}

async function start(consumer: Consumer, topic: string, handle: GroupMember['handle']): Promise<void> {
  await consumer.connect();
  await consumer.subscribe({ topic, fromBeginning: true });
  await consumer.run({
    eachBatchAutoResolve: false,
    // Without a threshold, offsets that hold only aborted records and markers are never committed, and look like lag.
    autoCommitThreshold: 1,
    partitionsConsumedConcurrently: MAX_PARTITIONS_IN_A_LOT,
    eachBatch: (payload) => handleBatch(payload, handle),
  });
}

async function handleBatch(payload: EachBatchPayload, handle: GroupMember['handle']): Promise<void> {
  const { topic, partition, messages } = payload.batch;
  // kafkajs sends no heartbeat while a handler runs. If one fails, so does its own after the handler, and it rejoins.
  const heart = setInterval(() => void payload.heartbeat().catch(() => undefined), HEARTBEAT_MS).unref();
  try {
    const isHandled = await handle(messages.map((message) => ({ topic, partition, message })));
    if (isHandled) payload.resolveOffset(messages.at(-1)!.offset);
  } finally {
    clearInterval(heart);
  }
}
