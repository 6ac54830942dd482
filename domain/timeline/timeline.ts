/**
 * One account's entries in order, with a cursor. The state is always that at the cursor: moving back undoes outcomes,
 * and moving on decides entries and fires calendar rules. Only the entries that may be passed over need be loaded.
 */
import type { Instant } from '../calendar';
import { isUsage } from '../commands/schemas';
import type { Catalog } from '../plans/catalog';
import { invariant } from '../refusal';
import { carryOut } from './common';
import { COLLECTION, type CommandEntry, type Entry, type Key, after, compareKeys, ruleTie } from './entry';
import type { Due, EarlierUsage, Family } from './family';
import { nextCollection } from './instalments';
import { type Outcome, sameOutcome } from './outcome';
import type { Facts, State } from './state';

const NEVER: Due = { rule: '', at: Infinity };

/** The next calendar rule, at Infinity if there is none. It is worked out again only when the state changes shape. */
export function nextDue(family: Family, state: State): Due {
  if (state.lastDue?.shape === state.shape) return state.lastDue;
  let due = NEVER;
  for (const rule of family.due(state))
    if (rule.at < due.at || (rule.at === due.at && rule.rule < due.rule)) due = rule;
  const collectionAt = state.facts.debts ? nextCollection(state.facts) : Infinity;
  if (collectionAt < due.at) due = { rule: COLLECTION.rule, at: collectionAt };
  state.lastDue = { shape: state.shape, rule: due.rule, at: due.at };
  return due;
}

export const isDueBefore = ({ rule, at }: Due, key: Key): boolean =>
  at < key.at || (at === key.at && (rule !== COLLECTION.rule || key.tie > COLLECTION.tie));

/** Where `key` is or would be, among entries that are sorted: with -1, latest first. */
function search(entries: readonly Entry[], key: Key, direction: 1 | -1): number {
  let [low, high] = [0, entries.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (direction * compareKeys(entries[middle] as Entry, key) < 0) low = middle + 1;
    else high = middle;
  }
  return low;
}

export class Timeline {
  /** Entries behind the cursor, earliest first. Their outcomes are in the state. */
  private readonly past: Entry[];
  /** Commands and usage ahead of the cursor, latest first once sorted. */
  private readonly ahead: Entry[] = [];
  private isSorted = true;
  /** Recorded rules that were undone. Each is withdrawn unless it fires again. */
  private undoneRules: Map<string, Entry> | undefined;
  /** The earliest point that the cursor went back to among recorded entries, with the facts there. */
  reworkedFrom: (Key & { facts: Facts }) | undefined;

  /** `recorded` holds every entry from some instant on, in order. It may leave out usage that commutes. */
  constructor(
    private readonly family: Family,
    private readonly state: State,
    private readonly catalog: Catalog,
    recorded: Entry[] = [],
    private readonly planAt?: (at: Instant) => string,
  ) {
    this.past = recorded;
  }

  /** Takes in an entry, at any instant. It is decided when the cursor next passes it. */
  add(entry: Entry): void {
    const next = this.ahead.at(-1);
    this.isSorted &&= next === undefined || compareKeys(entry, next) < 0;
    this.ahead.push(entry);
  }

  /** Leaves the state as it is just before `key`: all earlier entries decided, and all rules due by its instant fired. */
  moveTo(key: Key, afterEach?: () => void): void {
    this.sortAhead();
    const next = this.ahead.at(-1);
    this.rewind(next && compareKeys(next, key) < 0 ? next : key);
    this.sortAhead();
    for (let entry = this.ahead.at(-1); entry && compareKeys(entry, key) < 0; entry = this.ahead.at(-1)) {
      this.fireRules(entry, afterEach);
      this.decide(this.ahead.pop() as Entry);
      afterEach?.();
    }
    this.fireRules(key, afterEach);
  }

  /** Decides an entry at the cursor, which `moveTo` has put at its key. */
  decide(entry: Entry): Outcome {
    const last = this.past.at(-1);
    if (last && compareKeys(last, entry) >= 0)
      invariant(false, `"${entry.rule ?? entry.command?.id}" is out of order in its timeline`);
    entry.outcome = carryOut(
      this.family,
      this.state,
      entry,
      this.catalog,
      () => this.usageRecalledAt(entry.at),
      this.planAt,
    );
    this.past.push(entry);
    return entry.outcome;
  }

