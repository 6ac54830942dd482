/** Pool plans: monthly capacity on each network, shared by many SIMs, with the excess charged at the month's end. */
import { endOfMonth } from '../../calendar';
import type { Due, Family } from '../../timeline/family';
import type { State } from '../../timeline/state';
import { billing } from './billing';
import { decide, judge } from './commands';
import { describe } from './describe';
import { capLeft, pay, settleMonth, unsettledMonth } from './excess';
import { explain } from './explain';
import { renewPacks } from './packs';
import { type PoolPlan, poolPlan } from './plan';
import { quoting } from './quote';
import type { PoolFacts } from './state';
import { summarise } from './summary';
import { checkSums } from './sums';
import { forecast, view, viewFields } from './view';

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
  commands: ['buy-pack', 'add-capacity', 'cancel-pack', 'set-cap', 'deactivate'],
  judge,
  decide,
  pay,
  due,
  fire: (step, rule) => (rule === 'month-ended' ? settleMonth(step) : renewPacks(step)),
  usageCommutes: true,
  spendable: () => undefined,
  capLeft,
  inService: ({ facts }) => facts.status === 'active',
  describe,
  view,
  viewFields,
  summarise,
  forecast,
  checkSums,
  explain,
  billing,
  quoting,
  repricing: { supposing: 'No pack is supposed to have been bought, so only the usage at its rates can be compared.' },
  words: {
    paysWith: 'Monthly capacity shared by many SIMs',
    deactivation: 'Every pack is cancelled, with any termination fee. This month’s excess is still charged.',
    rules: { 'month-ended': 'Month ended', 'packs-renewed': 'Packs renewed' },
  },
};
