import { type Account, foldAccount } from '../../domain/account/account';
import { decodeEvent, isOf } from '../../domain/events/codec';
import { kindOf, streamName, subjectOf } from '../../domain/events/streams';
import type { StoredEvent } from '../../infra/log/event-log';
import type { WriteAccess } from '../../infra/read-db/read-db';
import { PROJECTIONS } from '../../projections';
import { writeCheckpoint } from '../../projections/checkpoint';
import type { Fold, Projection } from '../../projections/projection';
import { loadSnapshots } from '../../projections/snapshots';

const MAX_ACCOUNTS_KEPT = 120_000;

const PAGED = PROJECTIONS.filter((projection) => projection.hasRowForEachEvent);
const GATHERING = PROJECTIONS.filter((projection) => !projection.hasRowForEachEvent);
const startAll = (projections: Projection[]): Fold[] => projections.map((projection) => projection.start());

/** Feeds events to every projection. Accounts stay in memory from one run to the next, so it serves one database. */
export class Folder {
  private readonly accounts = new Map<string, Account>();
  private readonly changed = new Set<Account>();
  private folds = startAll(GATHERING);
  private last: StoredEvent | undefined;
  /** How many events are folded but not yet written. */
  pending = 0;

  /** `position` is that of the last event that the database has had. */
  constructor(public position: number) {}

  async add(db: WriteAccess, page: readonly StoredEvent[]): Promise<void> {
    await this.loadAccounts(db, page);
    const paged = startAll(PAGED);
    const folds = [...paged, ...this.folds];
    for (const stored of page) {
      const event = decodeEvent(stored);
      let account: Account | undefined;
      if (isOf(event, 'account')) {
        account = foldAccount(this.accounts.get(stored.stream), event);
        if (account && event.opened) this.accounts.set(stored.stream, account);
        if (account) this.changed.add(account);
      }
      for (const fold of folds) fold.add?.(event, stored, account);
    }
    for (const fold of paged) await fold.flush(db, []);
    this.pending += page.length;
    this.last = page.at(-1) ?? this.last;
    this.position = this.last?.position ?? this.position;
  }

  async flush(db: WriteAccess): Promise<void> {
    if (this.pending === 0) return;
    const changed = [...this.changed];
    for (const fold of this.folds) await fold.flush(db, changed);
    await writeCheckpoint(db, this.last);
    this.folds = startAll(GATHERING);
    this.changed.clear();
    this.pending = 0;
    if (this.accounts.size > MAX_ACCOUNTS_KEPT) this.accounts.clear();
  }

  private async loadAccounts(db: WriteAccess, page: readonly StoredEvent[]): Promise<void> {
    const missing = new Set<string>();
    for (const { stream, revision } of page) {
      if (revision > 0 && !this.accounts.has(stream) && kindOf(stream) === 'account') missing.add(subjectOf(stream));
    }
    for (const { account } of await loadSnapshots(db, [...missing]))
      this.accounts.set(streamName('account', account.head.account), account);
  }
}
