/** Sending to a webhook, and recording how that went. What is still owed then follows from the log alone. */
import { randomBytes } from 'node:crypto';
import type { Alert } from '../../../../domain/alerts/alert';
import type { Webhook } from '../../../../domain/alerts/webhooks';
import { type Instant, formatInstant } from '../../../../domain/calendar';
import type { Attempt, DeliveryBody } from '../../../../domain/events/webhooks';
import type { Tables } from '../../../../infra/read-db/read-db';
import { type Target, type Transport, post } from '../../../../infra/webhooks/post';
import type { DELIVERIES } from '../../../../projections/webhook-deliveries';
import { retryOnConflict } from '../context';
import type { Ledger } from '../ledger';
import { targetOf } from './webhooks';

const ALERTS_PER_EVENT = 5_000;

/** An alert, or a test that has the same outline. */
type Message = Pick<Alert, 'id' | 'at' | 'message'> & { kind: string };

export async function send(
  { now }: Pick<Ledger, 'now'>,
  target: Target,
  data: Message,
  transport?: Transport,
): Promise<{ attempt: Attempt; retryAfterMs: number }> {
  const [at, startedAt] = [formatInstant(now()), performance.now()];
  const body = JSON.stringify({ type: data.kind, timestamp: data.at, data });
  const { retryAfterMs = 0, ...reply } = await post(target, data.id, body, transport);
  return { attempt: { alert: data.id, at, ms: Math.round(performance.now() - startedAt), ...reply }, retryAfterMs };
}

/** Each day has a stream of its own, so that appending never has to read through years of deliveries. */
export async function recordDeliveries(
  ledger: Ledger,
  webhook: string,
  bodies: (at: string) => DeliveryBody[],
): Promise<void> {
  await ledger.exclusively(({ streams }) =>
    retryOnConflict(async () => {
      const at = formatInstant(ledger.now());
      const stream = await streams.one('deliveries', `${webhook}-${at.slice(0, 10)}`);
      return (await streams.append(stream, bodies(at))) || undefined;
    }),
  );
}

/** Sends a message of the kind `test` at once, and does not try it again. */
export async function testWebhook(ledger: Ledger, found: Webhook, by: string, transport?: Transport): Promise<Attempt> {
  const { webhook } = found;
  const id = `test_${randomBytes(12).toString('hex')}`;
  const test = { id, kind: 'test', at: formatInstant(ledger.now()), message: `This is a test of webhook ${webhook}.` };
  const { attempt } = await send(ledger, await targetOf(ledger, found), test, transport);
  await recordDeliveries(ledger, webhook, (at) => [{ type: 'webhook-tested', at, by, webhook, attempt }]);
  return attempt;
}

/** With neither, it is every delivery that has failed or is waiting to be tried again. */
export interface ReplayChoice {
  alert?: string;
  /** Every alert raised since then, delivered or not. */
  from?: Instant;
}

/** Makes deliveries due now, with all their attempts afresh. Gives how many. */
export async function replayDeliveries(
  ledger: Ledger,
  webhook: string,
  choice: ReplayChoice,
  by: string,
): Promise<number> {
  let query = (await ledger.current()).query
    .withTables<Tables<typeof DELIVERIES>>()
    .selectFrom('webhook_deliveries')
    .select('alert')
    .where('webhook', '=', webhook)
    .where('kind', '!=', 'test');
  if (choice.alert !== undefined) query = query.where('alert', '=', choice.alert);
  if (choice.from !== undefined) query = query.where('raised_at', '>=', choice.from);
  if ((choice.alert ?? choice.from) === undefined)
    query = query.where('status', '!=', 'delivered').where('failures', '>', 0);
  const chosen = (await query.orderBy('position').execute()).map(({ alert }) => alert);
  for (let start = 0; start < chosen.length; start += ALERTS_PER_EVENT) {
    const alerts = chosen.slice(start, start + ALERTS_PER_EVENT);
    await recordDeliveries(ledger, webhook, (at) => [{ type: 'deliveries-replayed', at, by, webhook, alerts }]);
  }
  return chosen.length;
}
