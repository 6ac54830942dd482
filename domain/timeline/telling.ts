/** What a family tells people: its words, and how it explains an outcome, quotes a record and is tried on an account. */
import type { Instant } from '../calendar';
import type { Command } from '../commands/schemas';
import type { Service } from '../commands/usage';
import type { Amount, Unit } from '../money';
import type { Plan } from '../plans/schema';
import type { Rating } from '../rating';
import type { Outcome } from './outcome';

export interface FamilyWords {
  /** What an account pays with: "Dated lots of units". */
  paysWith: string;
  /** What `deactivate` costs. */
  deactivation: string;
  /** Each calendar rule, as a line of history: "Period ended". */
  rules: Record<string, string>;
  /** The facts that an explanation mentions when they change, each as the words before its value. */
  facts?: Record<string, string>;
  /** Where each of a price's two rates applies. Without it, a plan may give only one rate for a price. */
  twoRates?: { inside: string; runOn: string };
}

export interface ExplainedRating extends Rating {
  service: Service;
  /** What the record says was used, in `measure`. For a session's report, the total so far. */
  quantity: number;
  measure: 'seconds' | 'bytes' | 'messages';
  /** Null where the record is free, or was rated by a rate that this version no longer has. */
  step: number | null;
  minimum: number | null;
  /** billed × rate ÷ per, before rounding; for a session, of its total. One that does not end within 10 places is cut there, and ends in "…". */
  exact: string;
}

/** Something that paid for a record, or that a write-off or a fee was taken from. */
export interface Draw {
  /** The balance, or the family's word for what else it has. */
  from: string;
  amount: Amount;
  unit: Unit;
  /** Which one, where there are several. */
  name: string | null;
}

/** An outcome that is to be explained. */
export interface Explained {
  outcome: Outcome;
  /** Of the balance and of a record's cost. Charges are in `currency`. */
  unit: Unit;
  currency: string;
  /** The outcomes of the commands and rules that stood beside it, in order. Empty unless the family `readsSteps`. */
  steps: readonly Outcome[];
}

/** An entry of the timeline that has a command's id. */
export interface NamedOutcome {
  id: string;
  at: Instant;
  outcome: Outcome;
}

/** A record's share of what its plan includes and of the invoice, before and after a command rated it again. */
export interface Resplit {
  id: string;
  at: string;
  was: { used: Amount; billed: Amount };
  now: { used: Amount; billed: Amount };
}

/** A command that rated earlier records again, and is charged the difference. A family may add figures of its own. */
export interface Cut {
  id: string;
  at: string;
  /** The records whose figures changed: all of them for the command, and at most the one for a record. */
  records: Resplit[];
}

export interface Explaining {
  /** The figures that the family noted in `working`, in sentences. */
  working(explained: Explained): string[];
  /** How a record's billed quantity becomes money, where `priceSentences` does not say it all. */
  price?(rating: ExplainedRating, explained: Explained): string[];
  /** What the outcome took, and from where, each with a sentence unless the balance's own says enough. */
  draws(explained: Explained): (Draw & { sentence?: string })[];
  readsSteps?: true;
  /** For a family whose commands rate earlier records again. */
  cuts?: {
    /** If this outcome ends a run of records, when that run began. */
    since(outcome: Outcome): Instant | undefined;
    /** What `end` did to the records of its run, or to the one with the id `only`. Undefined if nothing. */
    explain(
      end: NamedOutcome,
      records: readonly NamedOutcome[],
      about: { currency: string; only?: string },
    ): { cut: Cut; sentences: string[] } | undefined;
  };
}

export type QuoteRow = [label: string, arithmetic: string];

export interface Quoting<P extends Plan = Plan> {
  /** Set where a quote may be told how much is left of something: that thing's name. */
  left?: string;
  /** The quote's own figures, and its rows after the quantity. `rate` is the usual row that states the rate. */
  price(
    plan: P,
    rating: Rating,
    given: { rate: QuoteRow; left?: Amount },
  ): { figures: Record<string, Amount>; rows: QuoteRow[] };
}

/** How `reprice` lives an account's life again on one of the family's plans. */
export interface Repricing {
  /** What stands in for one of the account's own commands that moves it to another plan. Otherwise it is left out. */
  insteadOfMove?(command: Command): Command | undefined;
  /**
   * The fields with which an account of another family or currency is activated. Absent where it cannot be told what
   * that account would have bought, and then the two costs are not compared.
   */
  activation?: { initialBalance?: Amount };
  /** What is supposed of such an account, as a sentence. */
  supposing: string;
}
