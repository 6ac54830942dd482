import {
  CompressionTypes,
  type Kafka,
  type Message,
  type PartitionMetadata,
  Partitioners,
  type Producer,
} from 'kafkajs';

export interface Outgoing {
  key: string | null;
  value: string | Buffer;
  headers?: Record<string, string>;
}

/** Below a broker's usual limit of 1 MiB for a partition's batch, even if none of it compresses. */
const MAX_BATCH_BYTES = 900_000;
/** kafkajs takes time in proportion to the square of this. */
const MAX_BATCH_MESSAGES = 1000;
const MAX_REQUEST_BYTES = 16_000_000;
const RECORD_OVERHEAD_BYTES = 100;

/**
 * Sends messages in order and at least once. It is not an idempotent producer, because after a failure kafkajs's may
 * be told that a batch was stored which the broker dropped as a duplicate.
 */
export class Sender {
  private producer?: Producer;
  /** Java's choice of partition for a key. */
  private readonly partitioner = Partitioners.DefaultPartitioner();
  /** As of the last request. */
  private partitions?: PartitionMetadata[];

  constructor(
    private readonly kafka: Kafka,
    readonly topic: string,
  ) {}

  /** Resolves once every in-sync replica has them all. Await each call before the next. */
  async send(messages: readonly Outgoing[]): Promise<void> {
    try {
      for (let sent = 0; sent < messages.length;) {
        const producer = this.producer ?? (await this.connect());
        const request = this.requestFrom(messages, sent);
        await producer.send({ topic: this.topic, messages: request, acks: -1, compression: CompressionTypes.GZIP });
        sent += request.length;
      }
    } catch (error) {
      // A producer that has lost its only broker does not always find it again.
      await this.close();
      throw error;
    }
  }

  async close(): Promise<void> {
    const { producer } = this;
    this.producer = this.partitions = undefined;
    await producer?.disconnect().catch(() => undefined);
  }

  private async connect(): Promise<Producer> {
    const producer = (this.producer = this.kafka.producer({
      allowAutoTopicCreation: false,
      createPartitioner: () => (args) => {
        this.partitions = args.partitionMetadata;
        return args.message.partition ?? this.partitioner(args);
      },
    }));
    await producer.connect();
    return producer;
  }

  /** Takes messages until one partition's batch is full. Until the partitions are known, all count as one. */
  private requestFrom(messages: readonly Outgoing[], start: number): Message[] {
    const { topic, partitions: partitionMetadata } = this;
    const request: Message[] = [];
    const batches = new Map<number | undefined, { bytes: number; count: number }>();
    let total = 0;
    for (let index = start; index < messages.length && total < MAX_REQUEST_BYTES; index++) {
      const message = messages[index]!;
      const { key, value, headers } = message;
      // Hashing is slow, and an account's events come in runs.
      const isSameKey = key !== null && key === request.at(-1)?.key;
      const partition = isSameKey
        ? request.at(-1)!.partition
        : partitionMetadata && this.partitioner({ topic, partitionMetadata, message });
      const batch = batches.get(partition) ?? { bytes: 0, count: 0 };
      const size = Buffer.byteLength(value) + Buffer.byteLength(key ?? '') + RECORD_OVERHEAD_BYTES;
      if (batch.count === MAX_BATCH_MESSAGES || (batch.count > 0 && batch.bytes + size > MAX_BATCH_BYTES)) break;
      batch.bytes += size;
      batch.count++;
      total += size;
      batches.set(partition, batch);
      request.push({ key, value, headers, partition });
    }
    return request;
  }
}
