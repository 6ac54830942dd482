/** One account: its opening and whatever still stands on it, and what it has been sent. */
import type { Command } from './basics';
import type { Hold } from './holds';
import { type Entry, Replay, type Span, type Surroundings } from './replay';

/** How the ledger may answer a command. */
export interface Verdict {
  /** `accepted`, `duplicate` or refusal codes. Any one of them is right. */
  answers: string[];
  /** For `has-dependents`: their ids, in order. */
  dependents?: string[];
  /** The least and the most that may be granted. They differ only where the rules leave room. */
  grant?: [number, number];
  /** Carries it out. `given` is the hold that the ledger recorded with it. */
  accept?(given?: { granted: number; expiresAt: string }): void;
}

export const verdict = (objections: string[], accept: Verdict['accept']): Verdict =>
  objections.length > 0 ? { answers: objections } : { answers: ['accepted'], accept };

export class Account {
  /** An account whose opening has been reversed keeps its ids, its clock and its kind. */
  isOpen = true;
  entries: Entry[] = [];
  spans: Span[] = [];
  holds: Hold[] = [];
  /** The command that each used id stands for: of a record, its highest amendment. */
  readonly receipts = new Map<string, Command>();
  /** All the usage that it has had, standing or not. */
  readonly everUsed: Entry[] = [];
  /** The ids of records that it has had, and that are free again. */
  readonly forgotten = new Set<string>();
  /** The latest instant that commands and closes have shown it, and the latest of a request for a grant. */
  clock = -Infinity;
  lastRequestAt = -Infinity;
  private arrivals = 0;

  constructor(
    readonly name: string,
    public opening: Entry,
    readonly surroundings: Surroundings,
  ) {}

  nextOrder() {
    return ++this.arrivals;
  }

  standing(id: string) {
    return [this.opening, ...this.entries].find(({ command }) => command.id === id);
  }

  withdraw(id: string) {
    this.entries = this.entries.filter(({ command }) => command.id !== id);
  }

  replay(start: number, entries = this.entries, opening = this.opening) {
    return new Replay(opening.command, entries, this.surroundings, start);
  }

  has(sim: string, at: number) {
    return this.spans.some((span) => span.sim === sim && span.from <= at && at < span.to);
  }
}
