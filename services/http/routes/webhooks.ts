import { z } from 'zod';
import { ALERT_KINDS } from '../../../domain/alerts/kinds';
import type { Webhook } from '../../../domain/alerts/webhooks';
import { name } from '../../../domain/commands/fields';
import { attemptSchema } from '../../../domain/events/webhooks';
import { Refusal } from '../../../domain/refusal';
import { DELIVERY_STATUSES } from '../../../projections/webhook-deliveries';
import { replayDeliveries, testWebhook } from '../../core/ledger/alerts/deliveries';
import {
  type WebhookChange,
  addWebhook,
  changeWebhook,
  rotation,
  secretMaker,
} from '../../core/ledger/alerts/webhooks';
import { pageOf } from '../../core/reports/paging';
import {
  DELIVERY_ORDER,
  deliveriesMatching,
  deliveryOf,
  deliverySchema,
  listWebhooks,
  readWebhooks,
  webhookSchema,
  webhookView,
} from '../../core/reports/webhooks';
import { listOf, pageWanted, sliceOf } from '../cursors';
import { Problem, notFound } from '../problems';
import { type Call, OPERATORS, type Route, STAFF, route } from '../route';
import { list, text, whole } from '../schemas/common';
import { order, paging, since, someName } from '../schemas/query';

const params = z.object({ webhook: name });
const view = webhookSchema.meta({ id: 'Webhook' });
const withSecret = webhookSchema
  .extend({ secret: text.describe('It is never shown again') })
  .meta({ id: 'WebhookWithSecret' });

type Named = Call<{ webhook: string }>;

function existing(webhook: Webhook | undefined): Webhook {
  if (webhook) return webhook;
  throw notFound('there is no such webhook');
}

const named = async ({ ledger, params }: Named): Promise<Webhook> =>
  existing((await readWebhooks(ledger)).get(params.webhook));

const changed = async ({ ledger, params, caller }: Named, change: WebhookChange): Promise<Webhook> =>
  existing(await changeWebhook(ledger, params.webhook, change, caller.sender));

const changeRoute = (line: string, summary: string, change: WebhookChange): Route =>
  route(line, {
    roles: OPERATORS,
    summary,
    params,
    response: view,
    handle: async (call) => webhookView(call.ledger, await changed(call, change)),
  });

export const webhookRoutes = [
  route('GET /v1/webhooks', {
    roles: STAFF,
    summary: 'The webhooks, with how much each is owed',
    query: z.strictObject(paging),
    response: list(view),
    handle: async ({ ledger, query }) => sliceOf(await listWebhooks(ledger), query),
  }),

  route('POST /v1/webhooks', {
    roles: OPERATORS,
    summary: 'Send every later alert to a URL',
    body: z.strictObject({
      url: text,
      distributor: someName.describe("Only this distributor's alerts"),
      kinds: z.array(z.enum(ALERT_KINDS)).optional().describe('Only these kinds'),
      allowPrivate: z.boolean().optional().describe('Allow a loopback, private or link-local address'),
    }),
    status: 201,
    response: withSecret,
    async handle({ ledger, caller, body }) {
      const secretOf = await secretMaker(ledger);
      const added = await addWebhook(ledger, body, caller.sender);
      if (added instanceof Refusal) throw Problem.of(added);
      return { ...(await webhookView(ledger, added)), secret: secretOf(added.salt) };
    },
  }),

  changeRoute('DELETE /v1/webhooks/:webhook', 'Remove a webhook', { type: 'webhook-removed' }),
  changeRoute('POST /v1/webhooks/:webhook/enable', 'Send to a webhook again', { type: 'webhook-enabled' }),
  changeRoute('POST /v1/webhooks/:webhook/disable', 'Stop sending to a webhook, and keep its alerts for it', {
    type: 'webhook-disabled',
    reason: 'by an operator',
  }),

  route('POST /v1/webhooks/:webhook/rotate', {
    roles: OPERATORS,
    summary: 'Give a webhook a new secret',
    description: 'The old one signs too, for 24 hours.',
    params,
    response: withSecret,
    async handle(call) {
      const secretOf = await secretMaker(call.ledger);
      const rotated = await changed(call, rotation());
      return { ...(await webhookView(call.ledger, rotated)), secret: secretOf(rotated.salt) };
    },
  }),

  route('POST /v1/webhooks/:webhook/test', {
    roles: OPERATORS,
    summary: 'Send a signed test message now',
    description: 'It was delivered if the answer has no `problem`.',
    params,
    response: attemptSchema,
    handle: async (call) => testWebhook(call.ledger, await named(call), call.caller.sender),
  }),

  route('GET /v1/webhooks/:webhook/deliveries', {
    roles: STAFF,
    summary: "A webhook's deliveries, and how each went",
    params,
    query: z.strictObject({ status: z.enum(DELIVERY_STATUSES).optional(), account: someName, order, ...paging }),
    response: list(deliverySchema.meta({ id: 'Delivery' })),
    async handle(call) {
      const { webhook } = await named(call);
      const rows = deliveriesMatching(await call.ledger.current(), { ...call.query, webhook }).selectAll();
      return listOf(await pageOf(rows, DELIVERY_ORDER, pageWanted(call.query, ['integer'])), deliveryOf);
    },
  }),

  route('POST /v1/webhooks/:webhook/replay', {
    roles: OPERATORS,
    summary: 'Make deliveries due again',
    description: 'Those that have failed, unless `alert` or `from` chooses others, delivered or not.',
    params,
    body: z.strictObject({ alert: someName, from: since('All that were raised since') }),
    response: z.object({ replayed: whole }),
    async handle(call) {
      const { webhook } = await named(call);
      return { replayed: await replayDeliveries(call.ledger, webhook, call.body, call.caller.sender) };
    },
  }),
];
