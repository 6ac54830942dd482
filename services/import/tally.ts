/** Adds up what became of a file's rows. */
import { type Amount, type Decimal, type Unit, ZERO, decimal, formatAmount } from '../../domain/money';
import type { RowRecord, RowResult, Tally } from './types';

const MAX_DISTINCT_AMOUNTS = 10_000;

export class Counter {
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
    if (!times) this.pending.set(unit, (times = new Map()));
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
      .map(([unit, total]) => [unit, formatAmount(total, unit)]);
    return { ...this.counts, amounts: Object.fromEntries(amounts) };
  }
}
