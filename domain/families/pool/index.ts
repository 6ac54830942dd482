/** Pool plans: monthly capacity on each network, shared by many SIMs, with the excess charged at the month's end. */
import { endOfMonth } from '../../calendar';
import type { Due, Family } from '../../timeline/family';
import type { State } from '../../timeline/state';
import { decide, judge } from './commands';
import { describe } from './describe';
import { pay, settleMonth, unsettledMonth } from './excess';
import { renewPacks } from './packs';
import { type PoolPlan, poolPlan } from './plan';
import type { PoolFacts } from './state';
import { forecast, view } from './view';

function due(state: State<PoolFacts>): Due[] {
  const [used, billed] = [unsettledMonth(state), state.facts.packsBilled];
  const rules: Due[] = [];
  if (used) rules.push({ rule: 'month-ended', at: endOfMonth(used, state.zone) });
  if (billed) rules.push({ rule: 'packs-renewed', at: endOfMonth(billed, state.zone) });
  return rules;
}

export const pool: Family<PoolPlan, PoolFacts> = {
  name: 'pool',
  planSchema: poolPlan,
  unit: 'currency',
  commands: ['buy-pack', 'add-capacity', 'cancel-pack', 'deactivate'],
  judge,
  decide,
  pay,
  due,
  fire: (step, rule) => (rule === 'month-ended' ? settleMonth(step) : renewPacks(step)),
  usageCommutes: true,
  spendable: () => undefined,
  inService: ({ facts }) => facts.status === 'active',
  describe,
  view,
  forecast,
};
