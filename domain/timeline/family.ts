/**
 * The contract between the timeline and a plan family. The timeline orders commands, fires calendar rules and corrects
 * what a late command changes. A family says only how its state answers a command and which rules are due.
 */
import type { z } from 'zod';
import type { Instant } from '../calendar';
import type { Command, CommandType } from '../commands/schemas';
import type { Usage } from '../commands/usage';
import type { Billing } from '../invoices/items';
import type { Amount, Decimal, Unit } from '../money';
import type { Plan } from '../plans/schema';
import type { TariffSection } from '../plans/wording';
import type { Rating } from '../rating';
import type { Refusal, Warning } from '../refusal';
import type { Json, Outcome } from './outcome';
import type { Resolved } from './resolved';
import type { Facts, State } from './state';
import type { Moment, Step } from './step';
import type { AccountSummary, Summarised } from './summary';
import type { Explaining, FamilyWords, Quoting, Repricing } from './telling';

export type { Resolved };

/** A calendar rule that is to fire. Its name is its event's type. Rules due at one instant fire in order of name. */
export interface Due {
  rule: string;
  at: Instant;
}

/** A usage record that comes before the command at work, with the outcome that it has. */
export interface EarlierUsage {
  at: Instant;
  command: Usage;
  outcome: Outcome;
}

/** What an account is heading for if nothing more is sent to it. */
export interface Forecast {
  kind: 'write-off' | 'units-expiry' | 'validity-end' | 'grace-end' | 'excess' | 'activation-due';
  at: Instant;
  amount?: Amount;
  /** What the amount will be if usage keeps its pace, where that can be told. */
  projected?: Amount;
  unit?: Unit;
  /** Tells apart several of one kind: a lot, a network. */
  subject?: string;
}

export interface Family<P extends Plan = Plan, F extends Facts = Facts> {
  name: string;
  planSchema: z.ZodType<P>;
  /** The unit of the balance and of a record's cost. */
  unit: 'currency' | 'units';

  /**
   * The commands that it has, beside usage, SIMs, reversal, reservations, `close-period`, `suspend` and `resume`, which
   * every family has and never sees. Any other is refused as `not-on-plan`.
   */
  commands: readonly CommandType[];

  /** Set when `activate` may give an `initialBalance`. */
  takesInitialBalance?: true;

  /** Refuses `open-account`, for a number that the plan cannot have, say. */
  judgeOpening?(plan: P, command: Command<'open-account'>): Refusal | undefined;

  /**
   * Refuses one of its commands, on the account as it stands at the command's instant. This runs once, on arrival. The
   * timeline has already checked that a `plan` named by the command exists and is of this family, currency and zone.
   */
  judge(moment: Moment<P, F>, command: Command, resolved: Resolved): Refusal | undefined;

  /**
   * Carries out an accepted command. This runs again whenever something earlier changes, so it may never refuse, and
   * must cope with a state in which `judge` would have. `earlier` is empty unless the command is among `recalls`.
   */
  decide(step: Step<P, F>, command: Command, resolved: Resolved, earlier: readonly EarlierUsage[]): void;

  /** What the sender should know of one of its commands. `moment` is just after it was decided. Nothing is recorded. */
  warn?(moment: Moment<P, F>, command: Command, outcome: Outcome): Warning[];

  /** Pays for a rated record from whatever can pay, whatever the status, and leaves the rest uncovered. */
  pay(step: Step<P, F>, usage: Usage, rating: Rating): void;

  /**
   * The calendar rules that are waiting, each later than whatever put it there. It may depend on the facts and on which
   * counters are not zero, but not on a counter's size.
   */
  due(state: State<F>): Due[];

  /** Carries out a rule that `due` named, which must then be due no longer. */
  fire(step: Step<P, F>, rule: string): void;

  /**
   * Set when usage commutes: a record's outcome depends on no counter and changes no fact, and no command or rule dated
   * before a record reads what it counts. A late record then reworks only the commands and rules after it.
   */
  usageCommutes?: boolean;

  /**
   * Set when a record's outcome depends on the state only through what pays for it: the balance, a lot, the allowance or
   * nothing. A late record that is paid just as all after it were then changes none of them, and they are not read.
   */
  paysSteadily?: true;

  /** Commands whose outcome depends on the usage before them, and the earliest instant that one at `at` looks back to. */
  recalls?: { commands: readonly CommandType[]; since(at: Instant, zone: string): Instant };

  /** What a reservation may draw on, in the family's unit. Undefined where usage is invoiced and has no limit. */
  spendable(state: State<F>): Decimal | undefined;

  /**
   * The monthly spending cap less what the month's usage would be billed if these were used too: negative when over.
   * Undefined for an account that has no cap.
   */
  capLeft?(moment: Moment<P, F>, ratings: readonly Rating[]): Decimal | undefined;

  /** Whether the status allows service. Suspension is the timeline's to check. */
  inService(state: State<F>): boolean;

  /** The family's own terms of a plan, in words. The rates and whatever else every plan has are described for it. */
  describe(plan: P): TariffSection[];

  /**
   * The family's fields of an account, as of `at`, when `sims` SIMs are attached. It reads no plan: folding events needs
   * no catalog.
   */
  view(state: State<F>, at: Instant, currency: string, sims?: number): Record<string, Json | undefined>;

  /** The schema of what `view` gives, for the API's description. */
  viewFields: z.ZodRawShape;

  /** An account's view in words, for the dashboard. */
  summarise(view: Summarised): AccountSummary;

  /** From the state alone, like `view`. `clock` is the latest instant that the account has seen. */
  forecast(state: State<F>, clock: Instant, currency: string): Forecast[];

  /** A top-up now costs a reactivation fee if the balance has been at zero since before the instant that this gives. */
  reactivatesIfEmptyBefore?(plan: P, now: Instant): Instant;

  /** What does not add up in a recorded outcome, if anything. `verify` asks this of every one. */
  checkSums(outcome: Outcome, command?: Command, resolved?: Resolved): string | undefined;

  words: FamilyWords;
  explain: Explaining;
  /** Absent where a record costs its billed quantity at its rate, and no more need be said. */
  quoting?: Quoting<P>;
  repricing: Repricing;
  /** Absent where each kind of charge is one item of an invoice, and the balance is kept in no lots. */
  billing?: Billing;
}
