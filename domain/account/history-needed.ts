/** How much of an account's recorded timeline must be loaded before some commands can be decided. */
import type { Instant } from '../calendar';
import type { Command, CommandType } from '../commands/schemas';
import { tieOf } from '../events/account';
import type { Catalog } from '../plans/catalog';
import { BEGINNING, type Entry, type Key, compareKeys } from '../timeline/entry';
import type { Account, Head } from './account';
import { sessionOf } from './sessions';

/** The instant from which plan versions published since the account was last worked change its past, if they do. */
export function staleSince({ plans, edition, clock }: Head, catalog: Catalog): Instant | undefined {
  if (edition >= catalog.edition) return undefined;
  const instants = plans.flatMap(({ plan }, index) => {
    const until = plans[index + 1]?.from ?? clock;
    return catalog.changedSince(plan, edition).flatMap(({ from }) => (from <= until ? [from] : []));
  });
  return instants.length ? Math.max(BEGINNING, Math.min(...instants)) : undefined;
}

export const isPlainRecord = (command: Command): boolean =>
  command.type === 'rate-usage' && command.reservation === undefined && command.session === undefined;

/** The commands that can change whose a later record is, or under which plan it falls, even where usage commutes. */
const CHANGE_USAGE: readonly CommandType[] = ['open-account', 'detach-sim', 'restore-number', 'transfer-account'];

export class HistoryNeeded {
  /** Every entry but usage from this instant on. Infinity for none. */
  private from = Infinity;
  /** Usage too, from `from` on, unless it commutes. */
  private withUsage: boolean;
  /** Usage that commutes, at these instants alone: records that are to be reversed. */
  usageAt: Set<Instant> | undefined;
  private reversed: Set<string> | undefined;
  /** Any record from this instant on may be displaced. */
  private atRiskFrom: Instant;
  /** Every command, however early. A correction works the account's outline out afresh from them. */
  private allCommands = false;
  /** The earliest of the late records that fall within the account's steady run. */
  private steadyFrom = Infinity;
  /** The ids of the commands that corrections are to withdraw. */
  private readonly targets: string[] = [];

  constructor(
    private readonly account: Account,
    catalog: Catalog,
  ) {
    this.from = Math.min(staleSince(account.head, catalog) ?? Infinity, account.head.unfinished?.at ?? Infinity);
    this.atRiskFrom = account.head.unfinished?.at ?? Infinity;
    this.withUsage = this.from < Infinity || !account.family.usageCommutes;
  }

  /** With `isDoubted`, the record has been tried without the steady run that it falls in, and did not fit. */
  forUsage(command: Command, at: Instant, isDoubted = false): void {
    const { family, head } = this.account;
    const { frontier, steady } = head;
    if (at > frontier.at || (at === frontier.at && compareKeys({ at, tie: tieOf({ command }) }, frontier) > 0)) return;
    if (family.paysSteadily && isPlainRecord(command) && at > steady.since && !isDoubted)
      this.steadyFrom = Math.min(this.steadyFrom, at);
    else this.reach(at);
  }

  /** Whether late records are to be decided without the entries after them. */
  get skipsSteadyRun(): boolean {
    return this.steadyFrom < Infinity && !this.isAny;
  }

  /** Call it once every command has been prepared. If any history is needed, the late records need theirs too. */
  settle(): void {
    if (this.isAny) this.reach(this.steadyFrom);
  }

  forCommand(type: CommandType, at: Instant): void {
    const { family, head } = this.account;
    this.reach(family.recalls?.commands.includes(type) ? family.recalls.since(at, head.zone) : at);
  }

  /** One that is dated before the last command is refused without a look at the timeline. */
  forEntry(type: CommandType, at: Instant): void {
    if (CHANGE_USAGE.includes(type) && type !== 'detach-sim') this.withUsage = true;
    this.forCommand(type, Math.max(at, this.account.head.lastCommandAt));
  }

  /** For a record that is to be withdrawn. */
  forReversal(usage: Key): void {
    (this.reversed ??= new Set()).add(`${usage.at} ${usage.tie}`);
    this.forUsageAt(usage.at);
  }

  /** The sessions of the loaded entries that may be withdrawn. The shares of all their entries may then change. */
  sessionsAtRisk(loaded: readonly Entry[]): string[] {
    const { reversed, atRiskFrom } = this;
    if (!reversed && atRiskFrom === Infinity) return [];
    return loaded.flatMap(
      ({ at, tie, command }) => ((at >= atRiskFrom || reversed?.has(`${at} ${tie}`)) && sessionOf(command)) || [],
    );
  }

  /** For a record that is to be decided again. Says whether that is more than was asked for so far. */
  forUsageAt(usageAt: Instant): boolean {
    const { from } = this;
    const isNew = !this.usageAt?.has(usageAt) && !(this.withUsage && from <= usageAt);
    this.reach(usageAt);
    (this.usageAt ??= new Set()).add(usageAt);
    return isNew;
  }

  /** For a command that is slotted in before others, or that is withdrawn. */
  forCorrection(type: CommandType | undefined, at: Instant, targetId?: string): void {
    this.allCommands = true;
    if (targetId !== undefined) this.targets.push(targetId);
    if (type && CHANGE_USAGE.includes(type)) this.withUsage = true;
    this.from = Math.min(this.from, type === 'open-account' ? BEGINNING : at);
    this.atRiskFrom = Math.min(this.atRiskFrom, this.from);
    if (type) this.forCommand(type, at);
  }

  /** What was loaded may show that more is needed: a command that looks back, or a target that changes usage. */
  widenFor(loaded: readonly Entry[]): boolean {
    const { from, withUsage, targets } = this;
    if (!this.account.family.recalls && targets.length === 0) return false;
    for (const { command, at, seq } of loaded) {
      if (!command || seq === undefined || at < from) continue;
      this.forCommand(command.type, at);
      const mayMoveUsage = command.type === 'attach-sim' || CHANGE_USAGE.includes(command.type);
      if (mayMoveUsage && targets.includes(command.id)) this.withUsage = true;
    }
    return this.from < from || this.withUsage !== withUsage;
  }

  /** Whether usage is needed too may be settled only by a later command of the batch, so this asks for the most. */
  private reach(at: Instant): void {
    if (at <= this.account.head.frontier.at) this.from = Math.min(this.from, at);
  }

  /** The instant from which entries other than usage are to be loaded, or Infinity if there are none to load. */
  get stepsFrom(): Instant {
    if (this.allCommands) return BEGINNING;
    return this.from <= this.account.head.lastStepAt ? this.from : Infinity;
  }

  get isAny(): boolean {
    return this.stepsFrom < Infinity || this.usageFrom < Infinity || this.usageAt !== undefined;
  }

  get usageFrom(): Instant {
    return this.withUsage ? this.from : Infinity;
  }
}
