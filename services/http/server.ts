/** The ledger as a service: the HTTP API, the dashboard and the clock. */
import type { AddressInfo } from 'node:net';
import pino, { type Logger } from 'pino';
import { Registry } from 'prom-client';
import { LedgerError } from '../../infra/errors';
import { CommandQueue } from '../core/access/command-queue';
import { Keyring } from '../core/access/keyring';
import { Clock } from '../core/ledger/clock';
import type { Ledger } from '../core/ledger/ledger';
import { buildApp } from './app';
import { ReadModelWatch } from './deadlines';
import { type Importer, NO_IMPORTER } from './importer';
import { LIMITS } from './limits';
import { LiveFeeds } from './live-feeds';
import { Metrics } from './metrics';
import { DASHBOARD_FOLDER } from './pages';
import { Reader } from './reading/reader';
import type { Service } from './service';
import { Verifications } from './verifications';

export interface ServerSettings {
  /** Loopback, unless given. */
  host?: string;
  /** 8080, unless given; 0 picks a free one. */
  port?: number;
  /** False leaves calendar rules to commands and `close-period`. */
  clock?: boolean;
  tickMs?: number;
  /** How many commands may wait before more are answered with 503. */
  maxQueue?: number;
  /** How long a read may take, and how long it may wait for the read models. */
  readMs?: number;
  readModelWaitMs?: number;
  /** Without one, nothing is logged. */
  logger?: Logger;
  /** Where its metrics go, if others' are to be served with them. */
  registry?: Registry;
  /** The folder of the dashboard's built files. */
  dashboard?: string;
  /** Without one, the routes that read files answer 404. */
  importer?: Importer;
  /** Why something else in this process is not ready, if it is not. */
  problem?(): string | undefined;
}

export interface RunningServer {
  url: string;
  /** Stops listening and answers what it has taken. The ledger stays the caller's to close. */
  close(): Promise<void>;
}

const WHY_NOT: Record<string, string> = {
  EADDRINUSE: 'the port is in use: give another with --port',
  EACCES: 'the port is not allowed to this user: give another with --port',
  EADDRNOTAVAIL: 'this machine has no such address: check --host',
};

export async function startServer(ledger: Ledger, settings: ServerSettings = {}): Promise<RunningServer> {
  const { host = '127.0.0.1', port = 8080, maxQueue = LIMITS.queuedCommands, dashboard = DASHBOARD_FOLDER } = settings;
  const { logger = pino({ level: 'silent' }), registry = new Registry() } = settings;
  const metrics = new Metrics(registry);
  const queue = new CommandQueue(ledger, maxQueue, (commands) => metrics.commitSize.observe(commands));
  const readModels = new ReadModelWatch(ledger, settings.readModelWaitMs);
  const reader = new Reader(readModels.ledger, settings.readMs);
  const [feeds, verifications] = [new LiveFeeds(), new Verifications(ledger, logger)];
  const service: Service = {
    ledger,
    keyring: new Keyring(ledger),
    readModels,
    queue,
    reader,
    verifications,
    feeds,
    metrics,
    logger,
    importer: settings.importer ?? NO_IMPORTER,
  };

  await service.keyring.refresh();
  let closing: Promise<void> | undefined;
  const problem = (): string | undefined => (closing ? 'the server is stopping' : settings.problem?.());
  const app = await buildApp(service, { dashboard, problem });
  await app.ready();
  await app.listen({ host, port }).catch(async ({ code = '', message }: NodeJS.ErrnoException) => {
    await app.close();
    throw new LedgerError(`cannot listen on ${host}:${port}: ${WHY_NOT[code] ?? message}`);
  });
  const clock = new Clock(ledger, {
    firesRules: settings.clock ?? true,
    tickMs: settings.tickMs,
    onFired: (accounts) => metrics.clockAccounts.inc(accounts),
    onError(error) {
      metrics.clockFailures.inc();
      logger.error({ err: error }, 'the clock failed, and will try again');
    },
  });

  async function close(): Promise<void> {
    // A connection that was busy when the drain began is idle once it is answered, and would be kept alive.
    const sweeping = setInterval(() => {
      app.server.closeIdleConnections();
      void feeds.close();
    }, 50);
    const deadline = setTimeout(() => app.server.closeAllConnections(), LIMITS.drainSeconds * 1000);
    const readsDeadline = setInterval(() => reader.cancelAll(), LIMITS.drainReadsSeconds * 1000);
    try {
      await Promise.all([app.close(), clock.stop()]);
      await Promise.all([feeds.close(), queue.drained(), reader.close(), verifications.close()]);
    } finally {
      clearInterval(sweeping);
      clearInterval(readsDeadline);
      clearTimeout(deadline);
    }
  }

  const bound = (app.server.address() as AddressInfo).port;
  return { url: `http://${host.includes(':') ? `[${host}]` : host}:${bound}`, close: () => (closing ??= close()) };
}
