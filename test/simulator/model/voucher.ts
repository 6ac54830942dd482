import { type Command, addMonths, cents, codes, dayText, money, sum } from './basics';
import { Prepaid } from './life';

type Kind = { units?: number; months?: number; days?: number; years?: number; price?: number };

const [M250, M600] = [
  { units: 250 * 60, months: 6 },
  { units: 600 * 60, months: 12 },
];
const M5000 = { units: 5000 * 60, months: 24, years: 4 };

export const VOUCHERS: Record<string, Record<string, Kind>> = {
  'iridium-global': {
    'iridium-30d': { days: 30, price: 310000 },
    'iridium-50': { units: 50 * 60 },
    'iridium-150': { units: 150 * 60, days: 60 },
    'iridium-250': M250,
    'iridium-600': M600,
    'iridium-5000': M5000,
  },
  'iridium-russia': { 'iridium-russia-250': M250, 'iridium-russia-600': M600, 'iridium-russia-5000': M5000 },
  'bgan-units': {
    'bgan-0': { days: 30, price: 4410 },
    'bgan-50': { units: 50, days: 90, price: 13230 },
    'bgan-500': { units: 500, days: 180, price: 41013 },
    'bgan-1000': { units: 1000, days: 365, price: 81585 },
    'bgan-2500': { units: 2500, days: 365, price: 198450 },
    'bgan-5000': { units: 5000, days: 365, price: 396900 },
  },
};

const MAX_BALANCE = 999_999_00;

/** One for each voucher of the load. Undefined where the plan does not take it. */
const vouchersOf = (plan: string, command: Command): (Required<Kind> | undefined)[] =>
  command.vouchers.flatMap(({ voucher, count = 1, price }: any) => {
    const kind = VOUCHERS[plan][voucher];
    const full = { units: 0, months: 0, days: 0, years: 3, ...kind, ...(price && { price: cents(price) }) };
    return Array(count).fill(kind && full);
  });

export class Voucher extends Prepaid {
  private readonly isIridium = this.plan.startsWith('iridium');
  private lots: { left: number; expires: number }[] = [];
  private writtenOff = 0;
  private validThrough = 0;
  private graceThrough?: number;
  private isRestorable = false;

  constructor(plan: string, today: number) {
    super(plan, today, plan === 'bgan-units' ? 5220 : undefined);
  }

  protected startDay() {
    const { today } = this;
    if (this.lots.some((lot) => lot.expires === today)) this.writeOff((lot) => lot.expires === today);
    if (this.is('active') && today > this.validThrough) {
      this.writeOff();
      this.startGrace(this.validThrough);
    }
    if (this.is('grace') && today > (this.graceThrough ?? Infinity)) {
      this.end();
      this.isRestorable = true;
    }
  }

  protected objectionsOfFamily(command: Command) {
    const { type, plan } = command;
    if (type === 'activate')
      return codes({ 'wrong-status': !this.is('idle'), 'not-on-plan': command.initialBalance !== undefined });
    if (type === 'restore-number') return codes({ 'wrong-status': !this.isRestorable, 'not-on-plan': !this.isIridium });
    if (type === 'adjust-balance') {
      const isTooMuch = this.isIridium && cents(command.amount) > Math.max(0, MAX_BALANCE - this.funds());
      return codes({ 'wrong-status': !this.is('active'), 'balance-limit': isTooMuch });
    }
    const status = codes({ 'wrong-status': this.is('deactivated') });
    if (type === 'load-voucher') return [...status, ...this.objectionsToLoad(this.plan, command, !this.is('active'))];
    if (type !== 'convert-account') return ['not-on-plan'];
    const isOtherPlan = this.isIridium && plan !== this.plan && plan.startsWith('iridium');
    return [...status, ...(isOtherPlan ? this.objectionsToLoad(plan, command, true) : ['not-on-plan'])];
  }

  protected carryOut(command: Command) {
    const { type } = command;
    if (type === 'deactivate' || type === 'convert-account') this.writeOff();
    if (type === 'convert-account') [this.plan, this.status] = [command.plan, 'idle'];
    if (type === 'convert-account' || type === 'load-voucher') this.load(command);
    if (type === 'activate' || type === 'restore-number') this.startGrace(this.today);
    if (type === 'restore-number') this.charge('restoration-fee', cents(command.fee));
    if (type === 'restore-number') this.isRestorable = false;
    if (type !== 'adjust-balance') return;
    const amount = cents(command.amount);
    if (amount < 0) this.spend(-amount);
    else this.addLot(amount, 3);
  }

  funds() {
    return sum(this.lots.map(({ left }) => left));
  }

  figures() {
    return {
      balance: money(this.funds()),
      uncovered: money(this.uncovered),
      writtenOff: money(this.writtenOff),
      validThrough: this.is('active') ? dayText(this.validThrough) : null,
      graceThrough: this.is('grace') ? dayText(this.graceThrough) : null,
    };
  }

  private objectionsToLoad(plan: string, command: Command, isAfresh: boolean) {
    const load = vouchersOf(plan, command);
    const known = load.filter((voucher) => voucher !== undefined);
    const units = sum(known.map((voucher) => voucher.units)) * 100;
    const hasBoth = units > 0 && known.some(({ months, days }) => months + days > 0);
    return codes({
      'voucher-not-allowed': known.length < load.length,
      'price-required': known.some(({ price }) => price === undefined),
      'payment-required': !this.isIridium && command.paymentRef === undefined,
      'invalid-first-load': this.isIridium && isAfresh && !hasBoth,
      'too-many-vouchers': this.isIridium && load.length > 99,
      'balance-limit': this.isIridium && units + (isAfresh ? 0 : this.funds()) > MAX_BALANCE,
    });
  }

  private load(command: Command) {
    const { today } = this;
    const load = vouchersOf(this.plan, command) as Required<Kind>[];
    const total = (field: keyof Kind, vouchers = load) => sum(vouchers.map((voucher) => voucher[field]));
    const from = this.is('active') ? this.validThrough : today;
    const [packs, timeOnly] = [load.filter(({ units }) => units > 0), load.filter(({ units }) => units === 0)];
    this.validThrough = this.isIridium
      ? Math.min(addMonths(from, total('months')) + total('days'), addMonths(today, 24))
      : Math.max(from, ...packs.map(({ days }) => today + days)) + total('days', timeOnly);
    for (const { units, years } of packs) this.addLot(units * 100, years);
    this.charge('voucher', total('price'));
    this.status = 'active';
  }

  private addLot(left: number, years: number) {
    this.lots.push({ left, expires: this.isIridium ? addMonths(this.today, 12 * years) : Infinity });
  }

  private startGrace(from: number) {
    [this.status, this.graceThrough] = ['grace', this.isIridium ? from + 90 : undefined];
  }

  protected spend(amount: number) {
    let paid = 0;
    for (const lot of this.lots) {
      const taken = Math.min(amount - paid, lot.left);
      lot.left -= taken;
      paid += taken;
    }
    return paid;
  }

  private writeOff(isGone = (_lot: { expires: number }) => true) {
    const before = this.funds();
    this.lots = this.lots.filter((lot) => !isGone(lot));
    this.writtenOff += before - this.funds();
  }
}
