/** Accounts as they stand, as they stood, or as the ledger then knew them. None of this writes. */
import type { Account } from '../../../domain/account/account';
import { AccountAsOf } from '../../../domain/account/past';
import { type AccountView, advance, presentOf, viewOf } from '../../../domain/account/view';
import type { Instant } from '../../../domain/calendar';
import type { LedgerFacts } from '../../../domain/ledger-facts';
import type { Status } from '../../../domain/timeline/state';
import type { Tables } from '../../../infra/read-db/read-db';
import type { ACCOUNTS } from '../../../projections/accounts';
import { type SNAPSHOTS, accountOfSnapshot } from '../../../projections/snapshots';
import type { Ledger } from '../ledger/ledger';
import { type When, eventsOf, factsKnownAt } from './history';
import { latestAccounts } from './latest';

export interface AccountFilter {
  distributor?: string;
  plan?: string;
  status?: Status;
}

const PAGE_SIZE = 500;
const FILTERS = ['distributor', 'plan', 'status'] as const;

export const mayHaveBelongedTo = ({ head }: Account, distributor: string | undefined): boolean =>
  distributor === undefined || head.wasRestated || head.owners.some((owner) => owner.distributor === distributor);

export async function getAccount(ledger: Ledger, name: string, when: When = {}): Promise<AccountView | undefined> {
  const account = (await latestAccounts(ledger, [name])).get(name);
  return account && viewAt(ledger, await factsKnownAt(ledger, when.knownAt), account, when);
}

/** In order of name. */
export async function* listAccounts(ledger: Ledger, filter: AccountFilter & When = {}): AsyncGenerator<AccountView> {
  const db = await ledger.current();
  const facts = await factsKnownAt(ledger, filter.knownAt);
  let query = db.query
    .withTables<Tables<typeof ACCOUNTS | typeof SNAPSHOTS>>()
    .selectFrom('account_snapshots as s')
    .leftJoin('accounts as a', 's.account', 'a.account')
    .select(['s.account', 'snapshot'])
    .orderBy('s.account')
    .limit(PAGE_SIZE);
  // The table has each account as it is today, so at another time these are known only once it is worked out.
  if (filter.asOf === undefined && filter.knownAt === undefined)
    for (const name of FILTERS) if (filter[name] !== undefined) query = query.where(name, '=', filter[name]);

  for (let after: string | undefined = ''; after !== undefined;) {
    const rows: { account: string; snapshot: string }[] = await query.where('s.account', '>', after).execute();
    for (const { snapshot } of rows) {
      const account = accountOfSnapshot(snapshot);
      const view = mayHaveBelongedTo(account, filter.distributor) && (await viewAt(ledger, facts, account, filter));
      if (view && FILTERS.every((name) => view[name] === (filter[name] ?? view[name]))) yield view;
    }
    after = rows[PAGE_SIZE - 1]?.account;
  }
}

/** `present` is the account as projected, and is used up. Undefined if it had not been opened by then. */
export async function viewAt(
  ledger: Ledger,
  facts: LedgerFacts,
  present: Account,
  { asOf, knownAt }: When,
): Promise<AccountView | undefined> {
  const isPast = knownAt !== undefined || (asOf !== undefined && asOf < present.head.clock);
  const account = isPast ? await foldUntil(ledger, present.head.account, { asOf, knownAt }) : present;
  if (!account || account.head.isVoid) return undefined;
  const at: Instant = asOf ?? presentOf(account.head, facts.clockOf(account.head), knownAt ?? ledger.now());
  advance(account, facts.catalog, at);
  return viewOf(account, at);
}

async function foldUntil(
  ledger: Ledger,
  account: string,
  { asOf = Infinity, knownAt }: When,
): Promise<Account | undefined> {
  const past = new AccountAsOf(asOf);
  for await (const event of eventsOf(ledger, 'account', account, { knownAt })) past.add(event);
  return past.result();
}
