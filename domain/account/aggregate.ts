/**
 * One account's share of a batch. Commands are judged in the order in which they arrived, and change the account in
 * memory. `finish` then works the timeline once, and gives the events by which the log differs from it.
 */
import { type Instant, formatInstant } from '../calendar';
import { type Command, declarationOf, isUsage, simNamedBy } from '../commands/schemas';
import { type AccountBody, type Cause, type ResumePoint, tieOf } from '../events/account';
import { type Request, recordOf } from '../events/envelope';
import type { Catalog } from '../plans/catalog';
import { Refusal, type Warning } from '../refusal';
import { BEGINNING, type CommandEntry, type Entry, type Key, after, before, compareKeys } from '../timeline/entry';
import type { Resolved } from '../timeline/resolved';
import { Moment } from '../timeline/step';
import { Timeline } from '../timeline/timeline';
import type { Account } from './account';
import { detachmentsBy, refuseEarlyDetachment } from './attachments';
import { Changes, type Written } from './changes';
import { type Change, CorrectionTrial, judgeEntry } from './correction';
import { openingFacts } from './head';
import { staleSince } from './history-needed';
import { isHeldFor, liveHolds } from './holds';
import { Metering, type Meters } from './metering';
import { isSessionOf, sessionOf } from './sessions';
import { fitsRun } from './steady-run';
import { type Window, leaveOutLater, takeInLater, windowAfter } from './window';

export class AccountAggregate {
  readonly metering: Metering;
  private readonly timeline: Timeline;
  private readonly changes: Changes;
  private readonly window: Window | undefined;
  /** Set by `finish`, if the rework has to go on. */
  nextWindow: Window | undefined;

  /** `history` is what `HistoryNeeded` asks for. `clock` is how far closes or the wall clock have brought the account. */
  constructor(
    readonly account: Account,
    private readonly catalog: Catalog,
    history: Entry[],
    private readonly clock: Instant,
    meters: Meters,
    { opening, window }: { opening?: AccountBody; window?: Window } = {},
  ) {
    const { family, state, head } = account;
    this.changes = new Changes(account, history.length > 0 || window !== undefined, opening);
    this.window = window;
    if (window) leaveOutLater(state, window);
    this.timeline = new Timeline(family, state, catalog, history, (at) => account.planAt(at));
    this.metering = new Metering(account, catalog, this.timeline, this.changes, meters);
    if (head.unfinished && window?.culprits) {
      this.timeline.rewind(head.unfinished, head.unfinished.facts);
      for (const { kind, key, body } of window.culprits) this.changes.blame(kind, key, body);
    } else if (head.unfinished) this.resumeRework(head.unfinished);
    const stale = staleSince(head, catalog);
    if (stale !== undefined) {
      this.timeline.rewind(before(stale));
      this.changes.blame('rerate', before(stale));
    }
  }

  /** Whether the command must wait until what this aggregate has accepted is in the log. */
  mustWait(command: Command): boolean {
    if (command.type !== 'reserve' && command.type !== 'release') return false;
    return this.changes.hasUsage((usage) => usage.reservation === command.reservation);
  }

  /** Decides a usage entry at once, unless it is late: those are decided together, by `finish`. Says whether it did. */
  decideNow(entry: Entry): boolean {
    return entry.at >= this.account.head.frontier.at && !entry.resolved?.grants && this.timeline.decideIfLast(entry);
  }

  refuseBackdated({ at }: Request): Refusal | undefined {
    const { lastCommandAt } = this.account.head;
    if (at >= lastCommandAt) return undefined;
    const message = `"at" ${formatInstant(at)} is before the account's last command, at ${formatInstant(lastCommandAt)}`;
    return new Refusal('backdated', message);
  }

  /** The entry that a command would make. With `replaced` at the same instant, it takes that one's place in the order. */
  entryFor(request: Request, resolved: Resolved | undefined, replaced?: Entry): CommandEntry {
    const { command, at } = request;
    const inPlaceOf = replaced?.at === at ? (replaced.inPlaceOf ?? replaced.seq) : undefined;
    const input = { command, seq: this.account.head.lastSeq + 1, inPlaceOf, resolved, import: request.import };
    return { ...input, at, tie: tieOf(input) };
  }

  /** A command of the timeline that is dated no earlier than the last. */
  command(request: Request, resolved?: Resolved): Warning[] | Refusal {
    const { account, timeline } = this;
    const { command, at } = request;
    const entry = this.entryFor(request, resolved);
    timeline.moveTo(entry);
    const refusal = judgeEntry(account, account, entry, this.catalog) ?? refuseEarlyDetachment(account, command, at);
    if (refusal) return refusal;
    const detached = detachmentsBy(account, command);
    const warnings = this.decide(entry);
    this.changes.addEntry(entry, { ...recordOf(declarationOf(command.type).event, request), seq: entry.seq, detached });
    return warnings;
  }

  /** The entry that stands for the command with this id, if it was loaded. */
  entryOf(id: string): Entry | undefined {
    return this.timeline.entries().find(({ command }) => command?.id === id);
  }

  /** Follow it with `correct`, or with the trial's `rollBack`. */
  tryCorrection(change: Change): CorrectionTrial {
    this.changes.followFacts();
    return new CorrectionTrial(this.account, this.timeline, this.catalog, change);
  }

