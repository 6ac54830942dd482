import { z } from 'zod';
import { type Day, type Instant, dayOf, daysBetween, endOfDay, startOfDay } from '../../calendar';
import type { Fields } from '../../events/values';
import { type Decimal, formatAmount } from '../../money';
import type { Forecast } from '../../timeline/family';
import type { State } from '../../timeline/state';
import { amount, balanceFields, day, text, whole } from '../../view-values';
import { optionsOn } from '../options';
import { lotNumber, lotsOf } from './lots';
import type { Lot, VoucherFacts } from './state';

export const viewFields = {
  ...balanceFields,
  validThrough: day.nullable(),
  graceThrough: day.nullable(),
  minutesLeft: whole.nullable(),
  daysLeft: whole.nullable(),
  options: z.array(text),
  lots: z.array(
    z.object({
      lot: whole,
      voucher: text.nullable(),
      loadedOn: day,
      units: amount,
      left: amount,
      expiresOn: day.nullable(),
    }),
  ),
};

export type View = Fields<typeof viewFields>;

const unit = 'units';

function lotsWithUnits(state: State<VoucherFacts>): (Lot & { lot: number; left: Decimal })[] {
  return lotsOf(state.facts)
    .map(([key, lot]) => ({ lot: lotNumber(key), left: state.counter(key), ...lot }))
    .filter(({ left }) => !left.isZero());
}

export function view(state: State<VoucherFacts>, at: Instant): View {
  const { validThrough, graceThrough, unitsPerMinute } = state.facts;
  const daysTo = (day: Day): number => Math.max(0, daysBetween(dayOf(at, state.zone), day));
  return {
    balance: formatAmount(state.balance, unit),
    uncovered: formatAmount(state.uncovered, unit),
    writtenOff: formatAmount(state.writtenOff, unit),
    validThrough: validThrough ?? null,
    graceThrough: graceThrough ?? null,
    minutesLeft: validThrough && unitsPerMinute ? state.balance.divToInt(unitsPerMinute).toNumber() : null,
    daysLeft: validThrough ? daysTo(validThrough) : null,
    options: optionsOn(state.facts),
    lots: lotsWithUnits(state).map(({ lot, voucher, loadedOn, units, left, expiresOn }) => ({
      lot,
      voucher: voucher ?? null,
      loadedOn,
      units: formatAmount(units, unit),
      left: formatAmount(left, unit),
      expiresOn: expiresOn ?? null,
    })),
  };
}

export function forecast(state: State<VoucherFacts>): Forecast[] {
  const { facts, zone } = state;
  if (facts.graceThrough) return [{ kind: 'grace-end', at: endOfDay(facts.graceThrough, zone) }];
  if (!facts.validThrough) return [];

  const end = endOfDay(facts.validThrough, zone);
  const forecasts: Forecast[] = [];
  let forfeited = state.balance;
  for (const { lot, left, expiresOn } of lotsWithUnits(state)) {
    const at = expiresOn === undefined ? Infinity : startOfDay(expiresOn, zone);
    if (at > end) continue;
    forecasts.push({ kind: 'units-expiry', at, amount: left.toFixed(), unit, subject: `lot ${lot}` });
    forfeited = forfeited.minus(left);
  }
  return [...forecasts, { kind: 'validity-end', at: end, amount: forfeited.toFixed(), unit }];
}
