/** An account's state: facts, which are replaced, and counters, which are added to. It is the sum of its outcomes. */
import type { Service } from '../commands/usage';
import { type Amount, Decimal, ZERO, decimal, negated } from '../money';
import { type Json, type Outcome, WRITE_OFF_CAUSES } from './outcome';
import type { LaterGrants } from './resolved';

export const STATUSES = ['idle', 'active', 'grace', 'lapsed', 'suspended', 'deactivated'] as const;
export type Status = (typeof STATUSES)[number];

export type Debt = { usage: string; service: Service; cost: Amount; paid: Amount; grants: LaterGrants['later'] };

/** The facts that every account has. A family adds its own; each value is JSON, and is never changed in place. */
export interface Facts {
  plan: string;
  /** Suspension lies over the status, since every calendar rule runs on beneath it. */
  status: Exclude<Status, 'suspended'>;
  suspended?: true;
  /** Whose it is, once that is not the distributor of its first opening. */
  distributor?: string;
  /** When a requested activation should have been done. */
  activationDueAt?: string;
  /** What reserved records could not pay at their start, until their last grants have passed. */
  debts?: Debt[];
  /** The most bytes that a SIM is granted in a month. */
  [sim: `cap:${string}`]: number | undefined;
}

export type FactValues = Record<string, Json | undefined>;

export interface StoredState {
  facts: Facts;
  counters: Record<string, Amount>;
}

const MAX_UNSUMMED = 128;

export class State<F extends Facts = Facts> {
  /** Counters at zero are absent, so that equal states look equal. */
  private readonly sums = new Map<string, Decimal>();
  /**
   * Changes that are not in `sums` yet, as a name and an amount in turn. A fold seldom reads what it adds, and a sum that
   * is replaced at every event, on thousands of accounts, lives just long enough to be dear to the garbage collector.
   */
  private unsummed: (string | Decimal)[] | undefined;
  /** Rises when a fact changes or a counter may have come or gone: only then can another calendar rule fall due. */
  shape = 0;
  /** The next calendar rule, as worked out at some shape. */
  lastDue: { shape: number; rule: string; at: number } | undefined;

  constructor(
    readonly facts: Readonly<F>,
    /** The time zone of the account's days and months. */
    readonly zone: string,
  ) {}

  static restore({ facts, counters }: StoredState, zone: string): State {
    const state = new State({ ...facts }, zone);
    for (const name in counters) state.add(name, new Decimal(counters[name] as Amount));
    return state;
  }

  store(): StoredState {
    const byName = ([a]: [string, unknown], [b]: [string, unknown]): number => (a < b ? -1 : 1);
    return {
      facts: Object.fromEntries(Object.entries(this.facts).sort(byName)) as unknown as Facts,
      counters: Object.fromEntries([...this.counters].sort(byName).map(([name, value]) => [name, value.toFixed()])),
    };
  }

  get status(): Status {
    return this.facts.suspended && this.facts.status !== 'deactivated' ? 'suspended' : this.facts.status;
  }

  get balance(): Decimal {
    return this.counter('balance');
  }

  get uncovered(): Decimal {
    return this.counter('uncovered');
  }

  get writtenOff(): Decimal {
    return this.counter('writtenOff');
  }

  counter(name: string): Decimal {
    return this.counters.get(name) ?? ZERO;
  }

  /** The counters that are not zero, in no fixed order. */
  counterNames(): Iterable<string> {
    return this.counters.keys();
  }

  add(name: string, change: Decimal): void {
    const before = this.counters.get(name);
    const after = before === undefined ? change : before.plus(change);
    if (after.isZero()) this.counters.delete(name);
    else this.counters.set(name, after);
    if (before === undefined || after.isZero()) this.shape++;
  }

  setFact(name: string, value: Json | undefined): void {
    const facts = this.facts as unknown as FactValues;
    if (value === null || value === undefined) delete facts[name];
    else facts[name] = value;
    this.shape++;
  }

  replaceFacts(facts: Facts): void {
    for (const name in { ...this.facts, ...facts }) this.setFact(name, (facts as unknown as FactValues)[name]);
  }

  /** Adds an outcome's amounts, or with -1 takes them away. The order does not matter. */
  addAmounts({ balance, uncovered, counters }: Outcome, sign: 1 | -1): void {
    const signed = (amount: Amount): Decimal => (sign === 1 ? decimal(amount) : negated(decimal(amount)));
    const unsummed = (this.unsummed ??= []);
    for (const cause in balance) {
      const change = signed(balance[cause as keyof typeof balance] as Amount);
      unsummed.push('balance', change);
      if (isWriteOff(cause)) unsummed.push('writtenOff', negated(change));
    }
    if (uncovered !== undefined) unsummed.push('uncovered', signed(uncovered));
    for (const name in counters) unsummed.push(name, signed(counters[name] as Amount));
    if (unsummed.length >= MAX_UNSUMMED) this.sumUp();
    this.shape++;
  }

  apply(outcome: Outcome): void {
    this.addAmounts(outcome, 1);
    for (const name in outcome.facts) this.setFact(name, outcome.facts[name]?.[1]);
  }

  undo(outcome: Outcome): void {
    this.addAmounts(outcome, -1);
    for (const name in outcome.facts) this.setFact(name, outcome.facts[name]?.[0]);
  }

  private get counters(): Map<string, Decimal> {
    if (this.unsummed) this.sumUp();
    return this.sums;
  }

  private sumUp(): void {
    const { unsummed = [] } = this;
    this.unsummed = undefined;
    for (let index = 0; index < unsummed.length; index += 2)
      this.add(unsummed[index] as string, unsummed[index + 1] as Decimal);
  }
}

export function isWriteOff(cause: string): boolean {
  return (WRITE_OFF_CAUSES as readonly string[]).includes(cause);
}
