/**
 * One account's share of a batch. Commands are judged in the order in which they arrived, and change the account in
 * memory. `finish` then works the timeline once, and gives the events by which the log differs from it.
 */
import { type Instant, formatInstant } from '../calendar';
import { type Command, declarationOf } from '../commands/schemas';
import { destinationsOf } from '../destinations';
import { type AccountBody, type Hold } from '../events/account';
import { type Request, recordOf } from '../events/envelope';
import type { Catalog } from '../plans/catalog';
import { type Rating, rateUsage } from '../rating';
import { Refusal } from '../refusal';
import { judgeCommand, refuseIfNotOnPlan } from '../timeline/common';
import { type Entry, after, before, commandTie, usageTie } from '../timeline/entry';
import type { Resolved } from '../timeline/family';
import { Timeline } from '../timeline/timeline';
import type { Account } from './account';
import { judgeAttachments } from './attachments';
import { Changes, type Written } from './changes';
import { staleSince } from './history-needed';
import { grant, liveHolds } from './holds';

export class AccountAggregate {
  private readonly timeline: Timeline;
  private readonly changes: Changes;

  /** `history` is what `HistoryNeeded` asks for. `clock` is how far closes or the wall clock have brought the account. */
  constructor(
    readonly account: Account,
    private readonly catalog: Catalog,
    history: Entry[],
    private readonly clock: Instant,
    opening?: AccountBody,
  ) {
    const { family, state, head } = account;
    this.changes = new Changes(account, history.length > 0, opening);
    this.timeline = new Timeline(family, state, catalog, history);
    if (head.unfinished) {
      this.timeline.rewind(head.unfinished, head.unfinished.facts);
      this.changes.blame('recovery', head.unfinished);
    }
    const stale = staleSince(head, catalog);
    if (stale !== undefined) {
      this.timeline.rewind(before(stale));
      this.changes.blame('rerate', before(stale));
    }
  }

  /** Whether the command must wait until what this aggregate has accepted is in the log. */
  mustWait(command: Command): boolean {
    if (command.type === 'reverse-usage') return this.changes.hasUsage((usage) => usage.id === command.usage);
    if (command.type !== 'reserve' && command.type !== 'release') return false;
    return this.changes.hasUsage((usage) => usage.reservation === command.reservation);
  }

  rate(request: Request<'rate-usage'>): Rating | Refusal {
    const { command, at } = request;
    const resolved = resolveDialled(command);
    const { terms } = this.catalog.inForce(this.account.planAt(at), at);
    const rating = rateUsage(terms, command, resolved?.destinations);
    if (rating instanceof Refusal) return rating;
    const entry: Entry = { at, tie: usageTie(command.id), command, resolved, rated: { terms, rating } };
    this.timeline.add(entry);
    this.changes.addEntry(entry, recordOf('usage-rated', request));
    return rating;
  }

  /** Whether a command other than usage is refused whatever the account's state and whatever it names. */
  refuseOutright({ command, at }: Request): Refusal | undefined {
    const { family, head } = this.account;
    const isOnTimeline = command.type !== 'reverse-usage' && command.type !== 'close-period';
    const notOnPlan = isOnTimeline ? refuseIfNotOnPlan(family, this.account.planAt(at), command.type) : undefined;
    if (notOnPlan || at >= head.lastCommandAt) return notOnPlan;
    return new Refusal(
      'backdated',
      `"at" ${formatInstant(at)} is before the account's last command, at ${formatInstant(head.lastCommandAt)}`,
    );
  }

  /** A command of the timeline other than usage, which `refuseOutright` has let through. */
  command(request: Request, resolved?: Resolved): Refusal | undefined {
    const { command, at } = request;
    const { family, state, head } = this.account;
    const seq = head.lastSeq + 1;
    const entry: Entry = { at, tie: commandTie(seq), command, seq, resolved };
    this.timeline.moveTo(entry);
    const detached = judgeCommand(family, state, entry, this.catalog) ?? judgeAttachments(this.account, command, at);
    if (detached instanceof Refusal) return detached;
    this.timeline.decide(entry);
    this.changes.addEntry(entry, { ...recordOf(declarationOf(command.type).event, request), seq, detached });
    return undefined;
  }

  /** `usageAt` is the instant of the usage record that the command names, if the account has one with that id. */
  reverse(request: Request<'reverse-usage'>, usageAt: Instant | undefined): Refusal | undefined {
    const { usage, account } = request.command;
    if (usageAt === undefined)
      return new Refusal('unknown-usage', `account "${account}" has no usage record "${usage}"`);
    const entry = this.timeline.withdraw({ at: usageAt, tie: usageTie(usage) });
    if (!entry) return new Refusal('already-reversed', `usage record "${usage}" has been reversed already`);
    this.changes.addReversal(entry, recordOf('usage-reversed', request));
    return undefined;
  }

  close(request: Request<'close-period'>): undefined {
    this.changes.add(recordOf('period-closed', request), request.at);
  }

  reserve(request: Request<'reserve'>): Hold | Refusal {
    const { command, at } = request;
    const { family, state, head } = this.account;
    this.timeline.moveTo(after(Math.max(at, head.frontier.at, this.changes.latestEntryAt)));
    const spendableLater = family.spendable(state);
    this.timeline.moveTo(after(at));
    const { terms } = this.catalog.inForce(state.facts.plan, at);
    const hold = grant(this.account, terms, { command, at, resolved: resolveDialled(command) }, spendableLater);
    if (!(hold instanceof Refusal)) this.changes.add({ ...recordOf('funds-reserved', request), hold }, at);
    return hold;
  }

  release(request: Request<'release'>): Refusal | undefined {
    const { command, at } = request;
    if (!liveHolds(this.account.head, at).some((hold) => hold.reservation === command.reservation)) {
      return new Refusal(
        'unknown-reservation',
        `reservation "${command.reservation}" holds nothing: it was never made, or has ended`,
      );
    }
    this.changes.add(recordOf('funds-released', request), at);
    return undefined;
  }

  /** `by` signs the events that no command in this aggregate caused. `closeId` names the close that set the clock. */
  finish(by: string, closeId?: string): Written {
    const changed = this.timeline.finish(Math.max(this.clock, this.account.head.clock));
    return this.changes.write(changed, {
      by,
      closeId,
      edition: this.catalog.edition,
      resume: this.timeline.reworkedFrom,
    });
  }
}

/** The destinations of a dialled number are recorded, so that a newer numbering plan never changes the past. */
function resolveDialled({ dialled, destination, direction }: Command<'rate-usage' | 'reserve'>): Resolved | undefined {
  return dialled === undefined || destination !== undefined || direction === 'in'
    ? undefined
    : { destinations: destinationsOf(dialled) };
}
