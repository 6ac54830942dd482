/**
 * Decides one account afresh: its surviving entries, in timeline order, from its opening. Nothing is ever rewound and no
 * past is kept, so this shares with the command loop only the rules for one entry, and its memory does not grow.
 */
import type { Account } from '../../../../domain/account/account';
import { openingFacts } from '../../../../domain/account/head';
import { Outline, openingOf } from '../../../../domain/account/outline';
import { formatInstant } from '../../../../domain/calendar';
import { simNamedBy } from '../../../../domain/commands/schemas';
import type { Catalog } from '../../../../domain/plans/catalog';
import { carryOut } from '../../../../domain/timeline/common';
import { type Key, compareKeys, isUsageTie } from '../../../../domain/timeline/entry';
import type { Due, EarlierUsage } from '../../../../domain/timeline/family';
import { type Outcome, sameOutcome } from '../../../../domain/timeline/outcome';
import { State } from '../../../../domain/timeline/state';
import { isDueBefore, nextDue } from '../../../../domain/timeline/timeline';
import type { EventRef } from '../../../../infra/log/event-log';
import type { ReadAccess } from '../../../../infra/read-db/read-db';
import { type Fault, complaintOf, faultOf } from '../report';
import { Tally, problemWithSums } from './conservation';
import { firstDifference } from './difference';
import { type Life, type Lives, type Mention, faultInLife } from './lives';
import { faultInShares } from './sessions';

/** An account as it has been read from its stream. */
export interface Recorded {
  /** The fold of its events. */
  account: Account;
  lives: Lives;
  /** Has the entries of its sessions. */
  db: ReadAccess;
  last: EventRef;
  /** The entries before this have been verified and have not changed since, so they are taken as recorded. */
  decidedFrom: Key;
}

export class Replay {
  /** The first of each check. */
  readonly faults: Fault[] = [];
  readonly tally = new Tally();
  private readonly state: State;
  private readonly outline: Outline;
  private readonly account: Account;

  constructor(
    private readonly recorded: Recorded,
    private readonly catalog: Catalog,
  ) {
    const { head } = (this.account = recorded.account);
    this.state = new State(openingFacts(head), head.zone);
    this.outline = new Outline(head.account, openingOf(head));
  }

  /** The next calendar rule after the last entry. */
  get due(): Due {
    return nextDue(this.account.family, this.state);
  }

  /** `advance` is told of each number of entries done. */
  async run(advance?: (entries: number) => Promise<void>): Promise<this> {
    const { head, family } = this.account;
    const { db, last, decidedFrom } = this.recorded;
    for await (const lives of this.recorded.lives.from()) {
      for (const life of lives) {
        const mention = life.mentions.at(-1) as Mention;
        if (compareKeys(life, decidedFrom) < 0) {
          this.takeAsRecorded(mention);
          continue;
        }
        // From where a rework was cut short, old and new outcomes are mixed until it is finished.
        const isSettled = !head.unfinished || compareKeys(life, head.unfinished) < 0;
        const type = mention.entry.command?.type;
        const earlier = type && family.recalls?.commands.includes(type) ? await this.usageBefore(life) : [];
        try {
          this.checkSums(life, isSettled);
          this.note(faultInLife(life));
          if (isSettled && mention.now && !this.hasFault('decisions')) this.decide(life, mention, earlier);
        } catch (error) {
          this.note(faultOf('decisions', mention.ref, `cannot be decided again: ${complaintOf(error)}`));
        }
      }
      if (!head.unfinished) this.note(await faultInShares(db, last.stream, lives));
      await advance?.(lives.length);
    }
    this.compareWithFold(last);
    return this;
  }

  private takeAsRecorded({ at, entry, now }: Mention): void {
    if (!now) return;
    if (entry.command && entry.seq !== undefined) this.outline.add(entry.command, at);
    this.tally.add(now);
    this.state.apply(now);
  }

  private checkSums({ mentions }: Life, isSettled: boolean): void {
    for (const { ref, entry, now } of mentions) {
      const problem = now && problemWithSums(this.account.head.family, now, entry);
      if (problem) this.note(faultOf('conservation', ref, problem));
    }
    const { ref, now } = mentions.at(-1) as Mention;
    if (now) this.tally.add(now);
    const { balance } = this.tally.sums;
    if (isSettled && balance.isNegative() && !balance.isZero())
      this.note(faultOf('conservation', ref, `takes the balance below zero, to ${balance.toFixed()}`));
  }

