/** Starts the RADIUS server from its flags: beside `serve`, or with a process to itself. */
import type { Server } from 'node:http';
import pino, { type Logger } from 'pino';
import { Registry, collectDefaultMetrics } from 'prom-client';
import { Clock } from '../core/ledger/clock';
import type { Ledger } from '../core/ledger/ledger';
import { serveMetrics } from '../kafka/metrics-server';
import { Clients } from '../radius/clients';
import { type RadiusServer, startRadius } from '../radius/server';
import type { Output } from './output';
import type { RadiusOptions } from './radius-options';

export interface StandaloneOptions extends RadiusOptions {
  logLevel: string;
  metricsHost: string;
  metricsPort?: number;
}

/** With the words and the JSON by which a caller says where it listens. */
export type Started = RadiusServer & { line: string; facts: object };

export async function startRadiusWith(
  ledger: Ledger,
  { radiusClients = '', radiusHost: host, radiusAuthPort, radiusAcctPort }: RadiusOptions,
  shared: { registry: Registry; logger: Logger },
): Promise<Started> {
  const clients = await Clients.read(radiusClients);
  const server = await startRadius(ledger, {
    ...shared,
    clients,
    host,
    authPort: radiusAuthPort,
    acctPort: radiusAcctPort,
  });
  const { authPort, acctPort } = server;
  const line = `RADIUS     ${host}, access on port ${authPort}, accounting on port ${acctPort}`;
  return { ...server, line, facts: { radius: { host, authPort, acctPort } } };
}

export async function runRadius(ledger: Ledger, out: Output, options: StandaloneOptions): Promise<void> {
  const logger = pino({ level: options.logLevel }, pino.destination({ fd: 2, sync: true }));
  const registry = new Registry();
  // Heard once, so that a second signal ends the process at once.
  const signalled = new Promise((resolve) => ['SIGINT', 'SIGTERM'].forEach((signal) => process.once(signal, resolve)));
  const server = await startRadiusWith(ledger, options, { registry, logger });
  const clock = new Clock(ledger, {
    firesRules: false,
    onFired: () => undefined,
    onError: (error) =>
      logger.error({ err: error }, 'the read models could not be kept current, and will be tried again'),
  });
  let metrics: Server | undefined;
  try {
    const { metricsHost: host, metricsPort: port } = options;
    if (port !== undefined) metrics = await serveMetrics(registry, server.problem, { host, port });
    if (metrics) collectDefaultMetrics({ register: registry });
    await out.lines([out.json ? JSON.stringify(server.facts) : server.line]);
    logger.info({ signal: await signalled }, 'draining');
  } finally {
    metrics?.close().closeAllConnections();
    await Promise.all([server.stop(), clock.stop()]);
  }
  logger.info('stopped');
}
