/** An alert as people and programs are given it. */
import { z } from 'zod';
import type { AlertRaised } from '../events/alerts';
import type { Envelope } from '../events/envelope';
import { ALERT_KINDS, figuresSchema, sentenceOf } from './kinds';

export const alertSchema = z.object({
  id: z.string().describe('The same wherever and however often it is delivered'),
  kind: z.enum(ALERT_KINDS),
  account: z.string().nullable().describe("Null for an invoice's"),
  at: z.string().describe('When it happened'),
  raisedAt: z.string().describe('When the ledger recorded the alert'),
  sequence: z.int().describe("Rises from one of an account's alerts to the next, with gaps"),
  distributor: z.string(),
  plan: z.string().nullable(),
  msisdn: z.string().nullable(),
  sims: z.array(z.string()).describe('The first 100 that are attached'),
  simCount: z.int(),
  message: z.string(),
  figures: figuresSchema,
});
export type Alert = z.output<typeof alertSchema>;

/** It is taken from the event's hash, which no other ledger has and which a restore keeps. */
export const alertIdOf = (hash: string): string => `alert_${hash.slice(0, 24)}`;

export function alertOf(event: Envelope & AlertRaised, hash: string): Alert {
  const { kind, account = null, at, distributor, plan = null, msisdn = null, sims = [], simCount = 0, figures } = event;
  return {
    id: alertIdOf(hash),
    kind,
    account,
    at,
    raisedAt: event.recordedAt,
    sequence: event.revision,
    distributor,
    plan,
    msisdn,
    sims,
    simCount,
    message: sentenceOf(kind, figures),
    figures,
  };
}
