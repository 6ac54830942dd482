/** Why an account has the figures that it has, as plain JSON. */
import type { Command } from '../../../../domain/commands/schemas';
import type { Cause } from '../../../../domain/events/account';
import type { Amount, Unit } from '../../../../domain/money';
import type { Rating } from '../../../../domain/rating';
import type { Outcome } from '../../../../domain/timeline/outcome';

export interface ExplainedRating extends Rating {
  /** What the record says was used, in `measure`. */
  quantity: number;
  measure: 'seconds' | 'bytes' | 'messages';
  /** Null where the record is free, or was rated by a rate that this version no longer has. */
  step: number | null;
  minimum: number | null;
  /** billed × rate ÷ per, before rounding. One that does not end within 10 places is cut there, and ends in "…". */
  exact: string;
}

/** Something that paid for a record, or that a write-off or a fee was taken from. */
export interface Draw {
  from: 'balance' | 'lot' | 'allowance' | 'pool';
  amount: Amount;
  unit: Unit | 'bytes';
  /** Which lot, or which network of a pool. */
  name: string | null;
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
  change: { balance: Amount; charged: Amount; uncovered: Amount };
  /** When, by whom and why, and what that changed. */
  summary: string;
  /** The arithmetic of `outcome`. */
  sentences: string[];
}

/** A record's share of the allowance and of the invoice, before and after its segment was cut short. */
export interface Resplit {
  id: string;
  at: string;
  was: { used: Amount; billed: Amount };
  now: { used: Amount; billed: Amount };
}

export interface SegmentCut {
  /** The command that cut the segment short. The difference is charged on its event. */
  id: string;
  at: string;
  allowance: Amount;
  /** The records whose figures changed: all of them for the command, and at most the one for a record. */
  records: Resplit[];
}

export interface Explanation {
  account: string;
  kind: 'record' | 'command' | 'rule';
  /** The command's id, or the calendar rule's name. */
  id: string;
  at: string;
  title: string;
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
  cut: SegmentCut | null;
  sentences: string[];
  /** The first decision, and then each correction. */
  decisions: Decision[];
}
