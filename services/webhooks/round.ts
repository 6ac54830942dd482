/** One round of deliveries to one webhook: the next alert of each of a few accounts, all at once. */
import type { Alert } from '../../domain/alerts/alert';
import { type Webhook, waitAfter } from '../../domain/alerts/webhooks';
import { type Instant, formatInstant } from '../../domain/calendar';
import type { Attempt } from '../../domain/events/webhooks';
import type { ReadAccess, Tables } from '../../infra/read-db/read-db';
import type { Transport } from '../../infra/webhooks/post';
import type { ALERTS } from '../../projections/alerts';
import type { DELIVERIES } from '../../projections/webhook-deliveries';
import { recordDeliveries, send } from '../core/ledger/alerts/deliveries';
import { changeWebhook, targetOf } from '../core/ledger/alerts/webhooks';
import { SYSTEM } from '../core/ledger/context';
import type { Ledger } from '../core/ledger/ledger';
import { alertOfRow } from '../core/reports/alerts';

export const ROUND_SIZE = 16;
const GONE = 410;

export interface Due {
  alert: Alert;
  failures: number;
}

/** An alert waits for every earlier one of its account that is still pending. */
export async function dueDeliveries(db: ReadAccess, webhook: string, now: Instant): Promise<Due[]> {
  const rows = await db.query
    .withTables<Tables<typeof DELIVERIES | typeof ALERTS>>()
    .selectFrom('webhook_deliveries as d')
    .innerJoin('alerts as a', 'a.position', 'd.position')
    .select(['a.alert', 'd.failures'])
    .where('d.webhook', '=', webhook)
    .where('d.status', '=', 'pending')
    .where('d.due_at', '<=', now)
    .where((row) =>
      row.not(
        row.exists(
          row
            .selectFrom('webhook_deliveries as earlier')
            .select('earlier.position')
            .where('earlier.webhook', '=', webhook)
            .where('earlier.status', '=', 'pending')
            .whereRef('earlier.lane', '=', 'd.lane')
            .whereRef('earlier.position', '<', 'd.position'),
        ),
      ),
    )
    .orderBy('d.due_at')
    .orderBy('d.position')
    .limit(ROUND_SIZE)
    .execute();
  return rows.map((row) => ({ alert: alertOfRow(row), failures: row.failures }));
}

/** An attempt is recorded after it is made, so a crash between the two repeats it and loses nothing. */
export async function deliver(
  ledger: Ledger,
  found: Webhook,
  due: readonly Due[],
  transport: Transport,
): Promise<Attempt[]> {
  const { webhook } = found;
  const target = await targetOf(ledger, found);
  const made = await Promise.all(
    due.map(async ({ alert, failures }): Promise<Attempt> => {
      const { attempt, retryAfterMs } = await send(ledger, target, alert, transport);
      const wait = attempt.problem === undefined ? undefined : waitAfter(failures + 1, retryAfterMs, Math.random());
      return wait === undefined ? attempt : { ...attempt, retryAt: formatInstant(ledger.now() + wait) };
    }),
  );
  // What was cut short by stopping is no failure of the receiver's.
  const attempts = made.filter(({ httpStatus }) => httpStatus !== undefined || !transport.signal?.aborted);
  if (attempts.some(({ httpStatus }) => httpStatus === GONE))
    await changeWebhook(ledger, webhook, { type: 'webhook-disabled', reason: 'it answered 410 Gone' }, SYSTEM);
  if (attempts.length > 0)
    await recordDeliveries(ledger, webhook, (at) => [
      { type: 'deliveries-attempted', at, by: SYSTEM, webhook, attempts },
    ]);
  return attempts;
}
