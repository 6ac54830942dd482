/** The events of the ledger's own stream, which concern every account. */
import { z } from 'zod';
import type { Plan } from '../plans/schema';
import { type BodyOf, recording } from './envelope';
import { count, flag, instant, json, text } from './values';

const terms: z.ZodType = z
  .looseObject({ plan: text, family: text, currency: text, timeZone: text, rating: json })
  .describe('The whole plan.');

export const LEDGER_EVENTS = {
  'plan-published': {
    version: count,
    /** Absent: from all time. */
    from: instant.optional(),
    rerate: flag,
    terms: terms as z.ZodType<Plan>,
  },
  'plan-retired': recording('retire-plan'),
  'plan-reinstated': recording('reinstate-plan'),
  'plan-version-withdrawn': recording('withdraw-plan-version'),
  /** Every account has been corrected for the versions up to this edition. */
  'accounts-reviewed': { edition: count },
  'period-closed': recording('close-period'),
  'exchange-rate-set': recording('set-exchange-rate'),
  'seller-set': recording('set-seller'),
  'pin-key-recorded': { keyId: text },
};

export type LedgerBody = BodyOf<typeof LEDGER_EVENTS>;
