import { type TariffSection, counted, grouped, priced } from '../../plans/wording';
import type { CommitmentPlan } from './plan';

export function describe(plan: CommitmentPlan): TariffSection[] {
  const money = (amount: string): string => priced(amount, plan.currency);
  const zeroFor = counted(plan.zeroBalanceMonths, 'month');
  return [
    {
      title: 'Commitment',
      rows: [
        ['periodMonths', 'Period', counted(plan.periodMonths, 'whole calendar month')],
        ['minimum', 'Minimum', `${money(plan.minimum)} a period; a shortfall is written off`],
        ['kitPrice', 'Retail price of the kit', plan.kitPrice && money(plan.kitPrice)],
        ['startUpPin', 'Start-up PIN', money(plan.startUpPin)],
        ['activationFee', 'Activation fee', `${money(plan.activationFee)}, from the start-up PIN`],
        ['pinAmounts', 'Top-up PINs', `${plan.pinAmounts.map(grouped).join(' / ')} ${plan.currency}`],
        ['graceMonths', 'Grace', `${counted(plan.graceMonths, 'month')}, when less than the minimum rolls over`],
        ['reactivationFee', 'Reactivation fee', money(plan.reactivationFee)],
        ['zeroBalanceMonths', 'Reactivation is due', `after a lapse, or more than ${zeroFor} at zero`],
      ],
    },
  ];
}
