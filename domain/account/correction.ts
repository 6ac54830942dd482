/**
 * Tries a correction on the timeline: takes a command out, puts one in, or both, and judges every later command again.
 * A later command that is acceptable as things stand, and would be refused after the change, is a dependent.
 */
import { formatInstant } from '../calendar';
import type { Catalog } from '../plans/catalog';
import { Refusal } from '../refusal';
import { judgeCommand } from '../timeline/common';
import { BEGINNING, type CommandEntry, type Entry, type Key, before, compareKeys } from '../timeline/entry';
import type { Timeline } from '../timeline/timeline';
import type { Account } from './account';
import { judgeAttachments } from './attachments';
import { openingFacts } from './head';
import { type Opening, Outline, openingOf } from './outline';

const MAX_DEPENDENTS_NAMED = 10;
/** The entries that a correction withdraws are listed in one event. */
export const MAX_DEPENDENTS = 2_000;

export interface Change {
  remove?: Entry;
  /** `pinOwner` is the distributor whose PIN it spends. */
  insert?: CommandEntry & { pinOwner?: string };
  /** A new opening, or `void` to reverse the present one. */
  opening?: Opening | 'void';
}

export interface Dependent {
  entry: CommandEntry;
  refusal: Refusal;
}

export class HasDependents extends Refusal {
  readonly dependents: string[];

  constructor(dependents: readonly Dependent[], advice: string) {
    const named = dependents.slice(0, MAX_DEPENDENTS_NAMED).map(({ entry: { command, at }, refusal }) => {
      return `${command.type} "${command.id}" of ${formatInstant(at)} (${refusal.message})`;
    });
    const more = dependents.length > named.length ? ` and ${dependents.length - named.length} more` : '';
    super('has-dependents', `later commands would then have been refused: ${named.join('; ')}${more}. ${advice}`);
    this.dependents = dependents.map(({ entry }) => entry.command.id);
  }
}

/** Judges a command on the state and the outline as they stand just before it. */
export function judgeEntry(
  { family, state }: Account,
  outline: Pick<Outline, 'head' | 'sims'>,
  entry: CommandEntry,
  catalog: Catalog,
): Refusal | undefined {
  const { command } = entry;
  if (command.type === 'transfer-account' && command.distributor === outline.head.distributor)
    return new Refusal('wrong-status', `the account belongs to "${command.distributor}" already`);
  return judgeCommand(family, state, entry, catalog) ?? judgeAttachments(outline, command);
}

/** The timeline holds the change from here on, until `rollBack` is called. It must have every command loaded. */
export class CorrectionTrial {
  /** Why the inserted command is refused, if it is. */
  refusal: Refusal | undefined;
  /** In order. Each is off the timeline. */
  readonly dependents: Dependent[] = [];
  readonly outline: Outline;
  /** The earliest point of the timeline that the change touches. */
  readonly from: Key;
  /** How each later command is judged as things stand, and whose the account is then. */
  private readonly asItStands = new Map<Entry, { refusal: Refusal | undefined; owner: string }>();

  constructor(
    private readonly account: Account,
    private readonly timeline: Timeline,
    private readonly catalog: Catalog,
    readonly change: Change,
  ) {
    const { head } = account;
    const { remove, insert, opening } = change;
    const keys: Key[] = [opening && before(BEGINNING), remove, insert].filter((key) => key !== undefined);
    this.from = keys.sort(compareKeys)[0] as Key;

    const present = new Outline(head.account, openingOf(head));
    this.walk(present, (entry) => {
      this.asItStands.set(entry, {
        refusal: judgeEntry(account, present, entry, catalog),
        owner: present.head.distributor,
      });
      return true;
    });

    this.outline = new Outline(head.account, typeof opening === 'object' ? opening : openingOf(head));
    if (remove) timeline.withdraw(remove);
    if (insert) timeline.add(insert);
    if (opening) timeline.rewind(this.from, openingFacts({ ...head, ...this.outline.head }));
    this.walk(this.outline, (entry) => this.stands(entry));
  }

  rollBack(): void {
    const { timeline, change } = this;
    if (change.insert) timeline.withdraw(change.insert);
    timeline.rewind(this.from, change.opening && openingFacts(this.account.head));
    for (const entry of [change.remove, ...this.dependents.map((each) => each.entry)]) if (entry) timeline.add(entry);
  }

  /** Brings the timeline to each command that the change may touch, and takes out those that do not stand. */
  private walk(outline: Outline, stands: (entry: CommandEntry) => boolean): void {
    const { timeline } = this;
    for (const entry of timeline.commands()) {
      const isReached = compareKeys(entry, this.from) >= 0;
      if (isReached) timeline.moveTo(entry);
      if (!isReached || stands(entry)) outline.add(entry.command, entry.at);
      else timeline.withdraw(entry);
      if (this.refusal) return;
    }
  }

  private stands(entry: CommandEntry): boolean {
    const known = this.asItStands.get(entry);
    const refusal = this.judge(entry, known?.owner ?? this.change.insert?.pinOwner);
    // What a late record or a new tariff has already made unacceptable stays accepted, and depends on nothing here.
    if (!refusal || refusal.code === known?.refusal?.code) return true;
    if (known) this.dependents.push({ entry, refusal });
    else this.refusal = refusal;
    return false;
  }

  private judge(entry: CommandEntry, pinOwner: string | undefined): Refusal | undefined {
    const { outline } = this;
    if (this.change.opening === 'void') return new Refusal('unknown-account', 'there would be no account');
    if (entry.at < outline.opening.at)
      return new Refusal('backdated', `it is before the account's opening, at ${formatInstant(outline.opening.at)}`);
    if (entry.resolved?.pin && pinOwner !== outline.head.distributor)
      return new Refusal('invalid-pin', `its PIN is not one of distributor "${outline.head.distributor}"`);
    return judgeEntry(this.account, outline, entry, this.catalog);
  }
}
