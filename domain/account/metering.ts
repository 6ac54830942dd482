/** An aggregate's work on usage: records, session reports, and the grants for usage to come. */
import { type Instant, formatInstant, monthOf } from '../calendar';
import { type Command, type UsageCommand, declarationOf } from '../commands/schemas';
import { QUANTITY_FIELD, quantityOf } from '../commands/usage';
import { type AccountBody, type Hold, tieOf } from '../events/account';
import { type Request, recordOf } from '../events/envelope';
import { type Decimal, ZERO, decimal, sum } from '../money';
import type { Catalog } from '../plans/catalog';
import { type Rating, rateUsage } from '../rating';
import { Refusal } from '../refusal';
import { COLLECTION, type Entry, type Key, compareKeys } from '../timeline/entry';
import { collectedBy } from '../timeline/instalments';
import type { Resolved } from '../timeline/resolved';
import type { Timeline } from '../timeline/timeline';
import { shareRater } from '../timeline/usage-rating';
import type { Account } from './account';
import type { Changes } from './changes';
import { type Ask, commandSinceLastGrant, expiryOf, grant, refuseBarred } from './granting';
import { availableFunds, inheritedGrants, isHeldFor, laterGrantsOf, liveHolds } from './holds';
import {
  type SessionEntry,
  highestOf,
  isReport,
  isSameShare,
  resharedBy,
  sessionEntryOf,
  sessionOf,
  sharesOf,
  withEntry,
} from './sessions';

/** What was looked up for the usage that is to be decided. Metering keeps it up to date. Most records need none of it. */
export interface Meters {
  /** The standing entries of each session that is named or may be changed, in order. */
  sessions?: Map<string, SessionEntry[]>;
  /** What each capped SIM has used, by `simMonth`. */
  simBytes?: Map<string, number>;
  /** Reserved records that no longer stand, by id. One that is sent again takes up its grants. */
  withdrawn?: Map<string, Pick<Entry, 'command' | 'resolved'>>;
}

export const simMonth = (sim: string, at: Instant, zone: string): string => `${monthOf(at, zone)} ${sim}`;

export function availableOn({ family, state, head }: Account, at: Instant): Decimal | undefined {
  const spendable = family.spendable(state);
  return spendable && (head.holds.length === 0 ? spendable : availableFunds(spendable, liveHolds(head, at)));
}

/** The standing record that another takes the place of. */
export interface Superseded extends Key {
  kind: 'amendment' | 'reversal';
}

export interface Metered {
  entry: Entry;
  /** At its rate, before any allowance or capacity. For a session, that of what it adds to the highest total. */
  rating: Rating;
  hold?: Hold;
  progress?: AccountBody['progress'];
}

export class Metering {
  constructor(
    private readonly account: Account,
    private readonly catalog: Catalog,
    private readonly timeline: Timeline,
    private readonly changes: Changes,
    private readonly meters: Meters,
  ) {}

  /** False if it would change the share of an entry that was not loaded, or must not be recorded before one accepted here. */
  canTake({ command, at }: Request<UsageCommand['type']>, resolved: Resolved | undefined): boolean {
    const session = sessionOf(command);
    if (session === undefined) return true;
    const [entries, added] = [
      this.entriesOf(session),
      sessionEntryOf({ at, tie: tieOf({ command }) }, command, resolved),
    ];
    // Events are written in the order of the timeline, and the session's last must be the one that says what it holds.
    const later = entries
      .filter((other) => compareKeys(other, added) > 0)
      .flatMap((other) => this.timeline.find(other) ?? []);
    const isOvertaken = later.some(({ recorded }) => !recorded);
    return !isOvertaken && resharedBy(entries, added).every((other) => this.timeline.find(other));
  }

