import { readRecords } from '../../../infra/kafka/fetch-response';
import { internal } from '../../../infra/kafka/internals';
import { patchKafkaJs } from '../../../infra/kafka/patches';

const { RecordBatch } = internal<any>('protocol/recordBatch/v0');
const Record = internal<any>('protocol/recordBatch/record/v0');

async function batchOf(firstOffset: number, lastOffsetDelta: number, values: string[]): Promise<Buffer> {
  const records = values.map((value, offsetDelta) => Record({ offsetDelta, value }));
  return (await RecordBatch({ firstOffset, lastOffsetDelta, records })).buffer;
}

const shown = (records: any[]) => records.map((r) => `${r.offset} ${r.isControlRecord ? 'hidden' : r.value}`);

test('a batch that the broker cut short, at any byte, is left for the next fetch', async () => {
  const [whole, last] = [await batchOf(5, 1, ['a', 'b']), await batchOf(7, 0, ['c'])];
  for (let length = 0; length < last.length; length++) {
    expect(shown(await readRecords(Buffer.concat([whole, last.subarray(0, length)])))).toEqual(['5 a', '6 b']);
  }
  expect(shown(await readRecords(Buffer.concat([whole, last])))).toEqual(['5 a', '6 b', '7 c']);
});

test('offsets that compaction has emptied are stepped over', async () => {
  const bytes = Buffer.concat([await batchOf(0, 4, ['a']), await batchOf(5, 2, [])]);
  expect(shown(await readRecords(bytes))).toEqual(['0 a', '4 hidden', '7 hidden']);
});

test('a connection arms a timer only while a request waits', () => {
  patchKafkaJs();
  const queue = new (internal<any>('network/requestQueue'))({});
  queue.checkPendingRequests();
  expect(queue.throttleCheckTimeoutId).toBeNull();

  queue.pending.push({});
  queue.scheduleCheckPendingRequests();
  expect(queue.throttleCheckTimeoutId).not.toBeNull();
  clearTimeout(queue.throttleCheckTimeoutId);
});
