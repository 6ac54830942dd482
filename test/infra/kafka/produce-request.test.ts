import fc from 'fast-check';
import { internal } from '../../../infra/kafka/internals';
import { isOrdinary, writeProduceRequest } from '../../../infra/kafka/produce-request';

const ownRequest = internal<any>('protocol/requests/produce/v7/request');

const text = fc.oneof(
  fc.string({ unit: 'binary' }),
  fc.constantFrom(63, 64, 8191, 8192).map((length) => 'x'.repeat(length)),
  fc.uint8Array().map((bytes) => Buffer.from(bytes)),
);
const headers = fc.dictionary(fc.string({ unit: 'binary' }), fc.oneof(text, fc.array(text, { maxLength: 2 })), {
  maxKeys: 2,
});
const message = fc.record({ key: fc.option(text), value: fc.option(text), headers }, { requiredKeys: ['value'] });
const partition = fc.record({
  partition: fc.nat(99),
  messages: fc.array(message, { minLength: 1, maxLength: 80, size: 'max' }),
});
const topicData = fc.array(fc.record({ topic: fc.string(), partitions: fc.array(partition, { maxLength: 3 }) }), {
  maxLength: 2,
});

afterEach(() => jest.restoreAllMocks());

test('a request is written byte for byte as kafkajs writes it', async () => {
  jest.spyOn(Date, 'now').mockReturnValue(1_152_008_100_000);
  const property = fc.asyncProperty(topicData, fc.nat(1), async (topicData, compression) => {
    const request = { acks: -1, timeout: 30_000, compression, topicData };
    const [ours, theirs] = [await writeProduceRequest(request), await ownRequest(request).encode()];
    return isOrdinary(request) && ours.buffer.equals(theirs.buffer);
  });
  await fc.assert(property, { seed: 7, numRuns: 60 });
});

test('transactions and timestamps are left to kafkajs', () => {
  const of = (message: object) => ({
    acks: 1,
    timeout: 1,
    topicData: [{ topic: 't', partitions: [{ partition: 0, messages: [{ value: 'v', ...message }] }] }],
  });
  expect([of({}), { ...of({}), transactionalId: 't' }, of({ timestamp: '1' }), of({ key: 7 })].map(isOrdinary)).toEqual(
    [true, false, false, false],
  );
});
