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
import { sightOf } from '../scope';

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
      const [{ reader, reply, query }, sight] = [call, await sightOf(call)];
      const {
        head: { account },
        distributor,
        since,
      } = sight;
      const { from, to, knownAt, limit } = query;
      if ((from ?? -Infinity) > (to ?? Infinity)) throw invalidRequest('"from" is after "to"');
      const span = { from: since === undefined ? from : Math.max(from ?? 0, since), to, knownAt, distributor };
      const then = knownAt === undefined ? sight.head : await reader.ask('getAccount', account, { knownAt });
      if (
        !then ||
        then.distributor !== (distributor ?? then.distributor) ||
        (span.from ?? -Infinity) > (to ?? Infinity)
      )
        throw notFound(`there was then no account "${account}"`);
      if (query.format === 'csv')
        return sendFile(reply, `statement-${account}`, 'csv', reader.stream('statementCsv', account, span));
      const start = numberIn(query.cursor) ?? 0;
      const page = await reader.ask('statementPage', account, { ...span, start, limit });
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
      const [{ reader, query }, sight] = [call, await sightOf(call, { mayBeVoid: true })];
      const { account } = sight.head;
      const { id, revision, from, to: through, cause, knownAt } = query;
      const viewpoint = { knownAt, distributor: sight.distributor };
      if (id === undefined && revision === undefined) {
        const writeOffs = (await reader.ask('explainWriteOffs', account, { from, through, cause, ...viewpoint })) ?? [];
        return sliceOf(
          writeOffs.flatMap((each) => sight.explanation(each) ?? []),
          query,
        );
      }
      if (id !== undefined && revision !== undefined) throw invalidRequest('give "id" or "revision", not both');
      const name = id === undefined ? { revision: Number(revision) } : { id };
      const explained = await reader.ask('explainEntry', account, { ...name, ...viewpoint });
      const found = explained && sight.explanation(explained);
      if (!found)
        throw notFound(`account "${account}" has no ${id === undefined ? `event ${revision}` : `command "${id}"`}`);
      return { items: [found], next: null };
    },
  }),
];
