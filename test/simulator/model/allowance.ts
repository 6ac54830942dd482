import { type Command, addMonths, codes, dayText, daysInMonth, halfUp, lastOfMonth, money } from './basics';
import { Life } from './life';
import { type Use, costOf } from './tariffs';

export const ALLOWANCE_PLANS: Record<string, { subscription: number; allowance: number; term: number }> = {
  'bgan-geo': { subscription: 3500, allowance: 0, term: 1 },
  'bgan-12m': { subscription: 6300, allowance: 2800, term: 12 },
  'bgan-3m': { subscription: 9520, allowance: 9520, term: 3 },
  'bgan-6m': { subscription: 39200, allowance: 39200, term: 6 },
};

interface Segment {
  start: number;
  left: number;
  billed: number;
  records: Use[];
  /** The last session to find some allowance left, and the most of it that the allowance pays. */
  last?: { session: object; share: number };
}

export class Allowance extends Life {
  private segment?: Segment;
  private termEnd?: number;

  constructor(plan: string, today: number) {
    super(plan, today, 5133);
  }

  protected startDay() {
    if (!this.segment || !this.isFirstOfMonth()) return;
    this.endSegment(this.today - 1);
    this.startSegment();
  }

  protected objectionsOfFamily({ type, plan, initialBalance }: Command) {
    if (type === 'activate')
      return codes({ 'wrong-status': !this.is('idle'), 'not-on-plan': initialBalance !== undefined });
    if (type !== 'change-plan') return ['not-on-plan'];
    return codes({
      'wrong-status': this.is('deactivated') || plan === this.plan,
      'not-on-plan': !(plan in ALLOWANCE_PLANS),
    });
  }

  protected carryOut({ type, plan }: Command) {
    if (type === 'activate') {
      this.charge('activation-fee', 4200);
      this.status = 'active';
    } else if (type !== 'change-plan' && type !== 'deactivate') return;

    if (this.segment) {
      const { subscription } = ALLOWANCE_PLANS[this.plan];
      const last = type === 'deactivate' ? this.today : this.today - 1;
      const isUpgrade = type === 'change-plan' && ALLOWANCE_PLANS[plan].subscription > subscription;
      if (!isUpgrade)
        this.charge('termination-fee', halfUp([subscription, 12, Math.max(0, this.termEnd! - last)], 365));
      this.endSegment(last);
      this.termEnd = undefined;
    }
    this.plan = plan ?? this.plan;
    if (type === 'deactivate' || !this.is('active')) return;
    this.termEnd = addMonths(this.today, ALLOWANCE_PLANS[this.plan].term) - 1;
    this.startSegment();
  }

  use(use: Use) {
    if (!this.segment) return void (this.uncovered += use.cost);
    this.segment.records.push(use);
    this.bill(use);
  }

  figures() {
    return {
      allowanceLeft: this.segment ? money(this.segment.left) : null,
      uncovered: money(this.uncovered),
      termEnd: dayText(this.termEnd),
    };
  }

  private share(monthly: 'subscription' | 'allowance', start: number, last: number) {
    return halfUp([ALLOWANCE_PLANS[this.plan][monthly], last - start + 1], daysInMonth(start));
  }

  private startSegment() {
    const start = this.today;
    this.segment = { start, left: this.share('allowance', start, lastOfMonth(start)), billed: 0, records: [] };
  }

  /** Bills the segment's records anew, now that its length is known. */
  private endSegment(last: number) {
    const segment = this.segment!;
    this.charge('usage', -segment.billed, segment.start);
    segment.left = this.share('allowance', segment.start, last);
    segment.last = undefined;
    for (const use of segment.records) this.bill(use);
    this.charge('subscription', this.share('subscription', segment.start, last), segment.start);
    this.segment = undefined;
  }

  /** A step of a session is billed what one record of its total would be, less what one of its total before would. */
  private bill({ rated, session, billedBefore }: Use) {
    const segment = this.segment!;
    const { per, rate, inside } = rated;
    const insideCost = (billed: number) => costOf({ ...rated, billed }, inside);
    if (segment.left > 0) segment.last = { session, share: segment.left + insideCost(billedBefore) };
    const share = segment.last?.session === session ? segment.last.share : 0;
    // run-on cost × (1 − share ÷ inside cost), over one divisor.
    const beyond = (billed: number) =>
      insideCost(billed) <= share ? 0 : halfUp([rate, billed * inside - share * per], per * inside);
    const amount = beyond(rated.billed) - beyond(billedBefore);
    this.charge('usage', amount, segment.start);
    segment.billed += amount;
    segment.left = Math.max(0, segment.left - insideCost(rated.billed) + insideCost(billedBefore));
  }
}
