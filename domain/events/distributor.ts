/** The events of a distributor's stream. */
import { z } from 'zod';
import { ISSUE_EVENTS } from '../invoices/events';
import { type BodyOf, recording } from './envelope';
import { amount, count, text } from './values';

/** A batch is named by the id of the command that registered it. Its PINs' hashes are in their own streams. */
const pinBatch = z.strictObject({ batch: text, amount, currency: text, count });
export type PinBatch = z.output<typeof pinBatch>;

export const DISTRIBUTOR_EVENTS = {
  'distributor-registered': recording('register-distributor'),
  'distributor-amended': recording('amend-distributor'),
  'pins-registered': { ...recording('register-pins'), pins: pinBatch },
  'pins-voided': recording('void-pins'),
  ...ISSUE_EVENTS,
  /** It has the tax treatment of its account's plan, if it names an account and is in that plan's currency. */
  'charge-added': { ...recording('add-charge'), vatIncluded: amount.optional(), payableIn: text.optional() },
  'payment-recorded': recording('record-payment'),
  /** `payment` is the id of the command that recorded it. */
  'payment-reversed': { ...recording('reverse-payment'), payment: text },
  /** Written to the stream that a doubtful claim names, so that the claimant's append can no longer succeed. */
  'claim-fenced': {},
};

export type DistributorBody = BodyOf<typeof DISTRIBUTOR_EVENTS>;
