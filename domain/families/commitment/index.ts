/** Commitment plans: a money balance, topped up by PIN, with a minimum to use in each period. */
import { addMonthsToInstant } from '../../calendar';
import type { Family } from '../../timeline/family';
import { decide, judge, pay } from './commands';
import { describe } from './describe';
import { explain } from './explain';
import { due, fire } from './periods';
import { type CommitmentPlan, commitmentPlan } from './plan';
import type { CommitmentFacts } from './state';
import { summarise } from './summary';
import { checkSums } from './sums';
import { forecast, view, viewFields } from './view';

/** More than any account spends. */
const AMPLE_BALANCE = '1000000000000';

export const commitment: Family<CommitmentPlan, CommitmentFacts> = {
  name: 'commitment',
  planSchema: commitmentPlan,
  unit: 'currency',
  commands: ['activate', 'top-up', 'adjust-balance', 'deactivate'],
  takesInitialBalance: true,
  judge,
  decide,
  pay,
  paysSteadily: true,
  due,
  fire,
  spendable: (state) => state.balance,
  inService: ({ facts }) => facts.status === 'active' || facts.status === 'grace',
  describe,
  view,
  viewFields,
  summarise,
  forecast,
  checkSums,
  explain,
  reactivatesIfEmptyBefore: (plan, now) => addMonthsToInstant(now, -plan.zeroBalanceMonths, plan.timeZone),
  repricing: {
    activation: { initialBalance: AMPLE_BALANCE },
    supposing: 'The account is taken to be always in funds, with no options.',
  },
  words: {
    paysWith: 'A balance, with a minimum each period',
    deactivation: 'The running period closes at once, and the balance that is then left is forfeited.',
    rules: { 'period-ended': 'Period ended', 'grace-ended': 'Grace ended' },
    facts: { periodEnd: 'The period now running ends on', graceThrough: 'Grace lasts through' },
  },
};
