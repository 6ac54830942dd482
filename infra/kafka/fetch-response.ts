/**
 * Reads a Fetch response of version 11 (Kafka 2.3 and later) in place of kafkajs, whose reader stalls a partition for
 * ever in two cases: a batch of more than about 120,000 records overflows its stack, and it never steps over batches
 * that compaction has emptied.
 */
import { yieldToRequests } from '../event-loop';
import type { FetchedRecord } from './aborted';
import { internal } from './internals';

interface Decoder {
  readInt16(): number;
  readInt32(): number;
  readInt64(): { toString(): string };
  readString(): string;
  readBytes(length: number): Buffer;
  readArray<T>(read: () => T): T[];
  readArrayAsync<T>(read: () => Promise<T>): Promise<T[]>;
}

interface RecordBatch {
  firstOffset: string;
  lastOffsetDelta: number;
  records: FetchedRecord[];
}

const Decoder = internal<new (bytes: Buffer) => Decoder>('protocol/decoder');
const readBatch = internal<(decoder: Decoder) => Promise<RecordBatch>>('protocol/recordBatch/v0/decoder');
const readOldMessages =
  internal<(decoder: Decoder, size: number) => Promise<FetchedRecord[]>>('protocol/messageSet/decoder');

/** Every batch, in every format, starts with an offset of 8 bytes and a length of 4, and has its format at byte 16. */
const [LENGTH_AT, BODY_AT, FORMAT_AT] = [8, 12, 16];
const RECORD_BATCH_FORMAT = 2;
/** A fetch is limited in compressed bytes, which may be very many records. Batches beyond this are fetched again. */
const ENOUGH_RECORDS = 30_000;
const RECORDS_PER_PIECE = 1_000;

export async function readRecords(bytes: Buffer, enough = ENOUGH_RECORDS): Promise<FetchedRecord[]> {
  const records: FetchedRecord[] = [];
  for (let rest = bytes; rest.length > FORMAT_AT && records.length < enough;) {
    const size = BODY_AT + rest.readInt32BE(LENGTH_AT);
    // The broker cuts the last batch short at the size asked for. The next fetch starts with it.
    if (size > rest.length) break;
    const decoder = new Decoder(rest.subarray(0, size));
    const found =
      rest[FORMAT_AT] === RECORD_BATCH_FORMAT
        ? withEnd(await readBatch(decoder))
        : await readOldMessages(decoder, size);
    for (const record of found) records.push(record);
    if (records.length % RECORDS_PER_PIECE < found.length) await yieldToRequests();
    rest = rest.subarray(size);
  }
  return records;
}

/** The batch's records, and a hidden one at its last offset if compaction has removed the record that was there. */
function withEnd({ firstOffset, lastOffsetDelta, records }: RecordBatch): FetchedRecord[] {
  const offset = String(BigInt(firstOffset) + BigInt(lastOffsetDelta));
  if (records.at(-1)?.offset === offset) return records;
  const batchContext = { producerId: '-1', inTransaction: false };
  return [...records, { offset, key: null, isControlRecord: true, batchContext }];
}

export async function readFetchResponse(bytes: Buffer): Promise<object> {
  const decoder = new Decoder(bytes);
  const int64 = (): string => decoder.readInt64().toString();
  // kafkajs shuffles the partitions of each request, so none is always among those left out.
  let wanted = ENOUGH_RECORDS;
  const readMessages = async (): Promise<FetchedRecord[]> => {
    const records = await readRecords(decoder.readBytes(Math.max(0, decoder.readInt32())), wanted);
    wanted -= records.length;
    return records;
  };
  const readPartition = async (): Promise<object> => ({
    partition: decoder.readInt32(),
    errorCode: decoder.readInt16(),
    highWatermark: int64(),
    lastStableOffset: int64(),
    lastStartOffset: int64(),
    abortedTransactions: decoder.readArray(() => ({ producerId: int64(), firstOffset: int64() })),
    preferredReadReplica: decoder.readInt32(),
    messages: await readMessages(),
  });
  return {
    throttleTime: 0,
    clientSideThrottleTime: decoder.readInt32(),
    errorCode: decoder.readInt16(),
    sessionId: decoder.readInt32(),
    responses: await decoder.readArrayAsync(async () => ({
      topicName: decoder.readString(),
      partitions: await decoder.readArrayAsync(readPartition),
    })),
  };
}
