/** The events that record invoices. */
import { z } from 'zod';
import { CAUSE_OF } from '../../../domain/invoices/invoice';
import { CHARGE_KINDS } from '../../../domain/timeline/outcome';
import { amount, count, event, instant, month, recording, text } from './values';

const treatment = { currency: text, vatIncluded: amount.nullable(), payableIn: text.nullable() };

export const issue = { ...recording('issue-invoice'), numbers: z.array(count) };

const line = z.strictObject({
  line: count.describe('From 1, or 0 for charges that cancel out.'),
  account: text,
  kind: z.enum(CHARGE_KINDS),
  month,
  cause: z.enum(Object.values(CAUSE_OF)).nullable(),
  amount,
  paid: amount.nullable(),
  revisions: z
    .array(count)
    .length(2)
    .nullable()
    .describe("The first and last event of the account's stream that it holds."),
  parts: z.partialRecord(z.enum(Object.keys(CAUSE_OF)), z.strictObject({ amount, paid: amount.optional() })),
});

export const draftEvent = event('draft', z.literal('lines-drafted'), {
  distributor: text,
  treatment: z.strictObject(treatment),
  lines: z.array(line),
});

const invoice = z.strictObject({
  status: z.literal('issued'),
  number: count,
  type: z.enum(['invoice', 'credit-note']),
  distributor: text,
  name: text,
  month,
  issuedOn: text,
  lineCount: count,
  ...treatment,
  net: amount,
  taxRate: amount,
  tax: amount,
  total: amount,
  settled: amount,
  due: amount,
  exchangeRate: amount.nullable(),
  payable: amount.nullable(),
});

export const registerEvent = event('invoices', z.literal('invoices-numbered'), {
  distributor: text,
  month,
  draft: text,
  invoices: z.array(invoice),
  completion: z.strictObject({ type: z.literal('invoices-issued'), at: instant, by: text, ...issue }),
});