  take(
    request: Request<UsageCommand['type']>,
    dialled: Resolved | undefined,
    superseded?: Superseded,
  ): Metered | Refusal {
    const { account, timeline, changes } = this;
    const { command, at } = request;
    const { terms } = this.catalog.inForce(account.planAt(at), at);
    const rating = rateUsage(terms, command, dialled?.destinations);
    if (rating instanceof Refusal) return rating;

    const withdrawn = superseded && this.withdraw(superseded);
    const earlier = withdrawn ?? this.meters.withdrawn?.get(command.id);
    const grants =
      (earlier && inheritedGrants(earlier, command, at)) ??
      (account.head.holds.length > 0 ? laterGrantsOf(account.head, command, at) : undefined);
    const resolved = grants ? { ...dialled, grants } : dialled;
    const entry: Entry = {
      at,
      tie: tieOf(request),
      command,
      resolved,
      import: request.import,
      rated: { terms, rating },
    };
    const body: AccountBody = recordOf(declarationOf(command.type).event, request);
    if (withdrawn) changes.withdrawAfter(body, [withdrawn], superseded.kind);
    timeline.add(entry);
    const session = sessionOf(command);
    const metered: Metered =
      session === undefined ? { entry, rating } : this.takeInSession(session, entry, command, rating);
    if (session === undefined) this.countBytes(command, at, rating.billed);
    if (metered.hold) body.hold = metered.hold;
    if (metered.progress) body.progress = metered.progress;
    changes.addEntry(entry, body);
    return metered;
  }

  /** Takes an entry off the timeline, and passes its share of any session on to the others. */
  withdraw(key: Key): Entry {
    const entry = this.timeline.withdrawKnown(key);
    if (entry.command && entry.resolved?.grants) (this.meters.withdrawn ??= new Map()).set(entry.command.id, entry);
    this.reshareWithout([entry]);
    return entry;
  }

  /** With `all`, every loaded session is shared out again: a rework that was cut short may have done only some. */
  reshareWithout(withdrawn: readonly Entry[], all = false): void {
    const changed = new Set(all ? this.meters.sessions?.keys() : []);
    for (const entry of withdrawn) {
      const session = sessionOf(entry.command);
      if (session === undefined) continue;
      (this.meters.sessions ??= new Map()).set(
        session,
        this.entriesOf(session).filter((other) => compareKeys(other, entry) !== 0),
      );
      changed.add(session);
    }
    for (const session of changed) this.reshare(session, this.entriesOf(session));
  }

  reserve(request: Request<'reserve'>, dialled: Resolved | undefined): Hold | Refusal {
    const { account, catalog } = this;
    const { command, at } = request;
    const { terms } = catalog.inForce(account.planAt(at), at);
    const rateAt = (quantity: number): Rating | Refusal =>
      rateUsage(terms, { ...command, [QUANTITY_FIELD[command.service]]: quantity }, dialled?.destinations);
    const unrated = rateAt(0);
    if (unrated instanceof Refusal) return refuseBarred(account, this.timeline, at) ?? unrated;
    const wanted = quantityOf(command);
    const rate = (quantity: number): Rating => rateAt(quantity) as Rating;
    const step = terms.rating[command.service]?.step ?? 1;
    const { hold, limit } = this.grant({ command, at, used: 0, wanted, step, rate });
    if (limit && hold.granted === 0 && (wanted > 0 || limit.code === 'barred')) return limit;
    hold.afterCommand = commandSinceLastGrant(account, command, at);
    this.changes.add({ ...recordOf('funds-reserved', request), hold }, at);
    return hold;
  }

  /** What the account can still spend, at the timeline's cursor. Undefined where usage is invoiced. */
  available(at: Instant): Decimal | undefined {
    return availableOn(this.account, at);
  }

  /** What nothing paid of an entry that has been decided, at its start or at a later grant. */
  uncoveredOf({ outcome, resolved, command }: Entry): Decimal {
    if (outcome?.uncovered === undefined) return ZERO;
    if (!resolved?.grants) return decimal(outcome.uncovered);
    const collected = resolved.grants.later
      .flatMap(({ at }) => this.timeline.find({ at: Date.parse(at), tie: COLLECTION.tie })?.outcome ?? [])
      .flatMap(collectedBy)
      .filter(({ usage }) => usage === command?.id);
    return decimal(outcome.uncovered).minus(sum(collected.map(({ amount }) => amount)));
  }

