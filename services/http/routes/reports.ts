import { z } from 'zod';
import { DAY_MS, formatInstant } from '../../../domain/calendar';
import { month } from '../../../domain/commands/fields';
import { CHARGE_KINDS, WRITE_OFF_CAUSES } from '../../../domain/timeline/outcome';
import { CHARGES } from '../../../projections/charges';
import { chargeOf, chargesMatching } from '../../core/reports/charges';
import { FORECAST_KINDS, FORECAST_ORDER, forecastOf, forecastsMatching } from '../../core/reports/forecasts';
import { projectionLag, totalsOverTime } from '../../core/reports/overview';
import { pageOf } from '../../core/reports/paging';
import { WRITE_OFF_ORDER, writeOffOf, writeOffsMatching } from '../../core/reports/write-offs';
import { listOf, pageWanted, sliceOf } from '../cursors';
import { READERS, STAFF, route } from '../route';
import { list } from '../schemas/common';
import * as schemas from '../schemas/operations';
import { count, day, order, paging, since, someName, until } from '../schemas/query';
import { scoped } from '../scope';

const whose = { distributor: someName, account: someName };

export const reportRoutes = [
  route('GET /v1/overview', {
    roles: READERS,
    summary: 'What needs attention today',
    query: z.strictObject({
      distributor: someName,
      days: count(3_660, 30).describe('How far the forecasts look ahead'),
    }),
    response: schemas.overview,
    async handle(call) {
      const [{ ledger, reader, metrics, caller }, { distributor, days }] = [call, scoped(call)];
      const lag = caller.role === 'distributor' ? undefined : await projectionLag(ledger);
      const now = ledger.now();
      const before = now + days * DAY_MS;
      return {
        now: formatInstant(now),
        before: formatInstant(before),
        ...(await reader.ask('overviewOf', { distributor, before })),
        lag: lag
          ? {
              projectionPositions: lag.positions,
              projectionSeconds: lag.seconds,
              kafkaMessages: await metrics.kafkaLag(),
            }
          : null,
      };
    },
  }),

  route('GET /v1/totals', {
    roles: READERS,
    summary: 'Usage, top-ups and write-offs over time, for each unit',
    query: z.strictObject({
      from: day.optional(),
      to: day.optional(),
      by: z.enum(['day', 'month']).default('day'),
      distributor: someName,
      unit: someName,
      ...paging,
      limit: count(10_000, 10_000),
    }),
    response: list(schemas.total),
    handle: async (call) => sliceOf(await totalsOverTime(await call.ledger.current(), scoped(call)), call.query),
  }),

  route('GET /v1/forecasts', {
    roles: READERS,
    summary: 'What accounts are heading for if nothing more is sent, soonest first',
    query: z.strictObject({
      kind: z.enum(FORECAST_KINDS).optional(),
      before: until('Due by'),
      plan: someName,
      ...whose,
      ...paging,
    }),
    response: list(schemas.forecast),
    async handle(call) {
      const rows = forecastsMatching(await call.ledger.current(), scoped(call)).selectAll();
      const page = await pageOf(rows, FORECAST_ORDER, pageWanted(call.query, ['integer', 'text', 'text', 'text']));
      return listOf(page, (row) => forecastOf(row, call.ledger.now()));
    },
  }),

  route('GET /v1/write-offs', {
    roles: READERS,
    summary: 'Shortfalls, expired units and forfeited balances, by time',
    query: z.strictObject({
      cause: z.enum(WRITE_OFF_CAUSES).optional(),
      from: since('Since'),
      to: until('By'),
      ...whose,
      order,
      ...paging,
    }),
    response: list(schemas.writeOff),
    async handle(call) {
      const rows = writeOffsMatching(await call.ledger.current(), scoped(call));
      return listOf(
        await pageOf(rows, WRITE_OFF_ORDER, pageWanted(call.query, ['integer', 'text', 'text', 'text'])),
        writeOffOf,
      );
    },
  }),

  route('GET /v1/possible-duplicates', {
    roles: STAFF,
    summary: 'Records with different ids and the same account, instant, service and quantity',
    description:
      'Send `reverse-usage` for a copy, or `keep-usage` for a record that is meant. A page may be short or empty and still have a `next`.',
    query: z.strictObject({ account: someName, from: since('Since'), to: until('By'), ...paging }),
    response: list(schemas.possibleDuplicate),
    async handle({ reader, query }) {
      const wanted = pageWanted(query, ['text', 'integer', 'integer']);
      return listOf(await reader.ask('possibleDuplicatesPage', query, wanted), (found) => found);
    },
  }),

  route('GET /v1/charges', {
    roles: READERS,
    summary: 'What distributors owe, by month, account and kind',
    query: z.strictObject({
      month: month.optional(),
      kind: z.enum(CHARGE_KINDS).optional(),
      ...whose,
      order,
      ...paging,
    }),
    response: list(schemas.charge),
    async handle(call) {
      const rows = chargesMatching(await call.ledger.current(), scoped(call));
      const kinds = CHARGES.key.map((column) => CHARGES.columns[column]);
      return listOf(await pageOf(rows, CHARGES.key, pageWanted(call.query, kinds)), chargeOf);
    },
  }),
];
