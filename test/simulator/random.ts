import { createHash } from 'node:crypto';

/** Each draw is a hash of the seed and a counter, so it is the same on every machine. */
export class Random {
  private draws = 0;

  constructor(private readonly seed: string) {}

  /** From 0 up to, but not, `limit`. */
  below(limit: number) {
    return createHash('sha256').update(`${this.seed} ${this.draws++}`).digest().readUIntBE(0, 6) % limit;
  }

  chance(percent: number) {
    return this.below(100) < percent;
  }

  pick<T>(items: readonly T[]) {
    return items[this.below(items.length || 1)];
  }
}
