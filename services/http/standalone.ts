/** A server with a process to itself, until it is told to stop. */
import pino from 'pino';
import { Registry, collectDefaultMetrics } from 'prom-client';
import { createFirstKey } from '../core/access/keys';
import type { Context } from '../cli/context';
import type { WorkerSettings } from '../kafka/options';
import { endProcessOnFailure } from '../kafka/give-up';
import { SYSTEM } from '../core/ledger/context';
import type { Ledger } from '../core/ledger/ledger';
import { type RunningServer, startServer } from './server';

export interface ServeOptions extends Omit<WorkerSettings, 'brokers'> {
  brokers?: string;
  host: string;
  port: number;
  clock: boolean;
  maxQueue: number;
  logLevel: string;
}

const SIGNALS = ['SIGINT', 'SIGTERM'] as const;

export async function serve(ledger: Ledger, { out }: Context, options: ServeOptions): Promise<void> {
  const logger = pino({ level: options.logLevel }, pino.destination({ fd: 2, sync: true }));
  const registry = new Registry();
  collectDefaultMetrics({ register: registry });
  // Heard once, so that a second signal ends the process at once.
  const signalled = new Promise((resolve) => SIGNALS.forEach((signal) => process.once(signal, resolve)));
  await ledger.checkPinKey().catch(({ message }: Error) => logger.warn(`commands with a PIN will fail: ${message}`));

  const { brokers } = options;
  const worker = brokers
    ? await (await import('../kafka/worker.js')).startKafkaWorker(ledger, { ...options, brokers }, { registry, logger })
    : undefined;
  if (worker) endProcessOnFailure(worker, logger);
  let server: RunningServer | undefined;
  try {
    server = await startServer(ledger, { ...options, logger, registry, problem: worker?.problem });
    const { url } = server;
    const { token } = (await createFirstKey(ledger, SYSTEM)) ?? {};
    logger.info({ url }, 'listening');
    const keyLines = token ? ['', 'The first operator key, shown only now:', token] : [];
    await out.lines(
      out.json ? [JSON.stringify({ url, token })] : [`Dashboard  ${url}`, `API docs   ${url}/docs`, ...keyLines],
    );
    logger.info({ signal: await Promise.race(worker ? [signalled, worker.done] : [signalled]) }, 'draining');
  } finally {
    await Promise.all([server?.close(), worker?.stop()]);
  }
  logger.info('stopped');
}