  /** Records what a trial found: the command, the outline that it leaves, and all that it withdraws. */
  correct(request: Request, { change, dependents, outline, from }: CorrectionTrial): Warning[] {
    const { remove, insert, opening } = change;
    const body: AccountBody = recordOf(declarationOf(request.command.type).event, request);
    if (insert) Object.assign(body, { seq: insert.seq, inPlaceOf: insert.inPlaceOf });
    body.restated = outline.restate(this.account.sims, opening === 'void');
    this.changes.withdrawAfter(body, [remove ?? [], dependents.map(({ entry }) => entry)].flat(), 'reversal');
    if (opening) this.changes.blame('reversal', before(BEGINNING), body);
    if (insert) this.changes.addEntry(insert, body);
    else this.changes.add(body, request.at);
    this.metering.reshareWithout([remove ?? [], this.displaceUsage(body)].flat());
    // A session takes its rates from the account's plans, which the trial saw as they were.
    this.timeline.rewind(from);
    if (!insert) return [];
    this.timeline.withdraw(insert);
    this.timeline.moveTo(insert);
    return this.decide(insert);
  }

  /** `usage` is the place of the record that the command names, unless that was reversed before and is now only forgotten. */
  reverseUsage(request: Request<'reverse-usage'>, usage: Key | undefined): void {
    const body: AccountBody = { ...recordOf('usage-reversed', request), freed: request.command.forget };
    if (usage) this.changes.addReversal(this.metering.withdraw(usage), body);
    else this.changes.add(body, request.at);
  }

  /** A command that is recorded, moves the clock, and does nothing else. */
  note(request: Request): undefined {
    this.changes.add(recordOf(declarationOf(request.command.type).event, request), request.at);
  }

  release(request: Request<'release'>): Refusal | undefined {
    const { command, at } = request;
    if (!liveHolds(this.account.head, at).some((hold) => isHeldFor(hold, command))) {
      return new Refusal(
        'unknown-reservation',
        `reservation "${command.reservation}" holds nothing: it was never made, or has ended`,
      );
    }
    return this.note(request);
  }

  /** For late records that were decided without the entries after them: whether that was right. */
  fitsSteadyRun(): boolean {
    const { head } = this.account;
    this.timeline.moveTo(after(Math.max(this.clock, head.clock)));
    return this.timeline
      .entries()
      .every(
        (entry) =>
          compareKeys(entry, head.frontier) > 0 ||
          (entry.outcome !== undefined && fitsRun(head.steady, entry, entry.outcome)),
      );
  }

  /** `by` signs the events that no command here caused. `closeId` names the close that set the clock. */
  finish(by: string, closeId?: string): Written {
    const { account, timeline, changes, window } = this;
    const { edition } = this.catalog;
    if (window?.later.length) {
      if (changes.causes.length > 0) return this.finishWindow(window, { by, closeId, edition });
      // Every late record was refused.
      takeInLater(account.state, window);
      changes.restoreFacts();
    }
    const changed = timeline.finish(Math.max(this.clock, account.head.clock));
    return changes.write(changed, { by, closeId, edition, resume: timeline.reworkedFrom });
  }

  private finishWindow(window: Window, ending: { by: string; closeId?: string; edition: number }): Written {
    const { account, timeline, changes } = this;
    const pointAt = (at: Instant): ResumePoint => ({ ...before(at), facts: { ...account.state.facts } });
    timeline.rewind(before(window.from));
    const resume = pointAt(window.from);
    const changed = timeline.finish(window.through);
    const pause = pointAt(window.through + 1);
    takeInLater(account.state, window);
    this.nextWindow = windowAfter(window, changes.causes);
    return changes.write(changed, { ...ending, resume, pause });
  }

  /** Decides a command at the cursor, and asks its family what its sender should know. */
  private decide(entry: CommandEntry): Warning[] {
    const { family, state } = this.account;
    const outcome = this.timeline.decide(entry);
    return family.warn?.(new Moment(state, entry.at, this.catalog), entry.command, outcome) ?? [];
  }

  private resumeRework(from: NonNullable<Account['head']['unfinished']>): void {
    const { head } = this.account;
    // A new opening may or may not have reached the log, and the head knows which.
    this.timeline.rewind(from, from.at === BEGINNING ? openingFacts(head) : from.facts);
    this.changes.blame('recovery', from);
    const listed = head.withdrawing.map(({ cause, ...key }) => ({ cause, entry: this.timeline.withdrawKnown(key) }));
    head.withdrawing = [];
    for (const { entry, cause } of listed) this.changes.withdrawNow(entry, cause);
    this.metering.reshareWithout([...listed.map(({ entry }) => entry), ...this.displaceUsage()], true);
  }

  /** Withdraws the records that are no longer this account's: it did not have their SIM then, or was never opened. */
  private displaceUsage(causedBy?: AccountBody): Entry[] {
    const { head, sims } = this.account;
    const kind: Cause['kind'] = head.isVoid ? 'reversal' : 'sim-moved';
    const changed = new Set(head.restatedSims);
    const displaced = this.timeline.entries().filter(({ command, at, resolved }) => {
      if (!command || !isUsage(command)) return false;
      const sim = simNamedBy(command);
      if (head.isVoid || sim === undefined || !changed.has(sim)) return head.isVoid;
      if (!resolved?.session) return !sims.isAttachedAt(sim, at);
      // A session that was not loaded lies wholly before the change.
      const entries = this.metering.entriesOf(sessionOf(command) ?? '');
      return entries.length > 0 && !isSessionOf(sims, sim, entries);
    });
    for (const entry of displaced.toReversed()) this.timeline.withdraw(entry);
    for (const entry of displaced) this.changes.displace(entry, kind, causedBy);
    return displaced;
  }
}
