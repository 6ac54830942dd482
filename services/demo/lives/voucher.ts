import { DAY_MS, type Instant } from '../../../domain/calendar';
import type { Usage } from '../../../domain/commands/usage';
import type { Life } from '../life';

interface Offer {
  voucher: string;
  units: number;
  days: number;
  /** Invented, where the tariff publishes none. */
  price?: string;
}

const OFFERS: Record<string, Offer[]> = {
  'iridium-global': [
    { voucher: 'iridium-150', units: 9_000, days: 60, price: '21500' },
    { voucher: 'iridium-250', units: 15_000, days: 181, price: '34900' },
    { voucher: 'iridium-600', units: 36_000, days: 365, price: '68000' },
  ],
  'iridium-russia': [
    { voucher: 'iridium-russia-250', units: 15_000, days: 181, price: '17400' },
    { voucher: 'iridium-russia-600', units: 36_000, days: 365, price: '33600' },
  ],
  'bgan-units': [
    { voucher: 'bgan-50', units: 50, days: 90 },
    { voucher: 'bgan-500', units: 500, days: 180 },
    { voucher: 'bgan-1000', units: 1_000, days: 365 },
  ],
};
const DAYS_BETWEEN_RECORDS = 12;

export function voucherLife(life: Life): void {
  const { random, script, index } = life;
  const isIridium = life.plan !== 'bgan-units';
  const { voucher, units, days, price } = random.pick(OFFERS[life.plan] as Offer[]);
  // Some load once, and that runs out within the month, or ran out lately, or so long ago that grace is nearly over.
  const endsInDays = [random.between(2, 28), -random.between(5, 40), -random.between(65, 85)][index % 9];
  const opened = endsInDays === undefined ? life.someDay() : script.daysAgo(days - endsInDays);
  const first = life.open(opened, isIridium ? `+7954${random.digits(7)}` : `+87077${random.digits(7)}`);
  const loads = endsInDays !== undefined ? 1 : index % 9 === 3 ? 2 : Infinity;

  let at: Instant = first;
  for (let load = 0; load < loads && at < script.today; load++) {
    const paymentRef = isIridium ? undefined : `payment-${random.digits(6)}`;
    life.do(at, { type: 'load-voucher', vouchers: [{ voucher, price }], paymentRef });
    at += (days - random.between(3, 12)) * DAY_MS;
  }
  const cost = (units * random.between(0.5, 0.95) * DAYS_BETWEEN_RECORDS) / days;
  const call = (): Usage =>
    random.chance(0.1)
      ? { service: 'sms', messages: random.whole(1, 4) }
      : {
          service: 'voice',
          destination: random.pick(['fixed', 'cellular', 'cellular', 'iridium']),
          seconds: Math.ceil(cost * random.between(0.3, 1.9)),
        };
  life.use(first, at, DAYS_BETWEEN_RECORDS, isIridium ? call : () => life.bganUsage(cost, 9.1));
}
