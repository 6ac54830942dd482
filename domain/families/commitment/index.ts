/** Commitment plans: a money balance, topped up by PIN, with a minimum to use in each period. */
import type { Family } from '../../timeline/family';
import { decide, judge, pay } from './commands';
import { describe } from './describe';
import { due, fire } from './periods';
import { type CommitmentPlan, commitmentPlan } from './plan';
import type { CommitmentFacts } from './state';
import { forecast, view } from './view';

export const commitment: Family<CommitmentPlan, CommitmentFacts> = {
  name: 'commitment',
  planSchema: commitmentPlan,
  unit: 'currency',
  commands: ['activate', 'top-up', 'adjust-balance', 'deactivate'],
  judge,
  decide,
  pay,
  due,
  fire,
  spendable: (state) => state.balance,
  inService: ({ facts }) => facts.status === 'active' || facts.status === 'grace',
  describe,
  view,
  forecast,
};
