/** A worker with a process to itself. */
import type { Logger } from 'pino';
import { Registry, collectDefaultMetrics } from 'prom-client';
import type { Ledger } from '../core/ledger/ledger';
import { endProcessOnFailure } from './give-up';
import { serveMetrics } from './metrics-server';
import { type KafkaWorker, type WorkerOptions, startKafkaWorker } from './worker';

export interface ConsumeOptions extends WorkerOptions {
  logLevel: string;
  metricsHost: string;
  metricsPort?: number;
}

const SIGNALS = ['SIGINT', 'SIGTERM'] as const;

export async function runStandalone(ledger: Ledger, logger: Logger, options: ConsumeOptions): Promise<void> {
  const registry = new Registry();
  let worker: KafkaWorker | undefined;
  const problem = (): string | undefined => (worker ? worker.problem() : 'Kafka has not been reached yet');
  const { metricsHost: host, metricsPort: port } = options;
  const server = port === undefined ? undefined : await serveMetrics(registry, problem, { host, port });
  if (server) collectDefaultMetrics({ register: registry });

  try {
    const running = (worker = await startKafkaWorker(ledger, options, { registry, logger }));
    endProcessOnFailure(running, logger);
    // Heard once, so that a second signal ends the process at once.
    for (const signal of SIGNALS) process.once(signal, () => void running.stop());
    await running.done;
    const handled = (await registry.getSingleMetric('airledger_kafka_messages_total')?.get())?.values ?? [];
    logger.info(Object.fromEntries(handled.map(({ labels, value }) => [labels.status, value])), 'stopped');
  } finally {
    server?.close();
    server?.closeAllConnections();
  }
}
