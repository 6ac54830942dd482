/** What the sender of a load may not have meant. */
import { type Day, addDays, addMonths, daysBetween } from '../../calendar';
import type { Command } from '../../commands/schemas';
import { decimal, sum } from '../../money';
import { priced } from '../../plans/wording';
import type { Warning } from '../../refusal';
import type { Outcome } from '../../timeline/outcome';
import { counted } from '../../words';
import { own } from '../tables';
import { loadWorking, validityWorking } from './load';
import type { VoucherMoment } from './state';

export function warn(moment: VoucherMoment, command: Command, outcome: Outcome): Warning[] {
  if (command.type !== 'load-voucher' && command.type !== 'convert-account') return [];
  return [...wastedTime(moment, outcome), ...overriddenPrices(moment, command)];
}

/** A voucher with units is bought for them too, so only those that bring nothing but time can be wasted. */
function wastedTime({ plan }: VoucherMoment, outcome: Outcome): Warning[] {
  const { validity } = validityWorking.of(outcome);
  const timeOnly = loadWorking.of(outcome).vouchers?.filter(({ units }) => units === '0') ?? [];
  if (!validity?.cappedAt || timeOnly.length === 0) return [];

  const { from, months, days, cappedAt } = validity;
  const brought = (length: 'months' | 'days'): number =>
    timeOnly.reduce((total, { voucher, count }) => total + count * (own(plan.vouchers, voucher)?.[length] ?? 0), 0);
  const without: Day = addDays(addMonths(from, months - brought('months')), days - brought('days'));
  const gained = Math.max(0, daysBetween(without, cappedAt));
  const price = priced(sum(timeOnly.map(({ price, count }) => decimal(price).times(count))).toFixed(), plan.currency);
  const names = timeOnly.map(({ voucher, count }) => `${count} × ${voucher}`).join(', ');
  const buys = gained === 0 ? 'no day' : `only ${counted(gained, 'day')}`;
  return [
    { code: 'validity-capped', message: `${price} for ${names} buys ${buys}: validity cannot go beyond ${cappedAt}` },
  ];
}

function overriddenPrices({ plan }: VoucherMoment, load: Command<'load-voucher' | 'convert-account'>): Warning[] {
  return load.vouchers.flatMap(({ voucher, price }) => {
    const listed = own(plan.vouchers, voucher)?.price;
    if (price === undefined || listed === undefined || decimal(price).eq(listed)) return [];
    const message = `${voucher} is charged at ${priced(price, plan.currency)}, and plan "${plan.plan}" prices it at ${priced(listed, plan.currency)}`;
    return { code: 'price-override', message };
  });
}
