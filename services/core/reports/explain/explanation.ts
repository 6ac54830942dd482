/** Why an account has the figures that it has, as plain JSON. */
import type { Command } from '../../../../domain/commands/schemas';
import type { Cause } from '../../../../domain/events/account';
import type { Amount, Unit } from '../../../../domain/money';
import type { Outcome } from '../../../../domain/timeline/outcome';
import type { Cut, Draw, ExplainedRating } from '../../../../domain/timeline/telling';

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
  change: { balance: Amount; charged: Amount; uncovered: Amount };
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
  /** Reversed, or a rule that turned out not to be due. */
  withdrawn: boolean;
  /** From here on, as the entry now stands. `from` is null for a version that applies from all time. */
  plan: { plan: string; version: number; from: string | null } | null;
  rating: ExplainedRating | null;
  drawn: Draw[];
  outcome: Outcome | null;
  cut: Cut | null;
  sentences: string[];
  /** The first decision, and then each correction. */
  decisions: Decision[];
}
