import { z } from 'zod';
import * as field from '../../commands/fields';
import { planFields } from '../../plans/schema';

export const commitmentPlan = z
  .strictObject({
    ...planFields,
    family: z.literal('commitment'),
    periodMonths: field.wholeNumber(1, 120),
    /** What must be used in each period. */
    minimum: field.amount,
    /** The face value of the PIN that comes loaded on the SIM. */
    startUpPin: field.amount,
    /** The retail price of the SIM with its start-up PIN. It is shown, and never charged. */
    kitPrice: field.amount.optional(),
    activationFee: field.amount,
    reactivationFee: field.amount,
    graceMonths: field.wholeNumber(1, 120),
    /** How long a balance may stay at zero before a top-up costs the reactivation fee. */
    zeroBalanceMonths: field.wholeNumber(1, 120),
    pinAmounts: z.array(field.positiveAmount).min(1, 'must list at least one amount'),
  })
  .refine((plan) => plan.graceMonths <= plan.periodMonths, {
    path: ['graceMonths'],
    error: 'must be at most "periodMonths"',
  });

export type CommitmentPlan = z.output<typeof commitmentPlan>;
