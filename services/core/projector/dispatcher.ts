import { type Account, foldAccount } from '../../../domain/account/account';
import { type LedgerEvent, UnreadableEventError, decodeEvent, isOf } from '../../../domain/events/codec';
import type { AccountEvent } from '../../../domain/events/account';
import { kindOf, streamName, subjectOf } from '../../../domain/events/streams';
import { DamagedStreamError } from '../../../infra/errors';
import type { StoredEvent } from '../../../infra/log/event-log';
import { PAGE_SIZE } from '../../../infra/log/reading';
import type { WriteAccess } from '../../../infra/read-db/read-db';
import { PROJECTIONS } from '../../../projections';
import { writeCheckpoint } from '../../../projections/checkpoint';
import type { Fold, Projection, Snapshot } from '../../../projections/projection';
import { SET_ASIDE, readSetAside } from '../../../projections/set-aside';
import { loadSnapshots } from '../../../projections/snapshots';

const MAX_ACCOUNTS_KEPT = 120_000;
/** Rows that are made a few at a time are garbage before the collector has to move them. */
const ACCOUNTS_PER_WRITE = 200;
/** With this many events to an account, its rows cost more to write than its pages do to find. */
const EVENTS_PER_ACCOUNT_VISIT = 10;

const startAll = (projections: readonly Projection[], isPaged: boolean): Fold[] =>
  projections.flatMap((each) => ((each.hasRowForEachEvent ?? false) === isPaged && each.start?.()) || []);

/** Whether it says that a stream's events are damaged or lost, and not that they are from a newer release. */
export const isDamage = (error: unknown): error is DamagedStreamError | UnreadableEventError =>
  error instanceof DamagedStreamError || (error instanceof UnreadableEventError && error.isDamage);

interface Kept extends Snapshot {
  isChanged: boolean;
}

/** Feeds events to every projection. Accounts stay in memory from one run to the next, so it serves one database. */
export class Dispatcher {
  private readonly accounts = new Map<string, Kept>();
  private changed: Kept[] = [];
  private folds: Fold[];
  private last: StoredEvent | undefined;
  /** How many events are folded but not yet written. */
  pending = 0;
  /** How many of those the folds still hold. */
  private gathered = 0;

  /** The streams of the accounts that could not be folded. Their later events are passed over. */
  setAside: Map<string, string> | undefined;

  /** `position` is that of the last event that the database has had. An audit wants a damaged account to throw instead. */
  constructor(
    public position: number,
    private readonly setsAside = true,
    private readonly projections = PROJECTIONS,
  ) {
    this.folds = startAll(projections, false);
  }

  /** `decoded` are the page's events, if the caller has them already. */
  async add(db: WriteAccess, page: readonly StoredEvent[], decoded?: readonly LedgerEvent[]): Promise<void> {
    await this.loadAccounts(db, page);
    const setAside = (this.setAside ??= this.setsAside ? await readSetAside(db) : new Map<string, string>());
    const paged = startAll(this.projections, true);
    const { rules, damaged } = this.foldPage(page, decoded, [...paged, ...this.folds], setAside);
    await db.upsert(SET_ASIDE, damaged);
    for (const fold of paged) await fold.flush(db);
    this.pending += page.length;
    this.gathered += page.length;
    this.last = page.at(-1) ?? this.last;
    this.position = this.last?.position ?? this.position;
    // A page of calendar rules is part of a sweep, which will not meet these accounts again.
    if (rules === PAGE_SIZE) await this.flush(db, 0);
  }

  async flush(db: WriteAccess, accountsKept = MAX_ACCOUNTS_KEPT): Promise<void> {
    if (this.pending === 0) return;
    for (let start = 0; start < this.changed.length; start += ACCOUNTS_PER_WRITE) {
      const some = this.changed.slice(start, start + ACCOUNTS_PER_WRITE);
      for (const projection of this.projections) await projection.writeAccounts?.(db, some);
      for (const kept of some) kept.isChanged = false;
    }
    await this.writeGathered(db);
    await writeCheckpoint(db, this.last);
    this.changed = [];
    this.pending = 0;
    if (this.accounts.size > accountsKept) this.accounts.clear();
  }

  /**
   * For time that would be idle: writes what the folds have gathered, if gathering more would gain little. Whoever next
   * waits for a `flush` then waits less.
   */
  async writeAhead(db: WriteAccess): Promise<void> {
    if (this.gathered >= EVENTS_PER_ACCOUNT_VISIT * this.changed.length) await this.writeGathered(db);
  }

  private async writeGathered(db: WriteAccess): Promise<void> {
    for (const fold of this.folds) await fold.flush(db);
    this.folds = startAll(this.projections, false);
    this.gathered = 0;
  }

  /** Gives how many of the events were calendar rules, and the streams that it has added to `setAside`. */
  private foldPage(
    page: readonly StoredEvent[],
    decoded: readonly LedgerEvent[] | undefined,
    folds: readonly Fold[],
    setAside: Map<string, string>,
  ): { rules: number; damaged: [stream: string, problem: string][] } {
    const damaged: [string, string][] = [];
    let rules = 0;
    page.forEach((stored, index) => {
      if (setAside.size > 0 && setAside.has(stored.stream)) return;
      let event: LedgerEvent, account: Account | undefined;
      try {
        event = decoded?.[index] ?? decodeEvent(stored);
        account = isOf(event, 'account') ? this.foldKept(event, stored) : undefined;
      } catch (error) {
        if (!isDamage(error) || !this.setsAside || kindOf(stored.stream) !== 'account') throw error;
        setAside.set(stored.stream, error.message);
        damaged.push([stored.stream, error.message]);
        return;
      }
      if ('rule' in event) rules++;
      for (const fold of folds) fold.add(event, stored, account);
    });
    return { rules, damaged };
  }

  private foldKept(event: AccountEvent, { stream, revision, hash }: StoredEvent): Account | undefined {
    const { recordedAt } = event;
    const known = this.accounts.get(stream);
    const follows = known
      ? revision === known.revision + 1
      : event.opened !== undefined || event.type === 'claim-fenced';
    if (!follows && this.setsAside)
      throw new DamagedStreamError(stream, `the events before event ${revision} of stream "${stream}" are missing`);
    const account = foldAccount(known?.account, event);
    if (!account) return undefined;
    const kept = known?.account === account ? known : this.keep({ account, revision, hash, recordedAt });
    [kept.revision, kept.hash, kept.recordedAt] = [revision, hash, recordedAt];
    if (!kept.isChanged) this.changed.push(kept);
    kept.isChanged = true;
    return account;
  }

  private keep({ account, revision, hash, recordedAt }: Snapshot): Kept {
    const kept = { account, revision, hash, recordedAt, isChanged: false };
    this.accounts.set(streamName('account', account.head.account), kept);
    return kept;
  }

  private async loadAccounts(db: WriteAccess, page: readonly StoredEvent[]): Promise<void> {
    const missing = new Set<string>();
    for (const { stream, revision } of page) {
      if (revision > 0 && !this.accounts.has(stream) && kindOf(stream) === 'account') missing.add(subjectOf(stream));
    }
    for (const snapshot of await loadSnapshots(db, [...missing])) this.keep(snapshot);
  }
}
