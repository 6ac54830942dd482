import { z } from 'zod';
import * as field from '../../commands/fields';
import { planFields, slug } from '../../plans/schema';
import { optionPrices } from '../options';

/** Each voucher becomes a lot, and all the lots of a load must fit one event. */
const MAX_VOUCHERS_PER_LOAD = 1000;

const months = field.wholeNumber(1, 1200);

const voucherTerms = z
  .strictObject({
    units: field.amount.default('0'),
    /** The validity that it brings. */
    months: field.wholeNumber(0, 120).default(0),
    days: field.wholeNumber(0, 3660).default(0),
    /** Without one, each load must give the price. */
    price: field.amount.optional(),
    /** The age limit of its units, where it is not the plan's. */
    lotMonths: months.optional(),
  })
  .refine(({ units, months, days }) => units !== '0' || months + days > 0, 'must bring units, months or days');

export type VoucherTerms = z.output<typeof voucherTerms>;

export const voucherPlan = z.strictObject({
  ...planFields,
  family: z.literal('voucher'),
  vouchers: z
    .record(slug, voucherTerms)
    .refine((vouchers) => Object.keys(vouchers).length > 0, 'must list at least one voucher'),
  /** How a voucher with units extends validity. One without units always adds its time. */
  validity: z.enum(['adds-up', 'from-load-day']),
  /** Validity never reaches further than this from the day of a load. */
  maxValidityMonths: months.optional(),
  /** What is left of a lot expires this long after its load day. Without it, lots have no age limit. */
  lotMonths: months.optional(),
  /** Without it, grace has no end. */
  graceDays: field.wholeNumber(1, 3660).optional(),
  maxVouchersPerLoad: field.wholeNumber(1, MAX_VOUCHERS_PER_LOAD).default(MAX_VOUCHERS_PER_LOAD),
  maxUnits: field.positiveAmount.optional(),
  /** A load that starts afresh must bring both units and validity. */
  fullFirstLoad: z.boolean().default(false),
  /** A load must name its payment. */
  paymentFirst: z.boolean().default(false),
  /** The account's number must be the prefix and so many more digits. */
  msisdn: z.strictObject({ prefix: field.phoneNumber, digits: field.wholeNumber(1, 15) }).optional(),
  /** The plans that `convert-account` may move to. */
  convertsTo: z.array(slug).default([]),
  activationFee: field.amount.default('0'),
  options: optionPrices,
});

export type VoucherPlan = z.output<typeof voucherPlan>;
