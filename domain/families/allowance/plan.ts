import { z } from 'zod';
import * as field from '../../commands/fields';
import { planFields } from '../../plans/schema';
import { optionPrices } from '../options';

export const allowancePlan = z.strictObject({
  ...planFields,
  family: z.literal('allowance'),
  activationFee: field.amount,
  /** The fee for a whole month, and the money's worth of usage that it includes. */
  subscription: field.amount,
  allowance: field.amount,
  /** The minimum term. */
  termMonths: field.wholeNumber(1, 120),
  /** The length of the year over which the termination fee spreads twelve subscriptions. */
  daysInYear: field.wholeNumber(360, 366).default(365),
  options: optionPrices,
});

export type AllowancePlan = z.output<typeof allowancePlan>;
