import type { Admin, Kafka } from 'kafkajs';
import type { Logger } from 'pino';
import { rootCause } from '../../infra/kafka/client';
import { lagOf } from '../../infra/kafka/topics';
import type { KafkaMetrics } from './metrics';

const LOG_EVERY_MS = 30_000;

interface LagParts {
  kafka: Kafka;
  group: string;
  topic: string;
  metrics: KafkaMetrics;
  logger: Logger;
}

/** Asks the brokers, not the consumer, so that lag goes on being reported while the consumer is stuck. */
export class LagWatch {
  private admin?: Admin;
  private loggedAt = 0;

  constructor(private readonly parts: LagParts) {}

  /** Reports the lag of this worker's partitions, and gives that of the whole group, if Kafka answers. */
  async measure(mine: readonly number[] | undefined): Promise<number | undefined> {
    const { kafka, group, topic, metrics, logger } = this.parts;
    let lags;
    try {
      if (!this.admin) await (this.admin = kafka.admin()).connect();
      lags = await lagOf(this.admin, group, topic);
    } catch (error) {
      logger.warn({ reason: rootCause(error).message }, 'the lag could not be measured');
      await this.close();
      return undefined;
    }

    metrics.lag.reset();
    // A worker that has dropped out of the group answers for every partition, lest nobody does.
    for (const partition of mine ?? lags.keys()) metrics.lag.set({ partition }, lags.get(partition) ?? 0);
    const lag = [...lags.values()].reduce((sum, each) => sum + each, 0);
    if (lag > 0 && Date.now() - this.loggedAt >= LOG_EVERY_MS) {
      this.loggedAt = Date.now();
      logger.info({ group, lag }, 'messages are waiting');
    }
    return lag;
  }

  async close(): Promise<void> {
    const { admin } = this;
    this.admin = undefined;
    await admin?.disconnect().catch(() => undefined);
  }
}
