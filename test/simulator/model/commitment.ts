import { type Command, DAY, addMonths, cents, codes, dayText, firstOfMonth, money } from './basics';
import { Prepaid } from './life';

const FEE = 4500;
const PINS = [500, 575, 1000, 5000, 10000];
const PLANS: Record<string, { months: number; minimum: number; pins: number[] }> = {
  'bgan-prepay-12m': { months: 12, minimum: 50000, pins: PINS },
  'bgan-prepay-4m': { months: 4, minimum: 20000, pins: [200, 230, ...PINS] },
};

export class Commitment extends Prepaid {
  private readonly terms = PLANS[this.plan];
  private balance = 0;
  private writtenOff = 0;
  private counted = 0;
  private zeroSince = 0;
  private periodEnd?: number;
  private graceThrough?: number;

  protected startDay() {
    const { today, terms } = this;
    if (this.periodEnd === today - 1) {
      this.takeShortfall(today - 1, today * DAY);
      this.periodEnd = addMonths(today, terms.months) - 1;
      if (this.is('active') && this.balance < terms.minimum)
        [this.status, this.graceThrough] = ['grace', addMonths(today, 1) - 1];
      // Only an adjustment can leave a lapsed account so much to roll over.
      if (this.is('lapsed') && this.balance >= terms.minimum) this.status = 'active';
    }
    if (this.is('grace') && today > this.graceThrough!) this.status = 'lapsed';
  }

  protected objectionsOfFamily({ type, pinAmount }: Command) {
    if (type === 'activate') return codes({ 'wrong-status': !this.is('idle') });
    if (type !== 'adjust-balance' && type !== 'top-up') return ['not-on-plan'];
    return codes({
      'wrong-status': !this.is('active', 'grace', 'lapsed'),
      'pin-not-allowed': type === 'top-up' && !this.terms.pins.includes(pinAmount),
    });
  }

  protected carryOut(command: Command, at: number) {
    const { today, terms } = this;
    if (command.type === 'activate') {
      const { initialBalance } = command;
      this.balance = initialBalance === undefined ? terms.minimum - FEE : cents(initialBalance);
      this.counted = initialBalance === undefined ? FEE : 0;
      this.charge('activation-fee', FEE);
      this.periodEnd = addMonths(firstOfMonth(today), terms.months + (this.isFirstOfMonth() ? 0 : 1)) - 1;
      [this.status, this.zeroSince] = ['active', at];
    } else if (command.type === 'top-up') {
      const monthAfterZero = addMonths(Math.floor(this.zeroSince / DAY), 1) * DAY + (this.zeroSince % DAY);
      const fee = this.is('lapsed') || (this.balance === 0 && at > monthAfterZero) ? FEE : 0;
      this.balance += command.pinAmount * 100 - fee;
      this.charge('reactivation-fee', fee);
      // The smallest PIN of each plan is its minimum.
      this.status = 'active';
    } else if (command.type === 'adjust-balance') {
      const amount = cents(command.amount);
      if (amount < 0) this.take(-amount, at);
      else this.balance += amount;
    } else if (command.type === 'deactivate' && this.periodEnd !== undefined) {
      this.takeShortfall(today, at);
      this.charge('forfeit', this.balance);
      this.writtenOff += this.take(this.balance, at);
      this.periodEnd = undefined;
    }
  }

  funds() {
    return this.balance;
  }

  protected spend(amount: number, at: number) {
    const paid = this.take(amount, at);
    this.charge('usage', paid);
    this.counted += paid;
    return paid;
  }

  inService() {
    return !this.suspended && this.is('active', 'grace');
  }

  figures() {
    return {
      balance: money(this.balance),
      uncovered: money(this.uncovered),
      writtenOff: money(this.writtenOff),
      periodEnd: dayText(this.periodEnd),
      minimumLeft: this.periodEnd === undefined ? null : money(this.minimumLeft()),
      graceThrough: this.is('grace') ? dayText(this.graceThrough) : null,
    };
  }

  private minimumLeft() {
    return Math.max(0, this.terms.minimum - this.counted);
  }

  private takeShortfall(day: number, at: number) {
    const taken = this.take(this.minimumLeft(), at);
    this.charge('shortfall', taken, day);
    this.writtenOff += taken;
    this.counted = 0;
  }

  private take(amount: number, at: number) {
    const taken = Math.min(amount, this.balance);
    this.balance -= taken;
    if (taken > 0 && this.balance === 0) this.zeroSince = at;
    return taken;
  }
}
