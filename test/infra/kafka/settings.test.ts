import { PASSWORD_VARIABLE, connectionOf, topicsOf } from '../../../infra/kafka/settings';

const usual = { brokers: '127.0.0.1:9092', topicPrefix: 'airledger', partitions: 12 };

afterEach(() => delete process.env[PASSWORD_VARIABLE]);

test('the topics have their public names', () => {
  expect(topicsOf(usual)).toEqual({
    usage: 'airledger.usage',
    refused: 'airledger.refused',
    events: 'airledger.events',
    alerts: 'airledger.alerts',
  });
  expect(() => topicsOf({ ...usual, topicPrefix: 'a b' })).toThrow('--topic-prefix');
});

test('brokers are a list, and neither TLS nor SASL is on unless asked for', () => {
  expect(connectionOf({ ...usual, brokers: 'a:1, b-2.local:9092' })).toEqual({ brokers: ['a:1', 'b-2.local:9092'] });
  expect(connectionOf({ ...usual, kafkaTls: true }).ssl).toEqual({});
});

test.each([
  [{ brokers: 'a:1,b' }, 'entry 2 of --brokers is not HOST:PORT'],
  [{ brokers: 'a:70000' }, 'entry 1 of --brokers is not HOST:PORT'],
  [{ brokers: 'kafka://me:secret@a:1' }, /^entry 1 of --brokers is not HOST:PORT, as in 127.0.0.1:9092$/],
  [{ kafkaCert: 'client.pem' }, '--kafka-cert and --kafka-key must be given together'],
  [{ kafkaCa: 'missing.pem' }, '--kafka-ca: cannot read missing.pem (ENOENT)'],
  [{ kafkaCa: 'package.json' }, '--kafka-ca: package.json is not in PEM format'],
  [{ kafkaSasl: 'plain', kafkaUser: 'me' }, PASSWORD_VARIABLE],
  [{ kafkaUser: 'me' }, '--kafka-sasl'],
] as const)('%j is refused', (settings, message) => {
  expect(() => connectionOf({ ...usual, ...settings })).toThrow(message);
});
