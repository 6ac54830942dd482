/** Runs the HTTP server and the workers that share its process, until it is told to stop. */
import type { Logger } from 'pino';
import { Registry, collectDefaultMetrics } from 'prom-client';
import { createFirstKey } from '../core/access/keys';
import { SYSTEM } from '../core/ledger/context';
import type { Ledger } from '../core/ledger/ledger';
import { type RunningServer, startServer } from '../http/server';
import { importer } from '../import/importer';
import { endProcessOnFailure } from '../kafka/give-up';
import type { WorkerSettings } from '../kafka/options';
import type { Output } from './output';
import type { RadiusOptions } from './radius-options';

export interface ServeOptions extends Omit<WorkerSettings, 'brokers'>, RadiusOptions {
  brokers?: string;
  host: string;
  port: number;
  clock: boolean;
  maxQueue: number;
  logLevel: string;
}

/** Something that runs beside the HTTP server. */
interface Worker {
  /** Why it is not ready, if it is not. `/readyz` says so. */
  problem?(): string | undefined;
  /** If it settles before the process is told to stop, the process stops too. */
  done?: Promise<unknown>;
  stop(): Promise<unknown>;
  /** What to print of it at the start: for people, and in JSON. */
  line?: string;
  facts?: object;
}

type StartWorker = (
  ledger: Ledger,
  options: ServeOptions,
  shared: { registry: Registry; logger: Logger },
) => Promise<Worker | undefined>;

/** Each starts its worker if the options ask for it. */
const WORKERS: StartWorker[] = [
  async (ledger, { brokers, ...options }, shared) => {
    if (!brokers) return undefined;
    const { startKafkaWorker } = await import('../kafka/worker.js');
    const worker = await startKafkaWorker(ledger, { ...options, brokers }, shared);
    endProcessOnFailure(worker, shared.logger);
    return worker;
  },
  async (ledger, _options, shared) => (await import('../webhooks/worker.js')).startWebhooks(ledger, shared),
  async (ledger, options, shared) =>
    options.radiusClients ? (await import('./radius-run.js')).startRadiusWith(ledger, options, shared) : undefined,
];

const SIGNALS = ['SIGINT', 'SIGTERM'] as const;

export async function serve(ledger: Ledger, logger: Logger, out: Output, options: ServeOptions): Promise<void> {
  const registry = new Registry();
  collectDefaultMetrics({ register: registry });
  // Heard once, so that a second signal ends the process at once.
  const signalled = new Promise((resolve) => SIGNALS.forEach((signal) => process.once(signal, resolve)));
  await ledger.checkPinKey().catch(({ message }: Error) => logger.warn(`commands with a PIN will fail: ${message}`));

  const workers: Worker[] = [];
  let server: RunningServer | undefined;
  try {
    for (const start of WORKERS) {
      const worker = await start(ledger, options, { registry, logger });
      if (worker) workers.push(worker);
    }
    const problem = (): string | undefined => workers.map((worker) => worker.problem?.()).find(Boolean);
    server = await startServer(ledger, { ...options, logger, registry, problem, importer });
    const { url } = server;
    const { token } = (await createFirstKey(ledger, SYSTEM)) ?? {};
    logger.info({ url }, 'listening');
    const keyLines = token ? ['', 'The first operator key, shown only now:', token] : [];
    const lines = [`Dashboard  ${url}`, `API docs   ${url}/docs`, ...workers.flatMap(({ line }) => line ?? [])];
    const facts = workers.reduce((all, worker) => ({ ...all, ...worker.facts }), { url, token });
    await out.lines(out.json ? [JSON.stringify(facts)] : [...lines, ...keyLines]);
    logger.info({ signal: await Promise.race([signalled, ...workers.flatMap(({ done }) => done ?? [])]) }, 'draining');
  } finally {
    await Promise.all([server?.close(), ...workers.map((worker) => worker.stop())]);
  }
  logger.info('stopped');
}
