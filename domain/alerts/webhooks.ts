/** The endpoints that alerts are sent to, and when a failed delivery is tried again. */
import { DAY_MS, HOUR_MS, type Instant } from '../calendar';
import type { WebhookAdded, WebhookBody } from '../events/webhooks';

/** After a rotation, deliveries are signed with the old secret too for this long. */
export const OLD_SECRET_MS = DAY_MS;

const MINUTE_MS = 60_000;

/** The wait after each failed attempt. There are 15 attempts in all, over about three days. */
const WAITS_MS = [
  ...[1, 3, 10, 30].map((seconds) => seconds * 1_000),
  ...[1, 5, 15, 30].map((minutes) => minutes * MINUTE_MS),
  ...[2, 5, 10, 14, 20, 24].map((hours) => hours * HOUR_MS),
];

export interface Webhook extends Omit<WebhookAdded, 'type'> {
  /** Why nothing is sent to it, if nothing is. */
  disabled?: string;
  rotated?: { salt: string; at: Instant };
}

export type Webhooks = Map<string, Webhook>;

export function foldWebhooks(webhooks: Webhooks, event: WebhookBody): Webhooks {
  const known = webhooks.get(event.webhook);
  if (event.type === 'webhook-added') return webhooks.set(event.webhook, event);
  if (event.type === 'webhook-removed' || !known) webhooks.delete(event.webhook);
  else if (event.type === 'webhook-secret-rotated')
    webhooks.set(event.webhook, {
      ...known,
      salt: event.salt,
      rotated: { salt: known.salt, at: Date.parse(event.at) },
    });
  else
    webhooks.set(event.webhook, { ...known, disabled: event.type === 'webhook-disabled' ? event.reason : undefined });
  return webhooks;
}

/**
 * How long to wait after so many failures, or undefined to give up. `askedMs` is the receiver's Retry-After, and
 * `chance`, from 0 to 1, spreads the retries of one outage.
 */
export function waitAfter(failures: number, askedMs: number, chance: number): number | undefined {
  const wait = WAITS_MS[failures - 1];
  return wait && Math.round(Math.max(wait * (1 + chance / 5), Math.min(askedMs, DAY_MS)));
}
