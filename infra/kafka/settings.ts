/** How to reach Kafka, and what our topics are called. This file does not load the client. */
import { readFileSync } from 'node:fs';
import type { KafkaConfig } from 'kafkajs';
import { LedgerError } from '../errors';

export const SASL_MECHANISMS = ['plain', 'scram-sha-256', 'scram-sha-512'] as const;
export const PASSWORD_VARIABLE = 'AIRLEDGER_KAFKA_PASSWORD';
export const REGISTRY_AUTH_VARIABLE = 'AIRLEDGER_SCHEMA_REGISTRY_AUTH';

/** Named as the command line's flags are. */
export interface KafkaSettings {
  brokers: string;
  topicPrefix: string;
  partitions: number;
  replicationFactor?: number;
  kafkaTls?: boolean;
  kafkaCa?: string;
  kafkaCert?: string;
  kafkaKey?: string;
  kafkaSasl?: (typeof SASL_MECHANISMS)[number];
  kafkaUser?: string;
}

export type Topics = Record<'usage' | 'refused' | 'events' | 'alerts', string>;

export function topicsOf({ topicPrefix }: KafkaSettings): Topics {
  if (!/^[\w.-]{1,200}$/.test(topicPrefix)) {
    throw new LedgerError('--topic-prefix may have only letters, digits, ".", "_" and "-", and at most 200 of them');
  }
  return {
    usage: `${topicPrefix}.usage`,
    refused: `${topicPrefix}.refused`,
    events: `${topicPrefix}.events`,
    alerts: `${topicPrefix}.alerts`,
  };
}

export function connectionOf(settings: KafkaSettings): Pick<KafkaConfig, 'brokers' | 'ssl' | 'sasl'> {
  return { brokers: brokersOf(settings), ssl: tlsOf(settings), sasl: saslOf(settings) };
}

export function brokersOf({ brokers }: KafkaSettings): string[] {
  return brokers.split(',').map((entry, index) => {
    const port = Number(/^[\w.-]+:(\d+)$/.exec(entry.trim())?.[1]);
    // The entry is not quoted, because a URL given here by mistake may hold a password.
    if (!(port >= 1 && port <= 65_535)) {
      throw new LedgerError(`entry ${index + 1} of --brokers is not HOST:PORT, as in 127.0.0.1:9092`);
    }
    return entry.trim();
  });
}

function tlsOf({ kafkaTls, kafkaCa, kafkaCert, kafkaKey }: KafkaSettings): KafkaConfig['ssl'] {
  if (!kafkaCert !== !kafkaKey) throw new LedgerError('--kafka-cert and --kafka-key must be given together');
  if (!kafkaTls && !kafkaCa && !kafkaCert) return undefined;
  return { ca: pem('--kafka-ca', kafkaCa), cert: pem('--kafka-cert', kafkaCert), key: pem('--kafka-key', kafkaKey) };
}

function pem(flag: string, path: string | undefined): string | undefined {
  if (!path) return undefined;
  let text;
  try {
    text = readFileSync(path, 'utf8');
  } catch (error) {
    throw new LedgerError(`${flag}: cannot read ${path} (${(error as NodeJS.ErrnoException).code})`);
  }
  if (!text.includes('-----BEGIN ')) throw new LedgerError(`${flag}: ${path} is not in PEM format`);
  return text;
}

function saslOf({ kafkaSasl, kafkaUser }: KafkaSettings): KafkaConfig['sasl'] {
  if (!kafkaSasl && !kafkaUser) return undefined;
  const password = process.env[PASSWORD_VARIABLE];
  if (!kafkaSasl || !kafkaUser || !password) {
    throw new LedgerError(
      `signing in to Kafka needs --kafka-sasl, --kafka-user and a password in ${PASSWORD_VARIABLE}`,
    );
  }
  return { mechanism: kafkaSasl, username: kafkaUser, password } as KafkaConfig['sasl'];
}
