/** How records divide between an allowance and the invoice. Pure, so that an explanation can work it again. */
import { type Decimal, ZERO, decimal, roundCents } from '../../money';
import { type Rating, costOf } from '../../rating';

export interface Split {
  /** What the record takes of the allowance. */
  used: Decimal;
  /** What is invoiced for it. */
  billed: Decimal;
}

export function runOnCost({ billed, runOnRate, per, cost }: Rating): Decimal {
  return decimal(runOnRate === undefined ? cost : costOf(billed, runOnRate, per));
}

/** A record that does not fit uses up what is left, and is billed run-on cost × (1 − left ÷ inside cost). */
export function splitRecord(rating: Rating, left: Decimal): Split {
  const cost = decimal(rating.cost);
  if (cost.lte(left)) return { used: cost, billed: ZERO };
  if (left.isZero()) return { used: ZERO, billed: runOnCost(rating) };

  // The same formula with its one division last, so that an exact half cent is not lost to a recurring fraction.
  const { billed, rate, runOnRate = rate, per } = rating;
  const beyond = decimal(rate).times(billed).minus(left.times(per));
  return { used: left, billed: roundCents(beyond.times(runOnRate).div(decimal(rate).times(per))) };
}

/** Splits a segment's records in their order, against what is left of its allowance. */
export class Splitter {
  constructor(private left: Decimal) {}

  take(rating: Rating): Split {
    const split = splitRecord(rating, this.left);
    this.left = this.left.minus(split.used);
    return split;
  }
}
