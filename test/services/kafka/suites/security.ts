import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import type { AddressInfo } from 'node:net';
import { connect, createServer } from 'node:tls';
import { isDenied } from '../../../../infra/kafka/client';
import { PASSWORD_VARIABLE } from '../../../../infra/kafka/settings';
import { KAFKA_USER, type TestKafka } from '../../../support/kafka';
import { rigTest, withAdmin } from '../rig';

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

  rigTest(kafka, 'a connection that drops during the sign-in is no wrong password', async (rig) => {
    const SASL_AUTHENTICATE = 36;
    const [cert, key] = [readFileSync(kafka.caFile), readFileSync(kafka.keyFile)];
    let drops = 0;
    const relay = createServer({ cert, key }, (client) => {
      const broker = connect({ host: '127.0.0.1', port: Number(kafka.secureBrokers.split(':')[1]), ca: cert });
      for (const socket of [client, broker])
        socket.on('error', () => undefined).on('close', () => [client.destroy(), broker.destroy()]);
      client.on('data', (request: Buffer) =>
        request.readInt16BE(4) === SASL_AUTHENTICATE ? (drops++, client.destroy()) : broker.write(request),
      );
      broker.pipe(client);
    });
    await once(relay.listen(0, '127.0.0.1'), 'listening');
    const settings = { ...rig.settings, ...secure() };
    const failureAt = (brokers: string) =>
      withAdmin({ ...settings, brokers }, async () => undefined).catch((error) => error);
    const dropped = await failureAt(`127.0.0.1:${(relay.address() as AddressInfo).port}`).finally(() => relay.close());
    expect([isDenied(dropped), drops > 1]).toEqual([false, true]);
    process.env[PASSWORD_VARIABLE] = 'not-the-password';
    expect(isDenied(await failureAt(kafka.secureBrokers))).toBe(true);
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
