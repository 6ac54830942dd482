import { z } from 'zod';
import { month } from '../../../domain/commands/fields';
import { encodeCursor, listOf, numberIn, sliceOf } from '../cursors';
import { sendFile } from '../downloads';
import { invalidRequest, notFound } from '../problems';
import { READERS, route } from '../route';
import * as schemas from '../schemas/billing';
import { list } from '../schemas/common';
import { count, distributorPath, flag, order, paging, someName } from '../schemas/query';
import { distributorNamed } from '../scope';
import { billingRoutes } from './billing';

const invoicePath = distributorPath.extend({
  invoice: z
    .string()
    .regex(/^(\d{1,15}|\d{4}-(0[1-9]|1[0-2])_[\w.]+)$/, "must be an invoice's id, as the list gives it"),
});

const asFile = {
  format: z.enum(['json', 'csv', 'pdf']).default('json'),
  detail: flag.describe('In a file, add the records behind each line'),
};
const FILES = ['text/csv', 'application/pdf'];

async function* whole(text: string): AsyncGenerator<string> {
  yield text;
}

export const invoiceRoutes = [
  route('GET /v1/distributors/:distributor/invoices', {
    roles: READERS,
    summary: "A distributor's invoices, without their lines",
    description: "Those that have been issued, by number. With `month`, that month's: as issued, or else as estimates.",
    params: distributorPath,
    query: z.strictObject({ month: month.optional(), ...asFile, order, ...paging }),
    response: list(schemas.invoiceSummary),
    produces: FILES,
    async handle(call) {
      const [{ reader, reply, query }, { distributor }] = [call, await distributorNamed(call)];
      const { month, format } = query;
      if (format === 'json') {
        const invoices = await reader.ask('invoiceSummaries', distributor, month);
        return sliceOf(query.order === 'asc' ? invoices : invoices.reverse(), query);
      }
      if (month === undefined) throw invalidRequest('"month" is missing: a file is of one month');
      const pieces = reader.stream('invoiceFile', { distributor, invoice: month }, query);
      return sendFile(reply, `invoices-${distributor}-${month}`, format, pieces);
    },
  }),

  route('GET /v1/distributors/:distributor/invoices/:invoice', {
    roles: READERS,
    summary: 'An invoice or an estimate, with a page of its lines, or whole as a file',
    params: invoicePath,
    query: z.strictObject({
      ...asFile,
      format: z.enum(['json', 'csv', 'pdf', 'ubl']).default('json').describe('`ubl` is Peppol BIS Billing 3'),
      account: someName.describe("Only this account's lines"),
      ...paging,
    }),
    response: schemas.invoice,
    produces: [...FILES, 'application/xml'],
    async handle(call) {
      await distributorNamed(call);
      const { reader, reply, params, query } = call;
      const { format, account, limit } = query;
      if (format === 'ubl') {
        const ubl = await reader.ask('ublOf', params);
        if (!ubl) throw notFound(`this distributor has no invoice "${params.invoice}"`);
        if ('problem' in ubl) throw invalidRequest(ubl.problem);
        return sendFile(reply, `invoice-${params.distributor}-${params.invoice}`, 'xml', whole(ubl.text));
      }
      if (format !== 'json')
        return sendFile(
          reply,
          `invoice-${params.distributor}-${params.invoice}`,
          format,
          reader.stream('invoiceFile', params, query),
        );
      const invoice = await reader.ask('invoicePage', params, { account, after: numberIn(query.cursor) ?? 0, limit });
      if (!invoice) throw notFound(`this distributor has no invoice "${params.invoice}"`);
      const last = invoice.lines.length > limit ? invoice.lines[limit - 1] : undefined;
      return { ...invoice, lines: invoice.lines.slice(0, limit), next: last ? encodeCursor([last.line]) : null };
    },
  }),

  route('GET /v1/distributors/:distributor/invoices/:invoice/lines/:line/records', {
    roles: READERS,
    summary: 'The records behind a line, which add up to it',
    params: invoicePath.extend({ line: count(1_000_000_000, 1) }),
    query: z.strictObject(paging),
    response: list(schemas.invoiceRecord),
    async handle(call) {
      await distributorNamed(call);
      const { reader, params, query } = call;
      const page = await reader.ask('recordsPage', params, { from: numberIn(query.cursor) ?? 0, limit: query.limit });
      if (!page) throw notFound(`this distributor has no invoice "${params.invoice}" with a line ${params.line}`);
      return listOf(page, (record) => record);
    },
  }),

  ...billingRoutes,
];