  private decide(life: Life, { ref, entry, now }: Mention, earlier: EarlierUsage[]): void {
    if (entry.command && entry.seq !== undefined) this.outline.add(entry.command, life.at);
    const problem = this.problemWithPlace(life, entry) ?? this.problemWithOutcome(life, entry, now as Outcome, earlier);
    if (problem !== undefined) this.note(faultOf('decisions', ref, problem));
  }

  private problemWithPlace(life: Life, { rule, command, resolved }: Mention['entry']): string | undefined {
    const [{ due }, { at }] = [this, life];
    if (rule !== undefined && due.rule === rule && due.at === at) return undefined;
    if (isDueBefore(due, life))
      return `should come after "${due.rule}" at ${formatInstant(due.at)}, which the log does not have`;
    if (rule !== undefined) return `fires "${rule}", which is not due then`;
    if (this.account.head.isVoid) return 'stands on an account whose opening was reversed';
    const sim = command && simNamedBy(command);
    const { sims } = this.account;
    // A session stays with its account when its SIM moves on.
    return sim === undefined || (resolved?.session ? sims.spansOf(sim).length > 0 : sims.isAttachedAt(sim, at))
      ? undefined
      : `charges usage of SIM "${sim}", which was not attached to the account then`;
  }

  private problemWithOutcome(
    { at, tie }: Life,
    { rule, command, seq, resolved }: Mention['entry'],
    recorded: Outcome,
    earlier: EarlierUsage[],
  ): string | undefined {
    const { catalog, account, state } = this;
    const fresh = carryOut(
      account.family,
      state,
      { at, tie, rule, command, seq, resolved },
      catalog,
      () => earlier,
      (then) => account.planAt(then),
    );
    // A newer version that changed no figure corrected nothing, so the one recorded may be older.
    const version = catalog.versionsOf(fresh.plan)[recorded.version - 1];
    if (!version || version.from > at) return `names version ${recorded.version} of its plan, which was not in force`;
    const difference =
      !sameOutcome(fresh, recorded) && firstDifference(recorded, { ...fresh, version: recorded.version });
    if (!difference) return undefined;
    return `records ${difference.found} for ${difference.field}, where deciding it afresh gives ${difference.expected}`;
  }

  private compareWithFold(last: EventRef): void {
    const { head, state: folded } = this.account;
    const { balance } = this.tally.sums;
    if (!balance.eq(folded.balance)) {
      const problem = `leaves a balance of ${folded.balance.toFixed()}, but the entries that stand add up to ${balance.toFixed()}`;
      this.note(faultOf('conservation', last, problem));
    }
    if (head.unfinished) return;
    if (head.withdrawing.length > 0)
      this.note(faultOf('decisions', last, 'leaves standing an entry that a command withdraws'));
    const { plans, owners, distributor, lastCommandAt } = head;
    const { outline } = this;
    const [sim] = outline.simsDifferingFrom(this.account.sims);
    if (sim !== undefined)
      this.note(faultOf('decisions', last, `leaves SIM "${sim}" attached at other times than its commands say`));
    const difference =
      firstDifference(folded.store(), this.state.store()) ??
      firstDifference({ ...outline.head, plans, owners, distributor, lastCommandAt }, outline.head);
    if (!difference) return;
    const problem = `leaves ${difference.found} for ${difference.field}, where deciding the account afresh gives ${difference.expected}`;
    this.note(faultOf('decisions', last, problem));
  }

  /** Read again only for the rare command that looks back. Their recorded outcomes have passed by then. */
  private async usageBefore(key: Life): Promise<EarlierUsage[]> {
    const { family, head } = this.account;
    const earlier: EarlierUsage[] = [];
    const since = family.recalls?.since(key.at, head.zone);
    for await (const lives of this.recorded.lives.from(since)) {
      for (const { at, tie, mentions } of lives) {
        if (compareKeys({ at, tie }, key) >= 0) return earlier;
        const { entry, now } = mentions.at(-1) as Mention;
        if (now && isUsageTie(tie))
          earlier.push({ at, command: entry.command as EarlierUsage['command'], outcome: now });
      }
    }
    return earlier;
  }

  private hasFault(check: Fault['check']): boolean {
    return this.faults.some((fault) => fault.check === check);
  }

  private note(fault: Fault | undefined): void {
    if (fault && !this.hasFault(fault.check)) this.faults.push(fault);
  }
}
