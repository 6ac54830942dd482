/** Allowance plans: a monthly subscription that includes a money's worth of usage, with run-on rates beyond it. */
import { monthOf, startOfMonth } from '../../calendar';
import type { Family } from '../../timeline/family';
import { OPTION_RULES } from '../options';
import { billing } from './billing';
import { capLeft } from './cap';
import { decide, judge } from './commands';
import { describe } from './describe';
import { explain } from './explain';
import { pay } from './pay';
import { type AllowancePlan, allowancePlan } from './plan';
import { quoting } from './quote';
import { due, fire } from './segments';
import type { AllowanceFacts } from './state';
import { summarise } from './summary';
import { checkSums } from './sums';
import { view, viewFields } from './view';

export const allowance: Family<AllowancePlan, AllowanceFacts> = {
  name: 'allowance',
  planSchema: allowancePlan,
  unit: 'currency',
  commands: ['activate', 'change-plan', 'add-option', 'remove-option', 'set-cap', 'deactivate'],
  judge,
  decide,
  pay,
  paysSteadily: true,
  due,
  fire,
  recalls: {
    commands: ['change-plan', 'set-cap', 'deactivate'],
    since: (at, zone) => startOfMonth(monthOf(at, zone), zone),
  },
  spendable: () => undefined,
  capLeft,
  inService: ({ facts }) => facts.status === 'active',
  describe,
  view,
  viewFields,
  summarise,
  forecast: () => [],
  checkSums,
  explain,
  billing,
  quoting,
  repricing: { activation: {}, supposing: 'The account is taken to have no options.' },
  words: {
    paysWith: 'A monthly fee with an allowance',
    deactivation:
      'This month’s allowance is cut short, and its usage is rated again. Within the minimum term, the termination fee is charged.',
    rules: { 'segment-ended': 'Month ended', ...OPTION_RULES },
    facts: { termEnd: 'The minimum term ends on' },
    twoRates: { inside: 'inside the allowance', runOn: 'beyond it' },
  },
};
