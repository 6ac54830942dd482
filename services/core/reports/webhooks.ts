/** The webhooks, and the log of their deliveries. No secret is in either. */
import { type SelectQueryBuilder, sql } from 'kysely';
import { z } from 'zod';
import { ALERT_KINDS } from '../../../domain/alerts/kinds';
import { type Webhook, type Webhooks, foldWebhooks } from '../../../domain/alerts/webhooks';
import { formatInstant } from '../../../domain/calendar';
import { type Attempt, attemptSchema } from '../../../domain/events/webhooks';
import type { ReadAccess, Tables } from '../../../infra/read-db/read-db';
import {
  type DELIVERIES,
  DELIVERY_STATUSES,
  type DeliveryRow,
  type DeliveryStatus,
} from '../../../projections/webhook-deliveries';
import type { Ledger } from '../ledger/ledger';
import { eventsOf } from './history';
import { whereEqual } from './paging';

export const webhookSchema = z.object({
  webhook: z.string(),
  url: z.string(),
  distributor: z.string().nullable().describe('Null: every distributor'),
  kinds: z.array(z.enum(ALERT_KINDS)).nullable().describe('Null: every kind'),
  allowPrivate: z.boolean(),
  status: z.enum(['active', 'disabled']),
  disabledBecause: z.string().nullable(),
  createdAt: z.string(),
  createdBy: z.string(),
  pending: z.int().describe('How many alerts are still to be delivered'),
  failed: z.int().describe('How many were given up on'),
});
export type WebhookView = z.output<typeof webhookSchema>;

export const deliverySchema = z.object({
  alert: z.string().describe('Its `webhook-id`'),
  kind: z.string(),
  account: z.string().nullable(),
  raisedAt: z.string(),
  status: z.enum(DELIVERY_STATUSES),
  retryAt: z.string().nullable(),
  attempts: z.array(attemptSchema.omit({ alert: true })).describe('The last 20, oldest first'),
});
export type Delivery = z.output<typeof deliverySchema>;

export const DELIVERY_ORDER = ['position'] as const;

export async function readWebhooks(ledger: Pick<Ledger, 'log'>): Promise<Webhooks> {
  const webhooks: Webhooks = new Map();
  for await (const event of eventsOf(ledger, 'webhooks', 'main')) foldWebhooks(webhooks, event);
  return webhooks;
}

export function deliveriesMatching(
  db: ReadAccess,
  filter: { webhook: string; status?: DeliveryStatus; account?: string },
): SelectQueryBuilder<Tables<typeof DELIVERIES>, 'webhook_deliveries', object> {
  const all = db.query.withTables<Tables<typeof DELIVERIES>>().selectFrom('webhook_deliveries');
  return whereEqual(all, filter, ['webhook', 'status', 'account']);
}

export async function webhookView(ledger: Ledger, found: Webhook): Promise<WebhookView> {
  const { webhook, url, distributor = null, kinds = null, disabled = null } = found;
  const db = await ledger.current();
  const count = async (status: DeliveryStatus): Promise<number> => {
    const alerts = deliveriesMatching(db, { webhook, status }).where('kind', '!=', 'test');
    return Number((await alerts.select(sql<number>`count(*)`.as('count')).executeTakeFirstOrThrow()).count);
  };
  return {
    webhook,
    url,
    distributor,
    kinds,
    allowPrivate: found.allowPrivate === true,
    status: disabled === null ? 'active' : 'disabled',
    disabledBecause: disabled,
    createdAt: found.at,
    createdBy: found.by,
    pending: await count('pending'),
    failed: await count('failed'),
  };
}

/** Oldest first. */
export async function listWebhooks(ledger: Ledger): Promise<WebhookView[]> {
  const views: WebhookView[] = [];
  for (const webhook of (await readWebhooks(ledger)).values()) views.push(await webhookView(ledger, webhook));
  return views;
}

export function deliveryOf({
  alert,
  kind,
  account,
  raised_at,
  status,
  failures,
  due_at,
  attempts,
}: DeliveryRow): Delivery {
  return {
    alert,
    kind,
    account,
    raisedAt: formatInstant(raised_at),
    status: status as DeliveryStatus,
    retryAt: status === 'pending' && failures > 0 ? formatInstant(due_at) : null,
    attempts: (JSON.parse(attempts) as Attempt[]).map(({ alert: _alert, ...attempt }) => attempt),
  };
}
