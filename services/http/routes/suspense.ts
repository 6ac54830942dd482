import { sql } from 'kysely';
import { z } from 'zod';
import { formatInstant } from '../../../domain/calendar';
import * as field from '../../../domain/commands/fields';
import { REFUSAL_CODES } from '../../../domain/refusal';
import type { Ledger } from '../../core/ledger/ledger';
import { dismiss, retry } from '../../core/ledger/suspense';
import { pageOf } from '../../core/reports/paging';
import { SUSPENSE_ORDER, type SuspenseFilter, itemOf, itemsMatching, openItems } from '../../core/reports/suspense';
import { listOf, pageWanted } from '../cursors';
import { LIMITS } from '../limits';
import { invalidRequest } from '../problems';
import type { List, SuspenseItem } from '../responses';
import { OPERATORS, STAFF, route } from '../route';
import { list } from '../schemas/common';
import * as schemas from '../schemas/operations';
import { flag, order, paging, someName } from '../schemas/query';

const filters = { code: z.enum(REFUSAL_CODES).optional(), account: someName };
const choice = z.strictObject({
  items: z.array(field.name).max(LIMITS.itemsPerPage, `must list at most ${LIMITS.itemsPerPage}`).optional(),
  ...filters,
  cursor: paging.cursor,
});
const CHOICE = `Name \`items\`, or pick open ones by \`code\` or \`account\`, ${LIMITS.itemsPerPage} to a request.`;

async function itemsPage(
  ledger: Ledger,
  query: SuspenseFilter & Parameters<typeof pageWanted>[0],
): Promise<List<SuspenseItem>> {
  const rows = itemsMatching(await ledger.current(), query);
  return listOf(await pageOf(rows, SUSPENSE_ORDER, pageWanted(query, ['integer', 'text'])), itemOf);
}

async function chosen(ledger: Ledger, { items, ...filter }: z.infer<typeof choice>): Promise<List<string>> {
  if (items) return { items, next: null };
  const page = await itemsPage(ledger, { ...filter, limit: LIMITS.itemsPerPage });
  return { ...page, items: page.items.map(({ item }) => item) };
}

export const suspenseRoutes = [
  route('GET /v1/suspense', {
    roles: STAFF,
    summary: 'Refused usage, by when it came',
    query: z.strictObject({ ...filters, all: flag.describe('Cleared and dismissed items too'), order, ...paging }),
    response: list(schemas.suspenseItem),
    handle: ({ ledger, query }) => itemsPage(ledger, query),
  }),

  route('GET /v1/suspense/groups', {
    roles: STAFF,
    summary: 'Open items by reason, the commonest first',
    response: list(schemas.suspenseGroup),
    async handle({ ledger }) {
      const rows = await openItems(await ledger.current())
        .select(({ fn }) => [
          'code',
          sql<number>`count(*)`.as('count'),
          fn.min('received_at').as('oldest'),
          fn.max('received_at').as('newest'),
          fn.min('message').as('message'),
        ])
        .groupBy('code')
        .orderBy('count', 'desc')
        .orderBy('code')
        .execute();
      const items = rows.map(({ code, count, oldest, newest, message }) => ({
        code,
        count: Number(count),
        oldestAt: formatInstant(oldest),
        newestAt: formatInstant(newest),
        message,
      }));
      return { items, next: null };
    },
  }),

  route('POST /v1/suspense/retry', {
    roles: OPERATORS,
    summary: 'Send items again',
    description: `${CHOICE} With none of them, every open item is picked.`,
    body: choice,
    response: schemas.suspenseOutcome,
    async handle({ ledger, caller, body }) {
      const { items, next } = await chosen(ledger, body);
      const results = await ledger.exclusively((writer) => retry(writer, items, caller.sender));
      return { items: results.map((result, index) => ({ item: items[index] as string, ...result })), next };
    },
  }),

  route('POST /v1/suspense/dismiss', {
    roles: OPERATORS,
    summary: 'Give up on items',
    description: CHOICE,
    body: choice.extend({ reason: field.text }),
    response: schemas.suspenseOutcome,
    async handle({ ledger, caller, body }) {
      if (!body.items && !body.code && !body.account) throw invalidRequest('give "items", "code" or "account"');
      const { items, next } = await chosen(ledger, body);
      const refusals = await ledger.exclusively((writer) => dismiss(writer, items, body.reason, caller.sender));
      const answers = refusals.map((refusal, index) => ({
        item: items[index] as string,
        id: null,
        status: refusal ? ('refused' as const) : ('dismissed' as const),
        ...refusal,
      }));
      return { items: answers, next };
    },
  }),
];
