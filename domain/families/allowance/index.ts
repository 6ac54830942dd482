/** Allowance plans: a monthly subscription that includes a money's worth of usage, with run-on rates beyond it. */
import { monthOf, startOfMonth } from '../../calendar';
import type { Family } from '../../timeline/family';
import { decide, judge, pay } from './commands';
import { describe } from './describe';
import { type AllowancePlan, allowancePlan } from './plan';
import { due, fire } from './segments';
import type { AllowanceFacts } from './state';
import { view } from './view';

export const allowance: Family<AllowancePlan, AllowanceFacts> = {
  name: 'allowance',
  planSchema: allowancePlan,
  unit: 'currency',
  commands: ['activate', 'change-plan', 'add-option', 'remove-option', 'deactivate'],
  judge,
  decide,
  pay,
  due,
  fire,
  recalls: { commands: ['change-plan', 'deactivate'], since: (at, zone) => startOfMonth(monthOf(at, zone), zone) },
  spendable: () => undefined,
  inService: ({ facts }) => facts.status === 'active',
  describe,
  view,
  forecast: () => [],
};
