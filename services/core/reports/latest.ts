/** Accounts with every event that the log has, without waiting for a bulk load to be projected. Their SIMs are not loaded. */
import { type Account, foldAccount } from '../../../domain/account/account';
import { UnreadableEventError, decodeEvent } from '../../../domain/events/codec';
import { streamName } from '../../../domain/events/streams';
import { DamagedStreamError } from '../../../infra/errors';
import { NO_STREAM } from '../../../infra/log/event-log';
import type { ReadAccess } from '../../../infra/read-db/read-db';
import { SNAPSHOTS, accountOfSnapshot } from '../../../projections/snapshots';
import type { Ledger } from '../ledger/ledger';

/** With more than this to fold, waiting for the projector's thread holds up other requests less. */
const MAX_EVENTS_FOLDED = 2_000;
const MAX_ACCOUNTS_FOLDED = 100;

type Snapshots = Map<string, { account: Account | undefined; revision: number }>;

async function snapshotsOf(db: ReadAccess, names: readonly string[]): Promise<Snapshots> {
  const keys = names.map((name) => [name]);
  const rows = await db.lookup(SNAPSHOTS, SNAPSHOTS.key, keys);
  return new Map(
    rows.map((row) => [row.account, { account: accountOfSnapshot(row.snapshot), revision: row.revision }]),
  );
}

/** Undefined if the snapshots are too far behind, or an account is damaged: that one still shows its last known figures. */
async function withTails(ledger: Ledger, names: readonly string[]): Promise<Snapshots | undefined> {
  const snapshots = await snapshotsOf(ledger.asProjected(), names);
  const limit = Math.ceil(MAX_EVENTS_FOLDED / names.length);
  const from = (name: string): number => (snapshots.get(name)?.revision ?? NO_STREAM) + 1;
  try {
    const tails = await ledger.log.readStreams(
      names.map((name) => ({ stream: streamName('account', name), from: from(name), limit })),
    );
    for (const [index, name] of names.entries()) {
      const tail = tails[index] ?? [];
      if (tail.length === limit) return undefined;
      for (const stored of tail) {
        if (stored.revision !== from(name)) return undefined;
        const account = foldAccount(snapshots.get(name)?.account, decodeEvent(stored));
        snapshots.set(name, { account, revision: stored.revision });
      }
    }
    return snapshots;
  } catch (error) {
    if (error instanceof DamagedStreamError || error instanceof UnreadableEventError) return undefined;
    throw error;
  }
}

/** By name. One whose opening was reversed is found too. */
export async function latestAccounts(ledger: Ledger, accounts: Iterable<string>): Promise<Map<string, Account>> {
  const names = [...new Set(accounts)];
  if (names.length === 0) return new Map();
  const folded = names.length <= MAX_ACCOUNTS_FOLDED ? await withTails(ledger, names) : undefined;
  const snapshots = folded ?? (await snapshotsOf(await ledger.current(), names));
  return new Map([...snapshots].flatMap(([name, { account }]) => (account ? [[name, account]] : [])));
}
