import { CompressionTypes, type Kafka, Partitioners, type Producer } from 'kafkajs';

export interface Outgoing {
  key: string | null;
  value: string | Buffer;
  headers?: Record<string, string>;
}

/** Below a broker's usual limit of 1 MiB for a batch, even if all of it goes to one partition and none compresses. */
const MAX_REQUEST_BYTES = 900_000;
/** kafkajs takes time in proportion to the square of the number of messages for a partition. */
const MAX_REQUEST_MESSAGES = 2000;
const RECORD_OVERHEAD_BYTES = 100;

/**
 * Sends messages in order and at least once. It is not an idempotent producer, because after a failure kafkajs's may
 * be told that a batch was stored which the broker dropped as a duplicate.
 */
export class Sender {
  private producer?: Producer;

  constructor(private readonly kafka: Kafka) {}

  /** Resolves once every in-sync replica has them all. Await each call before the next. */
  async send(topic: string, messages: readonly Outgoing[]): Promise<void> {
    try {
      for (const request of requestsOf(messages)) {
        const producer = this.producer ?? (await this.connect());
        await producer.send({ topic, messages: request, acks: -1, compression: CompressionTypes.GZIP });
      }
    } catch (error) {
      // A producer that has lost its only broker does not always find it again.
      await this.close();
      throw error;
    }
  }

  async close(): Promise<void> {
    const { producer } = this;
    this.producer = undefined;
    await producer?.disconnect().catch(() => undefined);
  }

  private async connect(): Promise<Producer> {
    const createPartitioner = Partitioners.DefaultPartitioner;
    const producer = (this.producer = this.kafka.producer({ createPartitioner, allowAutoTopicCreation: false }));
    await producer.connect();
    return producer;
  }
}

function* requestsOf(messages: readonly Outgoing[]): Generator<Outgoing[]> {
  let request: Outgoing[] = [];
  let bytes = 0;
  for (const message of messages) {
    const size = Buffer.byteLength(message.value) + Buffer.byteLength(message.key ?? '') + RECORD_OVERHEAD_BYTES;
    if (request.length === MAX_REQUEST_MESSAGES || (request.length > 0 && bytes + size > MAX_REQUEST_BYTES)) {
      yield request;
      [request, bytes] = [[], 0];
    }
    request.push(message);
    bytes += size;
  }
  if (request.length > 0) yield request;
}
