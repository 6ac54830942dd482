/** The events of the stream that lists the webhooks, and of each webhook's deliveries on one day. */
import { z } from 'zod';
import { ALERT_KINDS } from '../alerts/kinds';
import type { BodyOf } from './envelope';
import { count, flag, instant, text } from './values';

const webhook = text;
const salt = text.describe('The secret follows from this and the PIN key, which is not in the log.');

export const WEBHOOK_EVENTS = {
  'webhook-added': {
    webhook,
    url: text,
    distributor: text.optional(),
    kinds: z.array(z.enum(ALERT_KINDS)).optional(),
    allowPrivate: flag,
    salt,
  },
  'webhook-secret-rotated': { webhook, salt },
  'webhook-disabled': { webhook, reason: text },
  'webhook-enabled': { webhook },
  'webhook-removed': { webhook },
};
export type WebhookBody = BodyOf<typeof WEBHOOK_EVENTS>;
export type WebhookAdded = BodyOf<typeof WEBHOOK_EVENTS, 'webhook-added'>;

export const attemptSchema = z.strictObject({
  alert: text,
  at: instant,
  ms: count,
  httpStatus: count.optional(),
  problem: text.optional().describe('Absent if it was delivered.'),
  retryAt: instant.optional().describe('Absent if it will not be tried again.'),
});
export type Attempt = z.output<typeof attemptSchema>;

export const DELIVERY_EVENTS = {
  'deliveries-attempted': { webhook, attempts: z.array(attemptSchema) },
  'deliveries-replayed': { webhook, alerts: z.array(text) },
  'webhook-tested': { webhook, attempt: attemptSchema },
};
export type DeliveryBody = BodyOf<typeof DELIVERY_EVENTS>;
