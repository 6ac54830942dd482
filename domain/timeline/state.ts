/** An account's state: facts, which are replaced, and counters, which are added to. It is the sum of its outcomes. */
import { type Amount, Decimal, ZERO, decimal, negated } from '../money';
import { type Json, type Outcome, WRITE_OFF_CAUSES } from './outcome';

export const STATUSES = ['idle', 'active', 'grace', 'lapsed', 'suspended', 'deactivated'] as const;
export type Status = (typeof STATUSES)[number];

/** The facts that every account has. A family adds its own; each value is JSON, and is never changed in place. */
export interface Facts {
  plan: string;
  /** Suspension lies over the status, since every calendar rule runs on beneath it. */
  status: Exclude<Status, 'suspended'>;
  suspended?: true;
  /** When a requested activation should have been done. */
  activationDueAt?: string;
}

export type FactValues = Record<string, Json | undefined>;

export interface StoredState {
  facts: Facts;
  counters: Record<string, Amount>;
}

export class State<F extends Facts = Facts> {
  /** Counters at zero are absent, so that equal states look equal. */
  private readonly counters = new Map<string, Decimal>();
  /** Rises when a fact changes or a counter comes or goes: only then can another calendar rule fall due. */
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
    for (const cause in balance) {
      const change = signed(balance[cause as keyof typeof balance] as Amount);
      this.add('balance', change);
      if (isWriteOff(cause)) this.add('writtenOff', change.neg());
    }
    if (uncovered !== undefined) this.add('uncovered', signed(uncovered));
    for (const name in counters) this.add(name, signed(counters[name] as Amount));
  }

  apply(outcome: Outcome): void {
    this.addAmounts(outcome, 1);
    for (const name in outcome.facts) this.setFact(name, outcome.facts[name]?.[1]);
  }

  undo(outcome: Outcome): void {
    this.addAmounts(outcome, -1);
    for (const name in outcome.facts) this.setFact(name, outcome.facts[name]?.[0]);
  }
}

export function isWriteOff(cause: string): boolean {
  return (WRITE_OFF_CAUSES as readonly string[]).includes(cause);
}
