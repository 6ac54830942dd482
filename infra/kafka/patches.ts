/** Repairs to kafkajs, made at run time so that they hold wherever the package is installed. */
/* eslint-disable @typescript-eslint/unbound-method -- Each repair keeps the method that it wraps, and calls it on `this`. */
import type { Cluster, Logger } from 'kafkajs';
import { type FetchedPartition, hideAborted } from './aborted';
import { registerCodecs } from './codecs';
import { readFetchResponse } from './fetch-response';
import { internal } from './internals';
import { type ProduceArguments, isOrdinary, writeProduceRequest } from './produce-request';

/** What a consumer logs, with the fields of `LostOffsets`, when Kafka has deleted records that it had yet to read. */
export const OFFSETS_LOST = 'Kafka deleted records before they were read: send them again';

export const CLIENT_ID = 'airledger';

export interface LostOffsets {
  topic: string;
  partition: number;
  firstLost: string;
  count: number;
}

interface Sending {
  send(call: unknown): Promise<unknown>;
}

interface Authenticator {
  connection: Sending;
  authenticate(): Promise<void>;
}

interface Broker {
  connectionPool: { clientId: string };
  metadata(topics?: string[]): Promise<unknown>;
  fetch(request: unknown): Promise<{ responses: { partitions: FetchedPartition[] }[] }>;
}

interface Produce {
  protocol(wanted: { version: number }): (args: ProduceArguments) => { request: { encode(): Promise<unknown> } };
}

interface RequestQueue {
  pending: unknown[];
  scheduleCheckPendingRequests(): void;
}

interface ConsumerGroup {
  cluster: Cluster;
  logger: Logger;
  offsetManager: { nextOffset(topic: string, partition: number): { toString(): string } };
  recoverFromOffsetOutOfRange(error: { topic: string; partition: number }): Promise<void>;
}

const prototypeOf = <T>(path: string): T => internal<{ prototype: T }>(path).prototype;

let isPatched = false;

export function patchKafkaJs(): void {
  if (isPatched) return;
  isPatched = true;
  registerCodecs();
  internal<{ decode: unknown }>('protocol/requests/fetch/v11/response').decode = readFetchResponse;
  hideAbortedRecords();
  writeRecordsFaster();
  restWhenIdle();
  reportLostOffsets();
  askOnlyAboutOurTopics();
  tellOutagesFromWrongPasswords();
}

function hideAbortedRecords(): void {
  const broker = prototypeOf<Broker>('broker');
  const { fetch } = broker;
  broker.fetch = async function (request) {
    const response = await fetch.call(this, request);
    for (const { partitions } of response.responses) partitions.forEach(hideAborted);
    return response;
  };
}

function writeRecordsFaster(): void {
  const produce = internal<Produce>('protocol/requests/produce');
  const { protocol } = produce;
  produce.protocol = (wanted) => (args) => {
    const call = protocol(wanted)(args);
    if (wanted.version >= 3 && isOrdinary(args)) call.request.encode = () => writeProduceRequest(args);
    return call;
  };
}

/** Each connection would otherwise wake a thousand times a second to look at an empty queue. */
function restWhenIdle(): void {
  const queue = prototypeOf<RequestQueue>('network/requestQueue');
  const { scheduleCheckPendingRequests } = queue;
  queue.scheduleCheckPendingRequests = function () {
    if (this.pending.length > 0) scheduleCheckPendingRequests.call(this);
  };
}

/** kafkajs jumps to the oldest record left without saying from where, and that is money not billed. */
function reportLostOffsets(): void {
  const group = prototypeOf<ConsumerGroup>('consumer/consumerGroup');
  const { recoverFromOffsetOutOfRange } = group;
  group.recoverFromOffsetOutOfRange = async function (error) {
    const { topic, partition } = error;
    const firstLost = this.offsetManager.nextOffset(topic, partition).toString();
    const [oldest] = await this.cluster.fetchTopicsOffset([
      { topic, partitions: [{ partition }], fromBeginning: true },
    ]);
    const count = Number(BigInt(oldest!.partitions[0]!.offset) - BigInt(firstLost));
    if (count > 0) this.logger.error(OFFSETS_LOST, { topic, partition, firstLost, count } satisfies LostOffsets);
    await recoverFromOffsetOutOfRange.call(this, error);
  };
}

/**
 * Where it needs only the brokers, kafkajs asks about every topic, and fails if anyone's has a partition without a leader.
 * Other clients in the process keep that way, since it is also how they list topics.
 */
function askOnlyAboutOurTopics(): void {
  // kafkajs encodes an empty list as "all", so this name, which no topic can have, stands for a list of none.
  const NO_TOPIC = ' ';
  const encoder =
    prototypeOf<Record<'writeNullableArray' | 'writeInt32', (...args: unknown[]) => unknown>>('protocol/encoder');
  const { writeNullableArray } = encoder;
  encoder.writeNullableArray = function (array, type) {
    return Array.isArray(array) && array[0] === NO_TOPIC
      ? this.writeInt32(0)
      : writeNullableArray.call(this, array, type);
  };
  const broker = prototypeOf<Broker>('broker');
  const { metadata } = broker;
  broker.metadata = function (topics = []) {
    return metadata.call(this, topics.length === 0 && this.connectionPool.clientId === CLIENT_ID ? [NO_TOPIC] : topics);
  };
}

/** kafkajs reports whatever interrupts a sign-in as failed authentication, which nobody tries again. */
function tellOutagesFromWrongPasswords(): void {
  const authenticator = prototypeOf<Authenticator>('broker/saslAuthenticator');
  const { authenticate } = authenticator;
  authenticator.authenticate = async function () {
    const { connection } = this;
    let outage: Error | undefined;
    const send: Sending['send'] = (call) =>
      connection.send(call).catch((error: Error) => {
        if (error.name !== 'KafkaJSProtocolError') outage = error;
        throw error;
      });
    this.connection = Object.assign(Object.create(connection) as Sending, { send });
    await authenticate.call(this).catch((error: Error) => Promise.reject(outage ?? error));
  };
}
