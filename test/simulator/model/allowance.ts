import { type Command, addMonths, dayText, daysInMonth, halfUp, lastOfMonth, money } from './basics';
import { Life } from './life';
import { type Rated, costOf, rate } from './tariffs';

export const ALLOWANCE_PLANS: Record<string, { subscription: number; allowance: number; term: number }> = {
  'bgan-geo': { subscription: 3500, allowance: 0, term: 1 },
  'bgan-12m': { subscription: 6300, allowance: 2800, term: 12 },
  'bgan-3m': { subscription: 9520, allowance: 9520, term: 3 },
  'bgan-6m': { subscription: 39200, allowance: 39200, term: 6 },
};

export class Allowance extends Life {
  private segment?: { start: number; left: number; billed: number; records: Rated[] };
  private termEnd?: number;

  constructor(plan: string, today: number) {
    super(plan, today, 5133);
  }

  protected startDay() {
    if (!this.segment || !this.isFirstOfMonth()) return;
    this.endSegment(this.today - 1);
    this.startSegment();
  }

  protected permits({ type, plan, initialBalance }: Command) {
    if (type === 'activate') return this.is('idle') && initialBalance === undefined;
    return type === 'change-plan' && !this.is('deactivated') && plan !== this.plan && plan in ALLOWANCE_PLANS;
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

  use(usage: Command) {
    const rated = rate(this.plan, usage)!;
    if (!this.segment) return void (this.uncovered += costOf(rated, rated.rate));
    this.segment.records.push(rated);
    this.bill(rated);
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
    for (const rated of segment.records) this.bill(rated);
    this.charge('subscription', this.share('subscription', segment.start, last), segment.start);
    this.segment = undefined;
  }

  private bill(rated: Rated) {
    const segment = this.segment!;
    const { billed, per, rate, inside } = rated;
    if (costOf(rated, inside) <= segment.left) return void (segment.left -= costOf(rated, inside));
    // run-on cost × (1 − left ÷ inside cost), over one divisor.
    const amount = halfUp([rate, billed * inside - segment.left * per], per * inside);
    this.charge('usage', amount, segment.start);
    segment.billed += amount;
    segment.left = 0;
  }
}
