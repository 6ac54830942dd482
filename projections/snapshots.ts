/** What state is this account in, and up to which event? Loading starts here, and goes on with the stream's tail. */
import { Account, type StoredAccount } from '../domain/account/account';
import { NO_STREAM } from '../infra/log/event-log';
import type { ReadAccess, Table } from '../infra/read-db/read-db';
import { restoreSims } from './account-sims';
import type { Projection, Snapshot, StreamEnd } from './projection';

export const SNAPSHOTS = {
  name: 'account_snapshots',
  columns: { account: 'text', revision: 'integer', hash: 'text', recorded_at: 'text', snapshot: 'text' },
  key: ['account'],
} as const satisfies Table;

export const NO_END: StreamEnd = { revision: NO_STREAM, hash: '', recordedAt: '' };

export const accountOfSnapshot = (snapshot: string): Account => Account.restore(JSON.parse(snapshot) as StoredAccount);

/** Those of the accounts that have been projected. Their SIMs are read last, and so are at least as new. */
export async function loadSnapshots(db: ReadAccess, accounts: readonly string[]): Promise<Snapshot[]> {
  if (accounts.length === 0) return [];
  const rows = await db.lookup(
    SNAPSHOTS,
    ['account'],
    accounts.map((account) => [account]),
  );
  const snapshots = rows.map((row) => ({
    account: accountOfSnapshot(row.snapshot),
    revision: row.revision,
    hash: row.hash,
    recordedAt: row.recorded_at,
  }));
  await restoreSims(
    db,
    snapshots.map(({ account }) => account),
  );
  return snapshots;
}

export const snapshots: Projection = {
  tables: [SNAPSHOTS],
  writeAccounts: (db, changed) =>
    db.upsert(
      SNAPSHOTS,
      changed.map(({ account, revision, hash, recordedAt }) => [
        account.head.account,
        revision,
        hash,
        recordedAt,
        JSON.stringify(account.store()),
      ]),
    ),
};
