// Posts one usage record to airledger: node examples/kafka-producer.mjs 127.0.0.1:9092 sim-123
import { Kafka, Partitioners } from 'kafkajs';

const [brokers = '127.0.0.1:9092', account = 'sim-123', topic = 'airledger.usage'] = process.argv.slice(2);

const record = {
  // Take the id from the network's own record, never from a counter or a clock: sending it again is then harmless.
  id: 'cdr-8812',
  type: 'rate-usage',
  account,
  // When the call began, not when it is sent.
  at: '2006-07-04T10:15:00Z',
  service: 'voice',
  destination: 'fixed',
  seconds: 95,
};

const kafka = new Kafka({ brokers: brokers.split(',') });
const producer = kafka.producer({ createPartitioner: Partitioners.DefaultPartitioner });
await producer.connect();
try {
  // Keyed by account, so that one worker usually has all of an account's records.
  await producer.send({ topic, acks: -1, messages: [{ key: account, value: JSON.stringify(record) }] });
  console.log(`sent ${record.id} to ${topic}`);
} finally {
  await producer.disconnect();
}
