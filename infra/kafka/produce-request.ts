/**
 * Writes a Produce request of version 3 to 7 for an ordinary producer, byte for byte as kafkajs would, but kafkajs
 * allocates a dozen buffers for each record, which would be most of the cost of publishing.
 */
import type { Message } from 'kafkajs';
import { internal } from './internals';

interface Encoder {
  buffer: Buffer;
  writeString(text: string | null): Encoder;
  writeInt16(value: number): Encoder;
  writeInt32(value: number): Encoder;
  writeBytes(bytes: Buffer): Encoder;
}

export interface ProduceArguments {
  acks: number;
  timeout: number;
  compression?: number;
  transactionalId?: string | null;
  producerId?: number | object;
  producerEpoch?: number;
  topicData: { topic: string; partitions: { partition: number; firstSequence?: number; messages: Message[] }[] }[];
}

const Encoder = internal<new () => Encoder>('protocol/encoder');
const { RecordBatch } = internal<{ RecordBatch: (fields: object) => Promise<Encoder> }>('protocol/recordBatch/v0');

const EMPTY = Buffer.alloc(0);

/** No transaction and no timestamps of its own: what `Sender` sends. */
export function isOrdinary({ transactionalId, topicData }: ProduceArguments): boolean {
  const isText = (field: unknown): boolean =>
    typeof field === 'string' || Buffer.isBuffer(field) || (field ?? null) === null;
  const isPlain = ({ timestamp, key, value }: Message): boolean =>
    timestamp === undefined && isText(key) && isText(value);
  return (
    !transactionalId && topicData.every(({ partitions }) => partitions.every(({ messages }) => messages.every(isPlain)))
  );
}

export async function writeProduceRequest(request: ProduceArguments): Promise<Encoder> {
  const { acks, timeout, topicData, compression, producerId, producerEpoch } = request;
  const encoder = new Encoder().writeString(null).writeInt16(acks).writeInt32(timeout).writeInt32(topicData.length);
  const now = Date.now();
  const common = { compression, producerId, producerEpoch, firstTimestamp: now, maxTimestamp: now };
  for (const { topic, partitions } of topicData) {
    // Started together, so that they are compressed on other threads while this one goes on.
    const batches = await Promise.all(
      partitions.map(({ messages, firstSequence }) => {
        // kafkajs counts these and joins their bytes, so the first can carry them all.
        const records = messages.map((_message, index) => {
          const buffer = index === 0 ? writeRecords(messages) : EMPTY;
          return { buf: buffer, buffer };
        });
        return RecordBatch({ ...common, records, firstSequence, lastOffsetDelta: records.length - 1 });
      }),
    );
    encoder.writeString(topic).writeInt32(partitions.length);
    partitions.forEach(({ partition }, index) => encoder.writeInt32(partition).writeBytes(batches[index]!.buffer));
  }
  return encoder;
}

type Field = string | Buffer | null | undefined;

/** A number, then as many bytes if there is a field; -1 stands for null. */
type Piece = [number: number, field?: Field];

const pieceOf = (field: Field): Piece =>
  field === null || field === undefined ? [-1] : [Buffer.byteLength(field), field];
const zigzag = (number: number): number => ((number << 1) ^ (number >> 31)) >>> 0;
const sizeOf = ([number, field]: Piece): number =>
  Math.ceil((32 - Math.clz32(zigzag(number) | 1)) / 7) + (field ? number : 0);

function writeRecords(messages: readonly Message[]): Buffer {
  const pieces: Piece[] = [];
  let total = 0;
  messages.forEach(({ key, value, headers = {} }, offsetDelta) => {
    const headerCount: Piece = [0];
    // The attributes and the timestamp's delta are each a zero byte.
    const body: Piece[] = [[0], [0], [offsetDelta], pieceOf(key), pieceOf(value), headerCount];
    for (const [name, values] of Object.entries(headers)) {
      for (const each of Array.isArray(values) ? values : [values]) {
        body.push(pieceOf(name), pieceOf(each));
        headerCount[0]++;
      }
    }
    const length: Piece = [body.reduce((bytes, piece) => bytes + sizeOf(piece), 0)];
    total += sizeOf(length) + length[0];
    pieces.push(length, ...body);
  });

  const bytes = Buffer.allocUnsafe(total);
  let at = 0;
  for (const [number, field] of pieces) {
    let rest = zigzag(number);
    for (; rest > 0x7f; rest >>>= 7) bytes[at++] = (rest & 0x7f) | 0x80;
    bytes[at++] = rest;
    if (field) at += typeof field === 'string' ? bytes.write(field, at) : field.copy(bytes, at);
  }
  return bytes;
}
