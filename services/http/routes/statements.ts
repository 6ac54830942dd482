import { z } from 'zod';
import { WRITE_OFF_CAUSES } from '../../../domain/timeline/outcome';
import { encodeCursor, numberIn, sliceOf } from '../cursors';
import { sendFile } from '../downloads';
import { invalidRequest, notFound } from '../problems';
import { READERS, route } from '../route';
import { statement } from '../schemas/accounts';
import { explanation } from '../schemas/audit';
import { list } from '../schemas/common';
import { accountPath, paging, since, someName, until, when } from '../schemas/query';
import { accountNamed } from '../scope';

export const statementRoutes = [
  route('GET /v1/accounts/:account/statement', {
    roles: READERS,
    summary: 'Opening balance, movements and closing balance, with every correction in its place',
    params: accountPath,
    query: z.strictObject({
      from: since("The first instant, if not the account's opening"),
      to: until("The last instant, if not the account's clock"),
      knownAt: when.knownAt,
      format: z.enum(['json', 'csv']).default('json').describe('CSV has every movement'),
      ...paging,
    }),
    response: statement,
    produces: ['text/csv'],
    async handle(call) {
      const [{ reader, reply, query }, account] = [call, await accountNamed(call)];
      const { from, to, knownAt, limit } = query;
      if ((from ?? -Infinity) > (to ?? Infinity)) throw invalidRequest('"from" is after "to"');
      if (knownAt !== undefined && !(await reader.ask('getAccount', account, { knownAt })))
        throw notFound(`there was then no account "${account}"`);
      if (query.format === 'csv')
        return sendFile(
          reply,
          `statement-${account}`,
          'csv',
          reader.stream('statementCsv', account, { from, to, knownAt }),
        );
      const start = numberIn(query.cursor) ?? 0;
      const page = await reader.ask('statementPage', account, { from, to, knownAt, start, limit });
      return { ...page, next: start + limit < page.movementCount ? encodeCursor([start + limit]) : null };
    },
  }),

  route('GET /v1/accounts/:account/explanations', {
    roles: READERS,
    summary: 'Why a record, a fee or a write-off came to what it did',
    description: "With `id` or `revision`, that one entry. With neither, the account's write-offs.",
    params: accountPath,
    query: z.strictObject({
      id: someName.describe("A command's id"),
      revision: z
        .string()
        .regex(/^\d{1,15}$/, 'must be a whole number')
        .optional()
        .describe("An event's revision"),
      from: since('Write-offs since'),
      to: until('Write-offs by'),
      knownAt: when.knownAt,
      cause: z.enum(WRITE_OFF_CAUSES).optional(),
      ...paging,
    }),
    response: list(explanation),
    async handle(call) {
      const [{ reader, query }, account] = [call, await accountNamed(call)];
      const { id, revision, from, to: through, cause, knownAt } = query;
      if (id === undefined && revision === undefined)
        return sliceOf((await reader.ask('explainWriteOffs', account, { from, through, cause, knownAt })) ?? [], query);
      if (id !== undefined && revision !== undefined) throw invalidRequest('give "id" or "revision", not both');
      const found = await reader.ask(
        'explainEntry',
        account,
        id === undefined ? { revision: Number(revision), knownAt } : { id, knownAt },
      );
      if (!found)
        throw notFound(`account "${account}" has no ${id === undefined ? `event ${revision}` : `command "${id}"`}`);
      return { items: [found], next: null };
    },
  }),
];
