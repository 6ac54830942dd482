import { type Day, type Instant, type Month, dayOf } from '../calendar';
import { type Amount, type Decimal, MAX_PLACES, amountOf, decimal, lesser, negated } from '../money';
import type { Catalog } from '../plans/catalog';
import type { Plan } from '../plans/schema';
import type { Rating } from '../rating';
import { invariant } from '../refusal';
import type { BalanceCause, Charge, ChargeKind, Json, Outcome } from './outcome';
import { type FactValues, type Facts, type State, isWriteOff } from './state';

/** An account at one instant of its timeline, to be read but not changed. */
export class Moment<P extends Plan = Plan, F extends Facts = Facts> {
  constructor(
    readonly state: State<F>,
    readonly at: Instant,
    protected readonly catalog: Catalog,
  ) {}

  get facts(): Readonly<F> {
    return this.state.facts;
  }

  get day(): Day {
    return dayOf(this.at, this.state.zone);
  }

  get month(): Month {
    return this.day.slice(0, 7);
  }

  /** The terms in force now, of the plan that the account is on. */
  get plan(): P {
    return this.termsOf(this.facts.plan);
  }

  /** The terms of any plan of this family, now or at another instant. */
  termsOf(plan: string, at: Instant = this.at): P {
    return this.catalog.inForce(plan, at).terms as P;
  }

  /**
   * Something that an accepted command names, such as a voucher or a pack: from the terms in force, or else from the
   * newest version by now that has it. A version published afterwards may have dropped it, and what was accepted stays so.
   */
  named<T>(pick: (terms: P) => T | undefined): T {
    const older = (): P[] => this.catalog.termsBy(this.facts.plan, this.at) as P[];
    const found =
      pick(this.plan) ??
      older()
        .map(pick)
        .find((value) => value !== undefined);
    invariant(found !== undefined, `no version of plan "${this.facts.plan}" has what an accepted command names`);
    return found;
  }
}

function plus(before: Amount | undefined, change: Decimal): Amount {
  return amountOf(before === undefined ? change : change.plus(decimal(before)));
}

/** One command or calendar rule at work. Each change takes effect on the state at once, and is noted in the outcome. */
export class Step<P extends Plan = Plan, F extends Facts = Facts> extends Moment<P, F> {
  readonly outcome: Outcome;

  constructor(state: State<F>, at: Instant, catalog: Catalog, rating?: Rating) {
    super(state, at, catalog);
    const { plan, distributor } = state.facts;
    this.outcome = { plan, version: catalog.inForce(plan, at).version, rating };
    if (distributor !== undefined) this.outcome.distributor = distributor;
  }

  /** Undefined removes the fact. */
  set<K extends keyof F & string>(name: K, value: F[K] | undefined): void {
    const current = (this.facts as unknown as FactValues)[name] ?? null;
    const after = (value ?? null) as Json;
    if (current === after || JSON.stringify(current) === JSON.stringify(after)) return;
    const facts = (this.outcome.facts ??= {});
    const earlier = facts[name];
    facts[name] = [earlier ? earlier[0] : current, after];
    this.state.setFact(name, after);
  }

  count(counter: string, change: Decimal): void {
    if (change.isZero()) return;
    const counters = (this.outcome.counters ??= {});
    counters[counter] = plus(counters[counter], change);
    this.state.add(counter, change);
  }

  credit(cause: 'deposit' | 'adjustment', amount: Decimal): void {
    this.move(cause, amount);
  }

  /** Takes as much of `wanted` as the balance holds, and returns that. No balance goes below zero. */
  debit(cause: Exclude<BalanceCause, 'deposit'>, wanted: Decimal): Decimal {
    const taken = lesser(wanted, this.state.balance);
    this.move(cause, negated(taken));
    if (isWriteOff(cause)) this.state.add('writtenOff', taken);
    return taken;
  }

  leaveUncovered(amount: Decimal): void {
    if (amount.isZero()) return;
    this.outcome.uncovered = plus(this.outcome.uncovered, amount);
    this.state.add('uncovered', amount);
  }

  /** Invoices the distributor, for this month unless another is given, under the tax treatment of the terms in force. */
  charge(
    kind: ChargeKind,
    amount: Decimal,
    { month = this.month, paid }: Partial<Pick<Charge, 'month' | 'paid'>> = {},
  ): void {
    if (amount.isZero()) return;
    invariant(amount.decimalPlaces() <= MAX_PLACES, 'a charge is rounded');
    const { vatIncluded, payableIn } = this.plan;
    (this.outcome.charges ??= []).push({ kind, month, amount: amountOf(amount), vatIncluded, payableIn, paid });
  }

  /** Notes figures behind the amounts. Leave out running totals: every late record would then correct this outcome. */
  showWorking(figures: Record<string, Json | undefined>): void {
    this.outcome.working = { ...this.outcome.working, ...figures };
  }

  private move(cause: BalanceCause, change: Decimal): void {
    if (change.isZero()) return;
    const balance = (this.outcome.balance ??= {});
    balance[cause] = plus(balance[cause], change);
    this.state.add('balance', change);
  }
}