  private takeInSession(session: string, entry: Entry, command: UsageCommand, own: Rating): Metered {
    const before = this.entriesOf(session);
    const added = sessionEntryOf(entry, command, entry.resolved);
    const entries = withEntry(before, added);
    this.reshare(session, entries);
    const share = entry.resolved?.session;
    if (!share) {
      this.countBytes(command, entry.at, own.billed);
      return { entry, rating: own };
    }

    const rate = shareRater(this.catalog, this.account.planAt(share.since), command, entry.resolved, share);
    const used = highestOf(entries);
    const rating = rate(highestOf(before), used);
    this.countBytes(command, entry.at, rating.billed);
    const hasEnded = entries.some(({ kind }) => kind !== 'report');
    const progress = { total: used, ended: hasEnded || undefined };
    if (command.type !== 'report-session') return { entry, rating, progress };
    const isLatest = entries.findLast(isReport)?.at === added.at && added.total === used;
    const hold = this.renew(command, entry.at, { used, isLatest, hasEnded, since: share.since }, rate);
    return { entry, rating, progress, hold };
  }

  private renew(
    command: Command<'report-session'>,
    at: Instant,
    { used, isLatest, hasEnded, since }: { used: number; isLatest: boolean; hasEnded: boolean; since: Instant },
    rate: (from: number, to: number) => Rating,
  ): Hold | undefined {
    const { want } = command;
    const nothing: Hold = { granted: 0, amount: '0', expiresAt: formatInstant(at), through: used };
    if (hasEnded) return want === undefined ? undefined : { ...nothing, last: true };
    if (want !== undefined && isLatest) {
      const step = this.catalog.inForce(this.account.planAt(since), since).terms.rating[command.service]?.step ?? 1;
      const { hold, limit } = this.grant({ command, at, used, wanted: want, step, rate: (to) => rate(used, to) });
      const denied = limit && hold.granted === 0 && want > 0 ? (limit.code as Hold['denied']) : undefined;
      [hold.through, hold.last, hold.denied] = [used + hold.granted, limit && true, denied];
      return hold;
    }

    // Nothing new is granted, so what is left of the last grant stays held.
    const held = liveHolds(this.account.head, at).find((hold) => isHeldFor(hold, command));
    if (!held) return want === undefined ? undefined : nothing;
    const through = Math.max(used, held.through ?? 0);
    const [granted, rating] = [through - used, rate(used, through)];
    const expiresAt = isLatest ? [expiryOf(command, at, granted), held.expiresAt].sort()[1] : undefined;
    const amount = held.amount === '0' ? '0' : rating.cost;
    return {
      granted,
      amount,
      expiresAt: expiresAt ?? held.expiresAt,
      rating: held.rating && rating,
      through,
      last: held.last,
    };
  }

  private grant(ask: Ask): ReturnType<typeof grant> {
    const { account, timeline, catalog, meters } = this;
    const counted = meters.simBytes?.get(simMonth(ask.command.sim ?? '', ask.at, account.head.zone));
    return grant(account, timeline, catalog, ask, counted ?? 0);
  }

  private countBytes({ sim, service }: UsageCommand, at: Instant, billed: number): void {
    const counts = this.meters.simBytes;
    if (!counts || sim === undefined || service !== 'data') return;
    const key = simMonth(sim, at, this.account.head.zone);
    if (counts.has(key)) counts.set(key, (counts.get(key) ?? 0) + billed);
  }

  entriesOf(session: string): SessionEntry[] {
    return this.meters.sessions?.get(session) ?? [];
  }

  /** An entry that is not loaded is one whose share does not change. */
  private reshare(session: string, entries: SessionEntry[]): void {
    (this.meters.sessions ??= new Map()).set(session, entries);
    sharesOf(entries).forEach((share, index) => {
      const entry = this.timeline.find(entries[index] as SessionEntry);
      if (!entry || isSameShare(entry.resolved?.session, share)) return;
      this.timeline.rewind(entry);
      entry.resolved = { ...entry.resolved, session: share };
      entry.isReshared = true;
    });
  }
}
