/** The courier as part of a server, with its log and metrics. */
import type { Logger } from 'pino';
import { Counter, type Registry } from 'prom-client';
import type { Ledger } from '../core/ledger/ledger';
import { Courier } from './courier';

export function startWebhooks(
  ledger: Ledger,
  { registry, logger }: { registry: Registry; logger: Logger },
): { stop(): Promise<void> } {
  const attempts = new Counter({
    name: 'airledger_webhook_attempts_total',
    help: 'Attempts to deliver an alert: delivered, to be retried, or given up on.',
    labelNames: ['outcome'],
    registers: [registry],
  });
  const courier = new Courier(ledger, {
    onAttempt(webhook, { alert, problem, retryAt }) {
      attempts.inc({ outcome: problem === undefined ? 'delivered' : retryAt ? 'retried' : 'failed' });
      if (problem !== undefined) logger.warn({ webhook, alert, problem, retryAt }, 'an alert was not delivered');
    },
  });
  courier.start((error) => logger.error({ err: error }, 'webhooks could not be sent, and will wait'));
  return courier;
}
