import { z } from 'zod';
import { DAY_MS, type Instant, endOfMonth, lastDayOf, monthOf, startOfDay, startOfMonth } from '../../calendar';
import type { Fields } from '../../events/values';
import { formatAmount, placesOf, sum } from '../../money';
import type { Forecast } from '../../timeline/family';
import type { State } from '../../timeline/state';
import { amount, day, text, whole } from '../../view-values';
import { capFields, capView } from '../caps';
import { excessOf, networksIn } from './excess';
import { type PoolFacts, SIM_RIGHTS, packsOf } from './state';

export const viewFields = {
  month: text,
  networks: z.record(text, z.object({ capacityBytes: whole, usedBytes: whole })),
  excess: z.record(text, z.object({ bytes: whole, estimate: amount })),
  excessEstimate: amount,
  ...capFields,
  simRightsGranted: whole,
  simRightsUsed: whole,
  packs: z.array(
    z.object({ resource: text, pack: text, network: text, boughtOn: day, fee: amount, termEnd: day.nullable() }),
  ),
};

export type View = Fields<typeof viewFields>;

export function view(state: State<PoolFacts>, at: Instant, currency: string, sims = 0): View {
  const month = monthOf(at, state.zone);
  const networks: View['networks'] = {};
  const excess: View['excess'] = {};
  const amounts = networksIn(state, month).map((usage) => {
    const { bytes, amount } = excessOf(usage, placesOf(currency));
    networks[usage.network] = { capacityBytes: usage.capacity.toNumber(), usedBytes: usage.used.toNumber() };
    if (!bytes.isZero()) excess[usage.network] = { bytes: bytes.toNumber(), estimate: formatAmount(amount, currency) };
    return amount;
  });
  const granted = state.counter(SIM_RIGHTS).toNumber();
  return {
    month,
    networks,
    excess,
    excessEstimate: formatAmount(sum(amounts), currency),
    ...capView(state.facts, () => sum(amounts), currency),
    simRightsGranted: granted,
    simRightsUsed: Math.min(sims, granted),
    packs: packsOf(state.facts).map(([resource, { pack, network, boughtOn, fee, termThrough }]) => ({
      resource,
      pack,
      network,
      boughtOn,
      fee: formatAmount(fee, currency),
      termEnd: termThrough === undefined ? null : lastDayOf(termThrough),
    })),
  };
}

/** When the network's pace is counted from: the month's start, or the purchase of its first running pack if later. */
function paceStart({ facts, zone }: State<PoolFacts>, network: string, monthStart: Instant): Instant {
  const [boughtOn] = packsOf(facts)
    .flatMap(([, pack]) => (pack.network === network ? pack.boughtOn : []))
    .sort();
  return boughtOn === undefined ? monthStart : Math.max(monthStart, startOfDay(boughtOn, zone));
}

/** Each network that is over its capacity, or will be by the month's end at its pace so far. */
export function forecast(state: State<PoolFacts>, clock: Instant, unit: string): Forecast[] {
  const month = monthOf(clock, state.zone);
  const at = endOfMonth(month, state.zone);
  return networksIn(state, month).flatMap((usage): Forecast[] => {
    const start = paceStart(state, usage.network, startOfMonth(month, state.zone));
    // Less than a day says nothing of a pace.
    const elapsed = Math.min(Math.max(clock - start, DAY_MS), at - start);
    const projected = excessOf({ ...usage, used: usage.used.times(at - start).div(elapsed) }, placesOf(unit)).amount;
    if (projected.isZero()) return [];
    const amount = excessOf(usage, placesOf(unit)).amount.toFixed();
    return [{ kind: 'excess', at, amount, projected: projected.toFixed(), unit, subject: usage.network }];
  });
}
