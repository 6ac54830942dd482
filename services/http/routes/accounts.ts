import { z } from 'zod';
import { formatInstant } from '../../../domain/calendar';
import { MAX_NAME_LENGTH } from '../../../domain/commands/fields';
import { decodeEvent } from '../../../domain/events/codec';
import { streamName } from '../../../domain/events/streams';
import { familyNamed } from '../../../domain/families';
import { STATUSES } from '../../../domain/timeline/state';
import type { StoredEvent } from '../../../infra/log/event-log';
import type { Tables } from '../../../infra/read-db/read-db';
import type { ACCOUNT_SIMS } from '../../../projections/account-sims';
import { unknownAccount } from '../../core/access/roles';
import { ACCOUNT_SORTS, isOfPresent } from '../../core/reports/account-search';
import { getAccount } from '../../core/reports/accounts';
import type { When } from '../../core/reports/history';
import { pageOf } from '../../core/reports/paging';
import { listOf, pageWanted } from '../cursors';
import { sendFile } from '../downloads';
import { accountEventViewOf } from '../event-views';
import { Problem, invalidRequest } from '../problems';
import type { Account } from '../responses';
import { type Call, READERS, route } from '../route';
import * as schemas from '../schemas/accounts';
import { list } from '../schemas/common';
import { accountPath, count, eventTypes, flag, order, paging, since, someName, when } from '../schemas/query';
import { accountNamed, scoped, sightOf } from '../scope';
import { eventsPage } from './events';

async function viewNamed(call: Call<{ account: string }>, moment: When = {}): Promise<Account> {
  const account = await accountNamed(call);
  const view = await (isOfPresent(moment)
    ? getAccount(call.ledger, account)
    : call.reader.ask('getAccount', account, moment));
  if (view && view.distributor === (call.caller.distributor ?? view.distributor)) return view as Account;
  const unknown = unknownAccount(call.params.account);
  throw Problem.of({ ...unknown, message: `${unknown.message} at that time` });
}

const summary = flag.describe("Add the account in its family's words, as the dashboard shows it");

const summarised = (view: Account, isWanted: boolean | undefined): Account =>
  isWanted ? { ...view, summary: familyNamed(view.family).summarise(view) } : view;

export const accountRoutes = [
  route('GET /v1/accounts', {
    roles: READERS,
    summary: 'Find accounts',
    description:
      'The grace list is `status=grace`, the reactivation list `reactivation=true`, and the pools `family=pool`.',
    query: z.strictObject({
      q: z
        .string()
        .trim()
        .max(MAX_NAME_LENGTH, `must be at most ${MAX_NAME_LENGTH} characters`)
        .regex(/^\P{Cc}*$/u, 'must not hold control characters')
        .optional()
        .describe("Part of an account's name, number or SIM"),
      plan: someName,
      family: schemas.family.optional(),
      distributor: someName,
      status: z.enum(STATUSES).optional(),
      uncovered: flag.describe('Those with uncovered usage'),
      reactivation: flag.describe('Those that are lapsed, or so long at zero that a top-up costs the reactivation fee'),
      sort: z.enum(Object.keys(ACCOUNT_SORTS) as (keyof typeof ACCOUNT_SORTS)[]).default('account'),
      order,
      format: z.enum(['json', 'csv']).default('json').describe('CSV has every match, whatever the limit'),
      summary,
      ...when,
      ...paging,
    }),
    response: schemas.accounts,
    produces: ['text/csv'],
    async handle(call) {
      const [{ reader, reply }, search] = [call, { ...scoped(call), ownedBy: call.caller.distributor }];
      if (!isOfPresent(search) && (search.sort !== 'account' || search.reactivation !== undefined))
        throw invalidRequest('"sort" and "reactivation" are of the present, and cannot go with "asOf" or "knownAt"');
      const wanted = pageWanted(search, [...ACCOUNT_SORTS[search.sort].map(([kind]) => kind), 'text']);
      if (search.format === 'csv')
        return sendFile(reply, 'accounts', 'csv', reader.stream('accountsCsv', search, wanted));
      const page = listOf(await reader.ask('searchAccounts', search, wanted), (view) =>
        summarised(view as Account, search.summary),
      );
      if (!isOfPresent(search)) return { ...page, total: null };
      return {
        ...page,
        total: wanted.after || page.next ? await reader.ask('countAccounts', search) : page.items.length,
      };
    },
  }),

  route('GET /v1/accounts/:account', {
    roles: READERS,
    summary: 'An account, as of its clock or of `asOf`',
    params: accountPath,
    query: z.strictObject({ summary, ...when }),
    response: schemas.account,
    handle: async (call) => summarised(await viewNamed(call, call.query), call.query.summary),
  }),

  route('GET /v1/accounts/:account/events', {
    roles: READERS,
    summary: "An account's history, in the order in which it was recorded",
    params: accountPath,
    query: z.strictObject({
      type: eventTypes,
      id: someName.describe("A command's id: its own event, its corrections, and what it caused"),
      order,
      ...when,
      ...paging,
    }),
    response: list(schemas.accountEvent),
    async handle(call) {
      const sight = await sightOf(call, { mayBeVoid: true });
      const { account, currency } = sight.head;
      const units = { unit: sight.account.unit, currency };
      const isSeen = (stored: StoredEvent): boolean => sight.hasEvent(decodeEvent(stored));
      const filter = { ...call.query, stream: streamName('account', account) };
      const page = await eventsPage(call.ledger, filter, sight.since === undefined ? undefined : isSeen);
      return listOf(page, (stored) => accountEventViewOf(stored, units));
    },
  }),

  route('GET /v1/accounts/:account/sims', {
    roles: READERS,
    summary: 'The SIMs that an account has or has had',
    params: accountPath,
    query: z.strictObject({ attached: flag.describe('Those attached now'), ...paging }),
    response: list(schemas.sim),
    async handle(call) {
      const { attached } = call.query;
      const sims = (await call.ledger.current()).query
        .withTables<Tables<typeof ACCOUNT_SIMS>>()
        .selectFrom('account_sims')
        .selectAll()
        .where('account', '=', await accountNamed(call))
        .$if(attached !== undefined, (query) => query.where('detached_at', attached ? 'is' : 'is not', null));
      return listOf(await pageOf(sims, ['sim', 'attached_at'], pageWanted(call.query, ['text', 'integer'])), (row) => ({
        sim: row.sim,
        attachedAt: formatInstant(row.attached_at),
        detachedAt: row.detached_at === null ? null : formatInstant(row.detached_at),
        lastUsageAt: row.last_usage_at < 0 ? null : formatInstant(row.last_usage_at),
      }));
    },
  }),

  route('GET /v1/accounts/:account/balances', {
    roles: READERS,
    summary: "An account's balance and usage over time, with period ends and expiries marked",
    params: accountPath,
    query: z.strictObject({
      from: since('Begin then'),
      points: count(2_000, 400).describe('At most this many'),
      ...when,
    }),
    response: schemas.balances,
    async handle(call) {
      const { account, unit, balance } = await viewNamed(call);
      // What came before a transfer, or at its instant, is then gathered into the opening balance.
      const { since: transferredAt } = await sightOf(call);
      const from = transferredAt === undefined ? call.query.from : Math.max(transferredAt + 1, call.query.from ?? 0);
      return {
        unit,
        ...(await call.reader.ask(
          'balanceSeries',
          { account, unit, hasBalance: balance !== undefined },
          { ...call.query, from },
        )),
      };
    },
  }),
];
