/** Whose accounts are. Nothing is remembered, since a transfer by any process must count at once. */
import type { Account } from '../../../domain/account/account';
import { ACCOUNTS } from '../../../projections/accounts';
import { SNAPSHOTS, accountOfSnapshot } from '../../../projections/snapshots';
import type { Ledger } from '../ledger/ledger';

const keysOf = (accounts: Iterable<string>): string[][] => [...new Set(accounts)].map((account) => [account]);

/** Those of the accounts that are the distributor's. Another's takes the same path as one that does not exist. */
export async function ownedBy(ledger: Ledger, distributor: string, accounts: Iterable<string>): Promise<Set<string>> {
  const keys = keysOf(accounts);
  const rows = keys.length === 0 ? [] : await (await ledger.current()).lookup(ACCOUNTS, ACCOUNTS.key, keys);
  return new Set(rows.filter((row) => row.distributor === distributor).map(({ account }) => account));
}

/** With every distributor that each has had. One whose opening was reversed is found too. */
export async function accountsNamed(ledger: Ledger, accounts: Iterable<string>): Promise<Map<string, Account>> {
  const keys = keysOf(accounts);
  const rows = keys.length === 0 ? [] : await (await ledger.current()).lookup(SNAPSHOTS, SNAPSHOTS.key, keys);
  return new Map(rows.map(({ account, snapshot }) => [account, accountOfSnapshot(snapshot)]));
}
