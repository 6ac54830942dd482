/** Who owes what, the month's end, and the documents that are not invoices. */
import { z } from 'zod';
import { month, name } from '../../../domain/commands/fields';
import { sellerAt } from '../../../domain/invoices/parties';
import { Refusal } from '../../../domain/refusal';
import { monthEndCsv } from '../../core/reports/invoices/month-end';
import { proFormaFor } from '../../core/reports/invoices/pro-forma';
import { sliceOf } from '../cursors';
import { sendFile } from '../downloads';
import { Problem, invalidRequest } from '../problems';
import { READERS, STAFF, route } from '../route';
import * as schemas from '../schemas/billing';
import { list } from '../schemas/common';
import { accountPath, distributorPath, order, paging, since, someName, until } from '../schemas/query';
import { accountNamed, distributorNamed, scoped } from '../scope';

const monthPath = z.object({ month });

export const billingRoutes = [
  route('GET /v1/seller', {
    roles: READERS,
    summary: 'Who sends the invoices',
    response: schemas.seller,
    handle: async ({ ledger }) => ({ seller: sellerAt((await ledger.facts()).sellers, Infinity) }),
  }),

  route('GET /v1/receivables', {
    roles: READERS,
    summary: 'What each distributor owes, by currency and by days overdue',
    query: z.strictObject({ distributor: someName, asOf: until('As things stood then'), ...paging }),
    response: list(schemas.receivable),
    handle: async (call) => sliceOf(await call.reader.ask('receivables', scoped(call)), call.query),
  }),

  route('GET /v1/payments', {
    roles: READERS,
    summary: 'The payments that have been recorded, oldest first',
    query: z.strictObject({ distributor: someName, order, ...paging }),
    response: list(schemas.payment),
    async handle(call) {
      const payments = await call.reader.ask('payments', scoped(call));
      return sliceOf(call.query.order === 'asc' ? payments : payments.reverse(), call.query);
    },
  }),

  route('GET /v1/distributor-figures', {
    roles: READERS,
    summary: "Each distributor's accounts, charges this month and receivables",
    query: z.strictObject({ distributor: someName, ...paging }),
    response: list(schemas.distributorFigures),
    handle: async (call) => sliceOf(await call.reader.ask('distributorFigures', scoped(call)), call.query),
  }),

  route('GET /v1/distributors/:distributor/statement', {
    roles: READERS,
    summary: "A distributor's invoices and payments with what it owes after each, for each currency",
    params: distributorPath,
    query: z.strictObject({
      from: since('From'),
      to: until('To'),
      format: z.enum(['json', 'csv', 'pdf']).default('json'),
      ...paging,
    }),
    response: list(schemas.distributorStatement),
    produces: ['text/csv', 'application/pdf'],
    async handle(call) {
      const [{ reader, reply, query }, { distributor }] = [call, await distributorNamed(call)];
      const { format, from, to } = query;
      if ((from ?? -Infinity) > (to ?? Infinity)) throw invalidRequest('"from" is after "to"');
      if (format === 'json')
        return sliceOf(await reader.ask('distributorStatements', distributor, { from, to }), query);
      return sendFile(
        reply,
        `statement-${distributor}`,
        format,
        reader.stream('distributorStatementFile', distributor, { format, from, to }),
      );
    },
  }),

  route('GET /v1/months/:month/balances', {
    roles: READERS,
    summary: 'The month-end report: how prepaid balances moved, by distributor and plan',
    params: monthPath,
    query: z.strictObject({ distributor: someName, format: z.enum(['json', 'csv']).default('json'), ...paging }),
    response: list(schemas.monthEndRow),
    produces: ['text/csv'],
    async handle(call) {
      const { reader, reply, params, query } = call;
      const rows = await reader.ask('monthEndReport', { month: params.month, distributor: scoped(call).distributor });
      return query.format === 'json'
        ? sliceOf(rows, query)
        : sendFile(reply, `month-end-${params.month}`, 'csv', monthEndCsv(rows));
    },
  }),

  route('GET /v1/months/:month/invoices', {
    roles: STAFF,
    summary: 'What `issue-invoice` would do now for each distributor',
    params: monthPath,
    query: z.strictObject(paging),
    response: list(schemas.issuePreview),
    handle: async ({ reader, params, query }) => sliceOf(await reader.ask('issuePreviews', params.month), query),
  }),

  route('GET /v1/accounts/:account/pro-forma', {
    roles: READERS,
    summary: 'A request for payment before vouchers are loaded. It records nothing',
    params: accountPath,
    query: z.strictObject({
      vouchers: z.string().min(1).max(4_000).describe('Each as VOUCHER[:COUNT][@PRICE], separated by commas'),
      reference: name.optional().describe('What the payer is to quote. One is made up if this is left out'),
      format: z.enum(['json', 'pdf']).default('json'),
    }),
    response: schemas.proForma,
    produces: ['application/pdf'],
    async handle(call) {
      const [{ ledger, reader, reply, caller, query }, account] = [call, await accountNamed(call)];
      if (caller.role !== 'operator' && query.vouchers.includes('@'))
        throw Problem.of(new Refusal('forbidden', 'only an operator may set a price'));
      const vouchers = query.vouchers.split(',').map((voucher) => voucher.trim());
      const invoice = await proFormaFor(ledger, { account, vouchers, reference: query.reference });
      if (invoice instanceof Refusal) throw Problem.of(invoice);
      return query.format === 'json'
        ? invoice
        : sendFile(reply, `pro-forma-${invoice.reference}`, 'pdf', reader.stream('proFormaFile', invoice));
    },
  }),
];
