import { type TariffSection, counted, priced } from '../../plans/wording';
import { describeOptions } from '../options';
import type { AllowancePlan } from './plan';

export function describe(plan: AllowancePlan): TariffSection[] {
  const money = (amount: string): string => priced(amount, plan.currency);
  return [
    {
      title: 'Subscription',
      rows: [
        ['activationFee', 'Activation fee', money(plan.activationFee)],
        ['subscription', 'Monthly fee', `${money(plan.subscription)}, pro-rated by the day`],
        [
          'allowance',
          'Monthly allowance',
          plan.allowance === '0' ? 'none' : `${money(plan.allowance)}, pro-rated by the day; what is unused is lost`,
        ],
        ['termMonths', 'Minimum term', counted(plan.termMonths, 'month')],
        ['daysInYear', 'Termination fee', `${money(plan.subscription)} × 12 × days left ÷ ${plan.daysInYear}`],
      ],
    },
    describeOptions(plan),
  ];
}
