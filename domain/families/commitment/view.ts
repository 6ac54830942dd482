import { type Instant, endOfDay } from '../../calendar';
import type { Fields } from '../../events/values';
import { formatAmount, lesser } from '../../money';
import type { Forecast } from '../../timeline/family';
import type { State } from '../../timeline/state';
import { amount, balanceFields, day, time } from '../../view-values';
import { type CommitmentFacts, minimumLeft } from './state';

export const viewFields = {
  ...balanceFields,
  periodEnd: day.nullable(),
  minimum: amount.nullable(),
  minimumLeft: amount.nullable(),
  graceThrough: day.nullable(),
  topUpNeeded: amount.nullable(),
  zeroSince: time.nullable(),
};

export type View = Fields<typeof viewFields>;

export function view(state: State<CommitmentFacts>, _at: Instant, currency: string): View {
  const { periodEnd, minimum, graceThrough, topUpNeeded, zeroSince } = state.facts;
  return {
    balance: formatAmount(state.balance, currency),
    uncovered: formatAmount(state.uncovered, currency),
    writtenOff: formatAmount(state.writtenOff, currency),
    periodEnd: periodEnd ?? null,
    minimum: minimum === undefined ? null : formatAmount(minimum, currency),
    minimumLeft: periodEnd === undefined ? null : formatAmount(minimumLeft(state), currency),
    graceThrough: graceThrough ?? null,
    topUpNeeded: topUpNeeded === undefined ? null : formatAmount(topUpNeeded, currency),
    zeroSince: zeroSince ?? null,
  };
}

export function forecast(state: State<CommitmentFacts>, _clock: Instant, unit: string): Forecast[] {
  const { periodEnd, graceThrough, topUpNeeded = '0' } = state.facts;
  const forecasts: Forecast[] = [];
  const atRisk = lesser(minimumLeft(state), state.balance);
  if (periodEnd && !atRisk.isZero()) {
    forecasts.push({ kind: 'write-off', at: endOfDay(periodEnd, state.zone), amount: atRisk.toFixed(), unit });
  }
  if (graceThrough)
    forecasts.push({ kind: 'grace-end', at: endOfDay(graceThrough, state.zone), amount: topUpNeeded, unit });
  return forecasts;
}
