/** Finding accounts, a page at a time. The narrow table is searched, and only the page's own accounts are worked out. */
import { setImmediate as nextTurn } from 'node:timers/promises';
import { type RawBuilder, type SelectQueryBuilder, sql } from 'kysely';
import type { AccountView } from '../../../domain/account/view';
import { type Instant, formatInstant } from '../../../domain/calendar';
import { familyNamed } from '../../../domain/families';
import { decimal } from '../../../domain/money';
import type { Catalog } from '../../../domain/plans/catalog';
import type { ReadAccess, Tables } from '../../../infra/read-db/read-db';
import type { ACCOUNTS } from '../../../projections/accounts';
import { SNAPSHOTS, accountOfSnapshot } from '../../../projections/snapshots';
import { mayHaveHad } from '../../../projections/statuses';
import type { Ledger } from '../ledger/ledger';
import { type AccountFilter, mayHaveBelongedTo, viewAt } from './accounts';
import { type When, factsKnownAt } from './history';
import { type Page, type PageWanted, pageOf, whereEqual } from './paging';

/** What each order sorts by before the account's name. An account without the field comes first or last. */
export const ACCOUNT_SORTS = {
  account: [],
  plan: [['text', sql`plan`]],
  distributor: [['text', sql`distributor`]],
  status: [['text', sql`status`]],
  balance: [['integer', sql`coalesce(balance, -1)`]],
  uncovered: [['integer', sql`uncovered`]],
  writtenOff: [['integer', sql`written_off`]],
  graceThrough: [['text', sql`coalesce(grace_through, '9999')`]],
  openedAt: [['integer', sql`opened_at`]],
  asOf: [['integer', sql`clock`]],
} as const satisfies Record<string, readonly (readonly ['text' | 'integer', RawBuilder<unknown>])[]>;

export interface AccountSearch extends AccountFilter, When {
  /** Part of an account's name, of its number or of a SIM that it has had. */
  q?: string;
  /** Only accounts that are this distributor's today, whatever the time asked about. Not even a cursor names another's. */
  ownedBy?: string;
  family?: string;
  uncovered?: boolean;
  /** Lapsed, or so long at zero that a top-up costs the reactivation fee. Of the present only. */
  reactivation?: boolean;
  sort?: keyof typeof ACCOUNT_SORTS;
}

type Query = SelectQueryBuilder<Tables<typeof ACCOUNTS>, 'accounts', object>;

export const isOfPresent = ({ asOf, knownAt }: When): boolean => asOf === undefined && knownAt === undefined;

function holding(q: string): RawBuilder<boolean> {
  const pattern = (text: string): string => `%${text.replace(/[!%_]/g, '!$&')}%`;
  const number = pattern(/^\+?[\d ().-]*\d[\d ().-]*$/.test(q) ? q.replace(/\D/g, '') : q);
  return sql`(lower(account) LIKE lower(${pattern(q)}) ESCAPE '!' OR account = ${q} OR msisdn LIKE ${number} ESCAPE '!'
    OR account IN (SELECT s.account FROM account_sims s WHERE lower(s.sim) LIKE lower(${number}) ESCAPE '!'))`;
}

function needingReactivation(catalog: Catalog, now: Instant): RawBuilder<boolean> {
  const longAtZero = catalog.names().flatMap((plan) => {
    const { terms } = catalog.inForce(plan, now);
    const since = familyNamed(terms.family).reactivatesIfEmptyBefore?.(terms, now);
    if (since === undefined) return [];
    return sql`plan = ${plan} AND coalesce(zero_since, '9999') < ${formatInstant(since)}`;
  });
  return sql`(status <> 'deactivated' AND (${sql.join([sql`status = 'lapsed'`, ...longAtZero], sql` OR `)}))`;
}

/**
 * The table has today's distributor, plan, status and amounts. At another time those are certain only once an account is
 * worked out, though a status rules most accounts out beforehand.
 */
async function candidates(ledger: Ledger, db: ReadAccess, search: AccountSearch): Promise<Query> {
  const { q, uncovered, reactivation, status, asOf, knownAt } = search;
  const all = db.query.withTables<Tables<typeof ACCOUNTS>>().selectFrom('accounts');
  let query = whereEqual(all, search, ['family']);
  if (q) query = query.where(holding(q));
  if (search.ownedBy !== undefined) query = query.where('distributor', '=', search.ownedBy);
  if (status !== undefined && asOf !== undefined && knownAt === undefined) return query.where(mayHaveHad(status, asOf));
  if (!isOfPresent(search)) return query;
  if (uncovered !== undefined) query = query.where('uncovered', uncovered ? '>' : '=', 0);
  if (reactivation !== undefined) {
    const needs = needingReactivation((await ledger.facts()).catalog, ledger.now());
    query = query.where(reactivation ? needs : sql<boolean>`NOT ${needs}`);
  }
  return whereEqual(query, search, ['distributor', 'plan', 'status']);
}

function fits(view: AccountView, search: AccountSearch): boolean {
  const { distributor = view.distributor, plan = view.plan, status = view.status, uncovered } = search;
  const hasUncovered = decimal(view.uncovered ?? '0').gt(0);
  return (
    view.distributor === distributor &&
    view.plan === plan &&
    view.status === status &&
    hasUncovered === (uncovered ?? hasUncovered)
  );
}

/** Of the present only. */
export async function countAccounts(ledger: Ledger, search: AccountSearch): Promise<number> {
  const query = await candidates(ledger, await ledger.current(), search);
  return Number((await query.select(sql`count(*)`.as('count')).executeTakeFirstOrThrow()).count);
}

/** At another time than the present, the order must be that of names. */
export async function searchAccounts(
  ledger: Ledger,
  search: AccountSearch,
  wanted: PageWanted,
): Promise<Page<AccountView>> {
  const db = await ledger.current();
  const facts = await factsKnownAt(ledger, search.knownAt);
  const query = (await candidates(ledger, db, search)).select('account');
  const key = [...ACCOUNT_SORTS[search.sort ?? 'account'].map(([, part]) => part), 'account'];
  const views: AccountView[] = [];
  for (let { after } = wanted; ;) {
    const { rows, next } = await pageOf(query, key, { ...wanted, after });
    const found = await db.lookup(
      SNAPSHOTS,
      ['account'],
      rows.map(({ account }) => [account]),
    );
    const snapshots = new Map(found.map(({ account, snapshot }) => [account, snapshot]));
    for (const { account } of rows) {
      if (views.length === wanted.limit) return { rows: views, next: [(views.at(-1) as AccountView).account] };
      const present = accountOfSnapshot(snapshots.get(account) as string);
      const view = mayHaveBelongedTo(present, search.distributor) && (await viewAt(ledger, facts, present, search));
      if (view && (isOfPresent(search) || fits(view, search))) views.push(view);
      if (!isOfPresent(search)) await nextTurn();
    }
    if (!next || views.length === wanted.limit) return { rows: views, next };
    after = next;
  }
}