  /** Undoes everything from `key` on. `facts` stand in for those that undoing would give, after a rework cut short. */
  rewind(key: Key, facts?: Facts): void {
    let reworks = facts !== undefined || this.reworkedFrom !== undefined;
    for (let entry = this.past.at(-1); entry && compareKeys(entry, key) >= 0; entry = this.past.at(-1)) {
      this.past.pop();
      this.state.undo(entry.outcome as Outcome);
      reworks ||= entry.recorded !== undefined;
      if (entry.rule === undefined) this.add(entry);
      else if (entry.recorded) (this.undoneRules ??= new Map()).set(`${entry.at} ${entry.rule}`, entry);
    }
    if (facts) this.state.replaceFacts(facts);
    if (reworks && (this.reworkedFrom === undefined || compareKeys(key, this.reworkedFrom) < 0)) {
      this.reworkedFrom = { at: key.at, tie: key.tie, facts: { ...this.state.facts } };
    }
  }

  /** Takes out the entry at `key`, and returns it. Undefined if there is none. */
  withdraw(key: Key): Entry | undefined {
    this.rewind(key);
    return this.find(key) && this.ahead.splice(search(this.ahead, key, -1), 1)[0];
  }

  /** The entry at `key`, if it has one. */
  find(key: Key): Entry | undefined {
    this.sortAhead();
    const near = [this.past[search(this.past, key, 1)], this.ahead[search(this.ahead, key, -1)]];
    return near.find((entry) => entry && compareKeys(entry, key) === 0);
  }

  /** Decides an entry that was just added, unless that would rework others. Says whether it did. */
  decideIfLast(entry: Entry): boolean {
    const last = this.past.at(-1);
    if (last === entry) return this.ahead.length === 0;
    if (this.ahead.length !== 1 || this.ahead[0] !== entry || (last && compareKeys(last, entry) > 0)) return false;
    this.fireRules(entry);
    this.decide(this.ahead.pop() as Entry);
    return true;
  }

  /** The same for an entry that is known to stand. */
  withdrawKnown(key: Key): Entry {
    const entry = this.withdraw(key);
    invariant(entry, 'an entry that is to be withdrawn has been loaded');
    return entry;
  }

  /** Every entry that it has, in order. */
  entries(): Entry[] {
    return [...this.past, ...this.ahead].sort(compareKeys);
  }

  commands(): CommandEntry[] {
    return this.entries().filter((entry): entry is CommandEntry => entry.seq !== undefined);
  }

  /** Works up to the clock, and lists in order the entries that differ from the log. A withdrawn rule has no outcome. */
  finish(clock: Instant): Entry[] {
    this.moveTo(after(clock));
    invariant(this.ahead.length === 0, 'no entry lies beyond the clock');
    const changed = this.past.filter(
      ({ outcome, recorded, isReshared }) =>
        !recorded || isReshared || (outcome !== recorded.outcome && !sameOutcome(outcome as Outcome, recorded.outcome)),
    );
    if (!this.undoneRules?.size) return changed;
    return [...changed, ...[...this.undoneRules.values()].map((rule) => ({ ...rule, outcome: undefined }))].sort(
      compareKeys,
    );
  }

  private fireRules(until: Key, afterEach?: () => void): void {
    for (let due = nextDue(this.family, this.state); isDueBefore(due, until); due = nextDue(this.family, this.state)) {
      const name = `${due.at} ${due.rule}`;
      this.decide(this.undoneRules?.get(name) ?? { at: due.at, tie: ruleTie(due.rule), rule: due.rule });
      this.undoneRules?.delete(name);
      afterEach?.();
    }
  }

  private usageRecalledAt(at: Instant): EarlierUsage[] {
    const since = this.family.recalls?.since(at, this.state.zone) ?? at;
    const recalled = this.past.slice(this.past.findLastIndex((entry) => entry.at < since) + 1);
    return recalled.filter((entry) => entry.command && isUsage(entry.command)) as EarlierUsage[];
  }

  private sortAhead(): void {
    if (!this.isSorted) this.ahead.sort((a, b) => compareKeys(b, a));
    this.isSorted = true;
  }
}
