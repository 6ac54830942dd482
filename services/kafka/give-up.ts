import type { Logger } from 'pino';
import type { KafkaWorker } from './worker';

const CLOSE_WITHIN_MS = 30_000;

/** Once a worker has given up, closing a store that hangs would hang too, in a process that consumes nothing. */
export function endProcessOnFailure(worker: KafkaWorker, logger: Logger): void {
  worker.done.catch((error: unknown) => {
    logger.fatal({ err: error }, 'the Kafka worker has given up');
    setTimeout(() => process.exit(2), CLOSE_WITHIN_MS).unref();
  });
}
