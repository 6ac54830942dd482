import { Kafka, logLevel } from 'kafkajs';
import type { Logger } from 'pino';
import { CLIENT_ID, type LostOffsets, OFFSETS_LOST, patchKafkaJs } from './patches';
import { type KafkaSettings, connectionOf } from './settings';

export interface ClientHooks {
  logger?: Logger;
  onLost?: (lost: LostOffsets) => void;
}

/** A repaired kafkajs client. It retries only briefly: whoever uses it starts afresh after a failure. */
export function createClient(settings: KafkaSettings, { logger, onLost }: ClientHooks = {}): Kafka {
  patchKafkaJs();
  return new Kafka({
    ...connectionOf(settings),
    clientId: CLIENT_ID,
    connectionTimeout: 10_000,
    retry: { retries: 3, initialRetryTime: 200, maxRetryTime: 2000, factor: 0.2, multiplier: 2 },
    logLevel: logLevel.WARN,
    logCreator:
      () =>
      ({ namespace, log }) => {
        if (log.message === OFFSETS_LOST) {
          const { topic, partition, firstLost, count } = log as typeof log & LostOffsets;
          onLost?.({ topic, partition, firstLost, count });
        }
        // kafkajs calls every routine rebalance and retry an error. What it cannot get past reaches us as an exception.
        else
          logger?.debug({ namespace, detail: (log.error as Error | undefined)?.toString() }, `kafkajs: ${log.message}`);
      },
  });
}

interface KafkaFailure extends Error {
  type?: string;
  errors?: KafkaFailure[];
}

/** The error beneath kafkajs's wrappers. */
export function rootCause(error: unknown): KafkaFailure {
  const failure: KafkaFailure = typeof error === 'object' && error ? (error as Error) : new Error(String(error));
  const beneath = failure.name?.startsWith('KafkaJS') ? (failure.cause ?? failure.errors?.[0]) : undefined;
  return beneath ? rootCause(beneath) : failure;
}

/** Whether Kafka has turned down our credentials or rights, which no retry will change. */
export function isDenied(error: unknown): boolean {
  const { name, type = '' } = rootCause(error);
  return name === 'KafkaJSSASLAuthenticationError' || /AUTHORIZATION_FAILED|SASL_(AUTH|MECHANISM)/.test(type);
}
