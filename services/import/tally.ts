/** Adds up what became of a file's rows. */
import type { Tallies } from '../../domain/events/imports';
import { type Amount, type Decimal, type Unit, ZERO, decimal, formatAmount } from '../../domain/money';
import type { Earlier } from './recording';
import type { Settled } from './submit';
import type { RowRecord, RowResult, Tally } from './types';

const MAX_DISTINCT_AMOUNTS = 10_000;
const MAX_REFUSALS_LISTED = 100;

class Counter {
  private readonly counts = { rows: 0, seconds: 0, bytes: 0, messages: 0 };
  /** Few costs are distinct, and counting them is far quicker than adding each. */
  private readonly pending = new Map<Unit, Map<Amount, number>>();
  private readonly totals = new Map<Unit, Decimal>();

  add({ values, problem }: RowRecord, { cost, unit }: RowResult): void {
    const { counts } = this;
    counts.rows++;
    if (typeof values.seconds === 'number') counts.seconds += values.seconds;
    if (typeof values.bytes === 'number') counts.bytes += values.bytes;
    if (typeof values.messages === 'number') counts.messages += values.messages;
    else if (values.service === 'sms' && values.messages === undefined && values.quantity === undefined)
      counts.messages++;
    if (cost !== undefined && unit !== undefined) this.addAmount(unit, cost);
    else if (problem === undefined && values.amount !== undefined && /^[A-Z]{3}$/.test(String(values.currency)))
      this.addAmount(values.currency as Unit, values.amount as Amount);
  }

  private addAmount(unit: Unit, amount: Amount): void {
    let times = this.pending.get(unit);
    if (!times) this.pending.set(unit, (times = new Map<Amount, number>()));
    if (times.set(amount, (times.get(amount) ?? 0) + 1).size > MAX_DISTINCT_AMOUNTS) this.addPending();
  }

  private addPending(): void {
    for (const [unit, times] of this.pending) {
      for (const [amount, count] of times)
        this.totals.set(
          unit,
          decimal(amount)
            .times(count)
            .plus(this.totals.get(unit) ?? ZERO),
        );
    }
    this.pending.clear();
  }

  tally(): Tally {
    this.addPending();
    const amounts = [...this.totals]
      .sort(([a], [b]) => (a < b ? -1 : 1))
      .map(([unit, total]) => [unit, formatAmount(total, unit)] as const);
    return { ...this.counts, amounts: Object.fromEntries(amounts) };
  }
}

class Counters {
  private readonly of = {
    read: new Counter(),
    accepted: new Counter(),
    duplicate: new Counter(),
    refused: new Counter(),
  };

  add(record: RowRecord, result: RowResult): void {
    this.of.read.add(record, result);
    this.of[result.status].add(record, result);
  }

  tallies(): Tallies {
    const { read, accepted, duplicate, refused } = this.of;
    return { read: read.tally(), accepted: accepted.tally(), duplicate: duplicate.tally(), refused: refused.tally() };
  }
}

export class Outcomes {
  readonly refusedByCode: Record<string, number> = {};
  readonly refusals: RowResult[] = [];
  /** The first of each code, and how many rows had it. */
  readonly warnings = new Map<string, { row: number; message: string; count: number }>();
  readonly thisRun = new Counters();
  /** Counts as accepted what the import accepted in an earlier run too. */
  readonly inAll: Counters;

  constructor(private readonly earlier: Earlier) {
    this.inAll = earlier.size > 0 ? new Counters() : this.thisRun;
  }

  /** Gives the rows that were refused. */
  add(rows: Settled): Settled {
    for (const [record, result] of rows) {
      this.thisRun.add(record, result);
      if (this.inAll !== this.thisRun) this.inAll.add(record, this.asFirstAnswered(result));
      for (const { code, message } of result.warnings ?? []) {
        const first = this.warnings.get(code) ?? { row: result.row, message, count: 0 };
        this.warnings.set(code, { ...first, count: first.count + 1 });
      }
    }
    const refused = rows.filter(([, { status }]) => status === 'refused');
    for (const [, result] of refused) {
      this.refusedByCode[result.code as string] = (this.refusedByCode[result.code as string] ?? 0) + 1;
      if (this.refusals.length < MAX_REFUSALS_LISTED) this.refusals.push(result);
    }
    return refused;
  }

  private asFirstAnswered(result: RowResult): RowResult {
    const first = result.status === 'duplicate' ? this.earlier.get(result.id ?? '') : undefined;
    // A usage record that the file has twice was accepted once. A batch of PINs has many rows.
    if (first?.cost !== undefined) this.earlier.delete(result.id ?? '');
    return first ? { ...result, ...first, status: 'accepted' } : result;
  }
}
