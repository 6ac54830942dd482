import { PASSWORD_VARIABLE } from '../../../../infra/kafka/settings';
import { KAFKA_USER, type TestKafka } from '../../../support/kafka';
import { rigTest } from '../rig';

export function securitySuite(kafka: TestKafka) {
  const secure = () =>
    ({ brokers: kafka.secureBrokers, kafkaCa: kafka.caFile, kafkaSasl: 'plain', kafkaUser: KAFKA_USER.name }) as const;
  beforeEach(() => void (process.env[PASSWORD_VARIABLE] = KAFKA_USER.password));
  afterEach(() => delete process.env[PASSWORD_VARIABLE]);

  rigTest(kafka, 'a worker signs in over TLS with each SASL mechanism', async (rig) => {
    const mechanisms = ['plain', 'scram-sha-256', 'scram-sha-512'] as const;
    for (const kafkaSasl of mechanisms) {
      await rig.sendUsage(kafkaSasl);
      await rig.drain({ ...secure(), kafkaSasl });
    }
    expect(await rig.billed()).toEqual(mechanisms);
  });

  rigTest(kafka, 'a wrong password is an error that does not show it', async (rig) => {
    process.env[PASSWORD_VARIABLE] = 'not-the-password';
    const error = await rig.start(secure()).catch((error) => error);
    expect(error.message).toMatch(/^cannot reach Kafka at .*authentication failed/i);
    expect(JSON.stringify([error.message, rig.logs])).not.toContain('not-the-password');
  });

  rigTest(kafka, 'a broker whose certificate is not trusted is not used', async (rig) => {
    await expect(rig.start({ ...secure(), kafkaCa: undefined, kafkaTls: true })).rejects.toThrow('--kafka-ca');
  });

  rigTest(kafka, 'a broker that wants a client certificate gets it', async (rig) => {
    const tls = { brokers: kafka.mutualBrokers, kafkaCa: kafka.caFile };
    await expect(rig.start(tls)).rejects.toThrow('cannot reach Kafka');
    await rig.sendUsage('one');
    await rig.drain({ ...tls, kafkaCert: kafka.caFile, kafkaKey: kafka.keyFile });
    expect(await rig.billed()).toEqual(['one']);
  });
}
