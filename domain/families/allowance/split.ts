/** How records divide between an allowance and the invoice. Pure, so that an explanation can work it again. */
import { type Decimal, ZERO, decimal, roundCents } from '../../money';
import { type Rating, costOf } from '../../rating';

export interface Split {
  /** What the record takes of the allowance. */
  used: Decimal;
  /** What is invoiced for it. */
  billed: Decimal;
  /** All that the allowance has paid of the record, or of its session. Absent while some allowance is left. */
  share?: Decimal;
}

/** For a session's increase, what its total costs less what the total before did. */
export function runOnCost({ billed, billedBefore = 0, runOnRate, per, cost, places }: Rating): Decimal {
  if (runOnRate === undefined) return decimal(cost);
  const whole = decimal(costOf(billedBefore + billed, runOnRate, per, places));
  return billedBefore === 0 ? whole : whole.minus(costOf(billedBefore, runOnRate, per, places));
}

/** What one record of this quantity is billed if the allowance pays `share`: run-on cost × (1 − share ÷ inside cost). */
export function billedBeyond(
  { rate, runOnRate = rate, per, places }: Rating,
  quantity: number,
  share: Decimal,
): Decimal {
  if (share.gte(costOf(quantity, rate, per, places))) return ZERO;
  if (share.isZero()) return decimal(costOf(quantity, runOnRate, per, places));
  // The one division comes last, so that an exact half cent is not lost to a recurring fraction.
  const beyond = decimal(rate).times(quantity).minus(share.times(per));
  // A share that is finer than the plan's places can lie between the exact cost and the rounded one.
  if (beyond.isNegative()) return ZERO;
  return roundCents(beyond.times(runOnRate).div(decimal(rate).times(per)), places);
}

/**
 * A record that does not fit uses up what is `left`. A session's increase is billed what one record of its total would
 * be, less what one of its total before would have been. `earlierShare` is the `share` of the session's report that
 * used the allowance up, if one did.
 */
export function splitRecord(rating: Rating, left: Decimal, earlierShare: Decimal = ZERO): Split {
  const { billed, billedBefore = 0, rate, per, places } = rating;
  const cost = decimal(rating.cost);
  if (cost.lt(left)) return { used: cost, billed: ZERO };
  const share = left.isZero() ? earlierShare : left.plus(costOf(billedBefore, rate, per, places));
  const whole = billedBeyond(rating, billedBefore + billed, share);
  return {
    used: left,
    billed: billedBefore === 0 ? whole : whole.minus(billedBeyond(rating, billedBefore, share)),
    share,
  };
}

/** A session keeps its rates, and they tell it from one of the same name on another service. */
export const sessionOf = ({ session, rate, per }: Rating): string | undefined =>
  session === undefined ? undefined : `${rate}:${per}:${session}`;

/** Splits a segment's records in their order, against what is left of its allowance. */
export class Splitter {
  /** `shareOf` gives the share of a session that used the allowance up before the first of these records. */
  constructor(
    private left: Decimal,
    private shareOf: (session: string) => Decimal = () => ZERO,
  ) {}

  take(rating: Rating): Split {
    const session = sessionOf(rating);
    const split = splitRecord(rating, this.left, session === undefined ? ZERO : this.shareOf(session));
    const { used, share } = split;
    if (share && !used.isZero()) this.shareOf = (other): Decimal => (other === session ? share : ZERO);
    this.left = this.left.minus(used);
    return split;
  }
}
