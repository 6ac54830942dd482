/** Why an account has the figures that it has, as plain JSON. */
import type { Command } from '../../../../domain/commands/schemas';
import type { Cause } from '../../../../domain/events/account';
import type { Amount, Unit } from '../../../../domain/money';
import type { Outcome } from '../../../../domain/timeline/outcome';
import type { Cut, Draw, ExplainedRating } from '../../../../domain/timeline/telling';

export interface Change {
  balance: Amount;
  charged: Amount;
  uncovered: Amount;
}

/** What a command did to the account's other entries when it was accepted. */
export interface Effects {
  /** How many it withdrew, corrected or made due, and the events of the first few. */
  count: number;
  revisions: number[];
  /** With the command's own. */
  change: Change;
}

/** One event's word on the entry. */
export interface Decision {
  revision: number;
  type: string;
  recordedAt: string;
  by: string;
  cause: Cause | null;
  /** Null when the entry was withdrawn. */
  outcome: Outcome | null;
  /** The difference that this event made. */
  change: Change;
  /** When, by whom and why, and what that changed. */
  summary: string;
  /** The arithmetic of `outcome`. */
  sentences: string[];
}

export interface Explanation {
  account: string;
  kind: 'record' | 'command' | 'rule';
  /** The command's id, or the calendar rule's name. */
  id: string;
  at: string;
  title: string;
  /** The entry as a line of history. */
  heading: string;
  /** Of the balance and of a record's cost. Charges are in `currency`. */
  unit: Unit;
  currency: string;
  command: Command | null;
  sentBy: string;
  recordedAt: string;
  /** Reversed, replaced or moved away, or a rule that turned out not to be due. */
  withdrawn: boolean;
  /** From here on, as the entry now stands. `from` is null for a version that applies from all time. */
  plan: { plan: string; version: number; from: string | null } | null;
  rating: ExplainedRating | null;
  drawn: Draw[];
  outcome: Outcome | null;
  cut: Cut | null;
  /** For a reversal, a replacement or a backdated command. */
  effects: Effects | null;
  sentences: string[];
  /** The first decision, and then each correction. An amended record's begin with those of its lower amendments. */
  decisions: Decision[];
}
