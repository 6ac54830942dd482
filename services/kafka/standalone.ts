/** A worker with a process to itself. */
import pino from 'pino';
import { Registry, collectDefaultMetrics } from 'prom-client';
import type { Ledger } from '../ledger/ledger';
import { serveMetrics } from './metrics-server';
import { type KafkaWorker, type WorkerOptions, startKafkaWorker } from './worker';

export interface ConsumeOptions extends WorkerOptions {
  metricsHost: string;
  metricsPort?: number;
}

const SIGNALS = ['SIGINT', 'SIGTERM'] as const;
const CLOSE_WITHIN_MS = 15_000;

export async function runStandalone(ledger: Ledger, options: ConsumeOptions): Promise<void> {
  const logger = pino({ level: process.env.AIRLEDGER_LOG_LEVEL ?? 'info' }, pino.destination({ fd: 2, sync: true }));
  const registry = new Registry();
  let worker: KafkaWorker | undefined;
  const problem = (): string | undefined => (worker ? worker.problem() : 'Kafka has not been reached yet');
  const { metricsHost: host, metricsPort: port } = options;
  const server = port === undefined ? undefined : await serveMetrics(registry, problem, { host, port });
  if (server) collectDefaultMetrics({ register: registry });

  try {
    const running = (worker = await startKafkaWorker(ledger, options, { registry, logger }));
    // Heard once, so that a second signal ends the process at once.
    for (const signal of SIGNALS) process.once(signal, () => void running.stop());
    await running.done;
    logger.info('stopped');
  } catch (error) {
    // Closing a store that hangs would hang too, in a process that consumes nothing.
    setTimeout(() => {
      logger.fatal((error as Error).message);
      process.exit(2);
    }, CLOSE_WITHIN_MS).unref();
    throw error;
  } finally {
    server?.close();
    server?.closeAllConnections();
  }
}
