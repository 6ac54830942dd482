/** The events of an account's or a distributor's stream of alerts, and of the stream that holds the thresholds. */
import { z } from 'zod';
import { ALERT_KINDS, figuresSchema } from '../alerts/kinds';
import { type BodyOf, recording } from './envelope';
import { amount, count, flag, text } from './values';

const mark = z
  .strictObject({
    topic: text,
    level: amount.nullable().describe('The higher, the worse. Null: there is nothing to warn of.'),
    period: text.optional().describe('The month or the date that the level is of.'),
    unfired: flag.describe('It follows from a calendar rule that was due, and had not fired.'),
  })
  .meta({ id: 'mark', description: 'What has now been announced on one topic.' });
export type Mark = z.output<typeof mark>;

export const ALERT_EVENTS = {
  'alert-raised': {
    kind: z.enum(ALERT_KINDS),
    account: text.optional(),
    distributor: text,
    plan: text.optional(),
    msisdn: text.optional(),
    sims: z.array(text).optional(),
    simCount: count.optional(),
    figures: figuresSchema,
    mark,
  },
  /** A level that nobody is told of: one that has eased, or one that the store had before it had alerts. */
  'level-noted': { mark },
};
export type AlertBody = BodyOf<typeof ALERT_EVENTS>;
export type AlertRaised = BodyOf<typeof ALERT_EVENTS, 'alert-raised'>;

export const THRESHOLDS_EVENTS = { 'thresholds-set': recording('set-thresholds') };
export type ThresholdsBody = BodyOf<typeof THRESHOLDS_EVENTS>;

/** The subjects of streams of alerts. */
export const ofAccount = (account: string): string => `account-${account}`;
export const ofDistributor = (distributor: string): string => `distributor-${distributor}`;
