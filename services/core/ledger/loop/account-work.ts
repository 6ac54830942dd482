/** One account's share of a unit of work: its stream, what was loaded for it, and the aggregate that decides. */
import { Account } from '../../../../domain/account/account';
import { AccountAggregate } from '../../../../domain/account/aggregate';
import { markAsRework } from '../../../../domain/account/changes';
import { needsCountry, resolveDialled } from '../../../../domain/account/dialling';
import { HistoryNeeded } from '../../../../domain/account/history-needed';
import type { Meters } from '../../../../domain/account/metering';
import { ownerAt } from '../../../../domain/account/ownership';
import type { Window } from '../../../../domain/account/window';
import type { Instant } from '../../../../domain/calendar';
import { amendmentOf, isUsage } from '../../../../domain/commands/schemas';
import type { Usage } from '../../../../domain/commands/usage';
import { detailsAt } from '../../../../domain/distributor';
import type { AccountBody } from '../../../../domain/events/account';
import type { Request } from '../../../../domain/events/envelope';
import type { Receipt } from '../../../../domain/idempotency';
import type { LedgerFacts } from '../../../../domain/ledger-facts';
import { BEGINNING, type Entry, type Key, usageTie } from '../../../../domain/timeline/entry';
import type { Resolved } from '../../../../domain/timeline/resolved';
import type { Job } from '../job';
import type { Repeat } from '../repeats';
import type { StreamOf, StreamRepository } from '../streams/repository';
import type { Staged } from '../streams/stream';
import type { ClaimTarget, Lookups } from './lookups';

/** What is the same for every account of a unit of work. */
export interface Shared {
  facts: LedgerFacts;
  lookups: Lookups;
  now: Instant;
  /** Every account is brought at least this far. */
  until: Instant;
  /** Who, and which close, set the calendar rules off where no command of the account's own did. */
  by: string;
  closeId?: string;
}

const NOT_IN_LOG = -1;

export class AccountWork {
  readonly needed: HistoryNeeded | undefined;
  history: Entry[] = [];
  /** Set if `history` stops short of the timeline's end. */
  window: Window | undefined;
  /** How far a window must reach for this unit's commands. Only a plain new record can be decided in one. */
  reach: Instant = BEGINNING;
  readonly meters: Meters = {};
  /** What adds to results the figures that are known only once the timeline has been worked. */
  readonly afterFinish: (() => void)[] = [];
  /** An index knows of events that the stream in memory does not: another writer has been at it. */
  isBehind = false;
  /** A command of this account waits for the next unit of work, so all after it do too. */
  isBlocked = false;
  /** It has accepted a command other than usage, which may have given up a PIN or a SIM. */
  hasAcceptedCommand = false;
  hasAcceptedAny = false;
  /** What was accepted under the ids that this unit's commands use or name, in the log or in this unit. */
  readonly receipts = new Map<string, Receipt>();
  readonly claims: { target: ClaimTarget; job: Job; at: Instant }[] = [];
  readonly repeats: Repeat[] = [];
  private loaded: AccountAggregate | undefined;

  constructor(
    readonly stream: StreamOf<'account'>,
    readonly shared: Shared,
  ) {
    this.needed = stream.value && new HistoryNeeded(stream.value, shared.facts.catalog);
  }

  /** Undefined until the account is opened. Ask only once its history has been loaded. */
  get aggregate(): AccountAggregate | undefined {
    const { value: account } = this.stream;
    const { facts, until } = this.shared;
    if (!account || this.loaded) return this.loaded;
    const clock = Math.max(until, facts.clockOf(account.head));
    return (this.loaded = new AccountAggregate(account, facts.catalog, this.history, clock, this.meters, {
      window: this.window,
    }));
  }

  open(opening: AccountBody): void {
    this.stream.value = Account.open(opening);
    this.loaded = new AccountAggregate(this.stream.value, this.shared.facts.catalog, [], BEGINNING, this.meters, {
      opening,
    });
  }

  noteReceipt(id: string, receipt: Receipt): void {
    this.receipts.set(id, receipt);
    this.isBehind ||= receipt.revision > this.stream.end.revision;
  }

  /** The place of the standing usage record with this id, if there is one. */
  usageNamed(id: string | undefined): Key | undefined {
    const receipt = id === undefined ? undefined : this.receipts.get(id);
    return id && receipt?.isUsage && !receipt.ended
      ? { at: receipt.at, tie: usageTie(id, receipt.amendment) }
      : undefined;
  }

  /** Whether this unit of work has accepted or withdrawn a command with this id. */
  hasTouched(id: string | undefined): boolean {
    return id !== undefined && this.receipts.get(id)?.revision === NOT_IN_LOG;
  }

  noteEnded(id: string, ended: Receipt['ended']): void {
    const receipt = this.receipts.get(id);
    if (receipt) this.receipts.set(id, { ...receipt, ended, revision: NOT_IN_LOG });
  }

  noteAccepted({ command, fingerprint, at, undated }: Request): void {
    const [usage, amendment] = [isUsage(command), amendmentOf(command)];
    this.receipts.set(command.id, {
      fingerprint,
      at,
      undated,
      isUsage: usage,
      amendment,
      ended: null,
      revision: NOT_IN_LOG,
      position: 0,
    });
    this.hasAcceptedAny = true;
    this.hasAcceptedCommand ||= !usage;
  }

  resolveDialled(usage: Usage, at: Instant): Resolved | undefined {
    const head = needsCountry(usage) ? this.stream.value?.head : undefined;
    const owner = head && this.shared.lookups.distributor(ownerAt(head, at));
    return resolveDialled(usage, owner && (detailsAt(owner.changes, at).country ?? owner.country));
  }

  mustWait({ command }: Job): boolean {
    return (
      this.isBlocked || (this.isBehind && this.stream.damage === undefined) || this.loaded?.mustWait(command) === true
    );
  }

  /** The events to append. With none, the append still shows whether the refusals rested on the latest events. */
  stage(streams: StreamRepository): Staged {
    const written = this.aggregate?.finish(this.shared.by, this.shared.closeId);
    for (const complete of this.afterFinish) complete();
    const staged = streams.stage(this.stream, written?.bodies ?? []);
    return staged.appends.length > 1 && written?.resume ? streams.stage(this.stream, markAsRework(written)) : staged;
  }
}
