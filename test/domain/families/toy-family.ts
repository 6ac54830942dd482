/** A whole family in one file, outside the source: a rent for each month, and the first few messages of it free. */
import { z } from 'zod';
import { type Month, endOfMonth } from '../../../domain/calendar';
import * as field from '../../../domain/commands/fields';
import { registerFamily } from '../../../domain/families';
import { judgeActivation } from '../../../domain/families/activation';
import { keyDateOf, textFigure } from '../../../domain/families/summaries';
import { charged, countedUnder, unequal } from '../../../domain/families/sums';
import { workingOf } from '../../../domain/families/working';
import { Decimal, decimal } from '../../../domain/money';
import { planFields } from '../../../domain/plans/schema';
import type { Family } from '../../../domain/timeline/family';
import type { Facts } from '../../../domain/timeline/state';
import type { Step } from '../../../domain/timeline/step';
import type { Summarised } from '../../../domain/timeline/summary';
import { whole } from '../../../domain/view-values';

const planSchema = z.strictObject({
  ...planFields,
  family: z.literal('locker'),
  rent: field.amount,
  freeRecords: field.wholeNumber(0, 100),
});
type LockerPlan = z.output<typeof planSchema>;

export const LOCKER_PLAN = `
plan: locker-1
name: A locker
family: locker
currency: USD
rent: 10
freeRecords: 1
rating:
  minimumOn: every-record
  sms: { minimum: 1, step: 1, per: 1, rates: { any: 0.25 } }
`;

interface LockerFacts extends Facts {
  rentedFor?: Month;
}

const working = workingOf<{ freeRecord: number }>();

function rent(step: Step<LockerPlan, LockerFacts>): void {
  step.set('status', 'active');
  step.set('rentedFor', step.month);
  step.charge('subscription', decimal(step.plan.rent));
}

const locker: Family<LockerPlan, LockerFacts> = {
  name: 'locker',
  planSchema,
  unit: 'currency',
  commands: ['activate'],
  judge: (moment, command) => (command.type === 'activate' ? judgeActivation(moment, command) : undefined),
  decide: rent,
  pay(step, _usage, { cost }) {
    const given = step.state.counter(`free:${step.month}`).toNumber();
    if (given >= step.plan.freeRecords) return step.charge('usage', decimal(cost));
    step.count(`free:${step.month}`, new Decimal(1));
    working.show(step, { freeRecord: given + 1 });
  },
  due: ({ facts, zone }) => (facts.rentedFor ? [{ rule: 'rent-fell-due', at: endOfMonth(facts.rentedFor, zone) }] : []),
  fire: rent,
  spendable: () => undefined,
  inService: ({ facts }) => facts.status === 'active',
  describe: (plan) => [{ title: 'Locker', rows: [['rent', 'Rent', plan.rent]] }],
  viewFields: { freeUsed: whole },
  view: (state) => ({ freeUsed: state.counter(`free:${state.facts.rentedFor}`).toNumber() }),
  summarise(view: Summarised<{ freeUsed: number }>) {
    const funds = textFigure('Free records used', String(view.freeUsed));
    return { funds, keyDate: keyDateOf(view), figures: [funds], panels: [], details: [], usageIn: 'cost' };
  },
  forecast: () => [],
  checkSums: (outcome) =>
    countedUnder(outcome, 'free:').isZero()
      ? unequal('invoiced', charged(outcome, 'usage'), 'of cost', decimal(outcome.rating?.cost ?? '0'))
      : undefined,
  words: {
    paysWith: 'A rent',
    deactivation: 'A locker is never given up.',
    rules: { 'rent-fell-due': 'The rent came round' },
    facts: { rentedFor: 'The locker is rented for' },
  },
  explain: {
    working({ outcome }) {
      const { freeRecord } = working.of(outcome);
      return freeRecord ? [`It is free record ${freeRecord} of the month.`] : [];
    },
    draws: ({ outcome }) => (outcome.counters ? [{ from: 'gift', amount: '1', unit: 'records', name: null }] : []),
  },
  repricing: { activation: {}, supposing: 'The locker is taken to be rented throughout.' },
};

registerFamily(locker);
