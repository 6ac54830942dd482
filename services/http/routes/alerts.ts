import { z } from 'zod';
import { alertSchema } from '../../../domain/alerts/alert';
import { ALERT_KINDS } from '../../../domain/alerts/kinds';
import { ALERT_ORDER, alertOfRow, alertsMatching, listThresholds } from '../../core/reports/alerts';
import { pageOf } from '../../core/reports/paging';
import { listOf, pageWanted, sliceOf } from '../cursors';
import { READERS, STAFF, route } from '../route';
import { amount, list, text, whole } from '../schemas/common';
import { order, paging, since, someName, until } from '../schemas/query';
import { scoped } from '../scope';

const thresholds = z
  .object({
    account: text.nullable(),
    distributor: text.nullable(),
    plan: text.nullable(),
    balanceBelow: z.array(amount).nullable().describe('Null, here and below: a wider scope decides'),
    usedPercent: z.array(whole).nullable(),
    daysBefore: z.array(whole).nullable(),
  })
  .meta({ id: 'Thresholds' });

export const alertRoutes = [
  route('GET /v1/alerts', {
    roles: READERS,
    summary: 'Alerts, in the order in which they were raised',
    description: "A distributor's key sees those that were raised while the account was its own.",
    query: z.strictObject({
      kind: z.enum(ALERT_KINDS).optional(),
      account: someName,
      distributor: someName,
      from: since('Raised since'),
      to: until('Raised by'),
      order,
      ...paging,
    }),
    response: list(alertSchema.meta({ id: 'Alert' })),
    async handle(call) {
      const rows = alertsMatching(await call.ledger.current(), scoped(call));
      return listOf(
        await pageOf(rows, ALERT_ORDER, pageWanted(call.query, ['integer', 'text', 'integer'])),
        alertOfRow,
      );
    },
  }),

  route('GET /v1/alerts/thresholds', {
    roles: STAFF,
    summary: 'The thresholds that are set',
    description: 'The command `set-thresholds` sets them.',
    query: z.strictObject(paging),
    response: list(thresholds),
    handle: async ({ ledger, query }) => sliceOf(await listThresholds(ledger), query),
  }),
];
