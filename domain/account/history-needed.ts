/** How much of an account's recorded timeline must be loaded before some commands can be decided. */
import type { Instant } from '../calendar';
import type { CommandType } from '../commands/schemas';
import type { Catalog } from '../plans/catalog';
import { BEGINNING, type Entry, compareKeys, usageTie } from '../timeline/entry';
import type { Account, Head } from './account';

/** The instant from which plan versions published since the account was last worked change its past, if they do. */
export function staleSince({ plans, edition, clock }: Head, catalog: Catalog): Instant | undefined {
  if (edition >= catalog.edition) return undefined;
  const instants = plans.flatMap(({ plan }, index) => {
    const until = plans[index + 1]?.from ?? clock;
    return catalog
      .versionsOf(plan)
      .flatMap((version) => (version.edition > edition && version.from <= until ? [version.from] : []));
  });
  return instants.length ? Math.max(BEGINNING, Math.min(...instants)) : undefined;
}

export class HistoryNeeded {
  /** Every entry but usage from this instant on. Infinity for none. */
  from = Infinity;
  /** Usage too, from `from` on, unless it commutes. */
  withUsage: boolean;
  /** Usage that commutes, at these instants alone: records that are to be reversed. */
  readonly usageAt: Instant[] = [];

  constructor(
    private readonly account: Account,
    catalog: Catalog,
  ) {
    this.from = Math.min(staleSince(account.head, catalog) ?? Infinity, account.head.unfinished?.at ?? Infinity);
    this.withUsage = this.from < Infinity || !account.family.usageCommutes;
  }

  forUsage(id: string, at: Instant): void {
    const { frontier } = this.account.head;
    if (at < frontier.at || (at === frontier.at && compareKeys({ at, tie: usageTie(id) }, frontier) < 0))
      this.reach(at);
  }

  forCommand(type: CommandType, at: Instant): void {
    const { family, head } = this.account;
    this.reach(family.recalls?.commands.includes(type) ? family.recalls.since(at, head.zone) : at);
  }

  /** One that is dated before the last command is refused without a look at the timeline. */
  forEntry(type: CommandType, at: Instant): void {
    this.forCommand(type, Math.max(at, this.account.head.lastCommandAt));
  }

  forReversal(usageAt: Instant): void {
    this.reach(usageAt);
    if (!this.withUsage) this.usageAt.push(usageAt);
  }

  /** A loaded command that looks back at usage may be decided again. Says whether that calls for more history. */
  widenFor(loaded: readonly Entry[]): boolean {
    const { from } = this;
    if (this.account.family.recalls)
      for (const { command, at } of loaded) if (command) this.forCommand(command.type, at);
    return this.from < from;
  }

  private reach(at: Instant): void {
    const { frontier, lastStepAt } = this.account.head;
    if (at <= (this.withUsage ? frontier.at : lastStepAt)) this.from = Math.min(this.from, at);
  }
}
