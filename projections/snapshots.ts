/** What state is this account in, and up to which event? Loading starts here, and goes on with the stream's tail. */
import { Account, type StoredAccount } from '../domain/account/account';
import type { Envelope } from '../domain/events/envelope';
import { NO_STREAM } from '../infra/log/event-log';
import type { ReadAccess, Table } from '../infra/read-db/read-db';
import { restoreSims } from './account-sims';
import type { Projection } from './projection';

export const SNAPSHOTS = {
  name: 'account_snapshots',
  columns: { account: 'text', revision: 'integer', hash: 'text', recorded_at: 'text', snapshot: 'text' },
  key: ['account'],
} as const satisfies Table;

/** A stream's last event, as far as the next one needs to know it. */
export interface StreamEnd extends Pick<Envelope, 'revision' | 'recordedAt'> {
  hash: string;
}

export const NO_END: StreamEnd = { revision: NO_STREAM, hash: '', recordedAt: '' };

export interface Snapshot extends StreamEnd {
  account: Account;
}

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
  start() {
    const ends = new Map<Account, StreamEnd>();
    return {
      add({ recordedAt }, { revision, hash }, account) {
        if (account) ends.set(account, { revision, hash, recordedAt });
      },
      flush(db, accounts) {
        const rows = accounts.map((account) => {
          const { revision, hash, recordedAt } = ends.get(account) as StreamEnd;
          return [account.head.account, revision, hash, recordedAt, JSON.stringify(account.store())];
        });
        return db.upsert(SNAPSHOTS, rows);
      },
    };
  },
};
