/** What an invoice is. One is for one distributor, month, currency and tax treatment. */
import { z } from 'zod';
import { amount, count, month, text } from '../events/values';
import type { Amount } from '../money';
import { CHARGE_KINDS } from '../timeline/outcome';

/** Charges share an invoice only if they share all of this. */
export const treatmentSchema = z.strictObject({
  currency: text,
  /** The percentage of VAT that the prices include. Null: they exclude tax, which is added. */
  vatIncluded: amount.nullable(),
  /** The currency in which it is paid, if that is another. */
  payableIn: text.nullable(),
});
export type Treatment = z.output<typeof treatmentSchema>;

export const treatmentKey = ({ currency, vatIncluded, payableIn }: Treatment): string =>
  `${currency} ${vatIncluded ?? ''} ${payableIn ?? ''}`;

/** What made or changed a charge. `command` covers the calendar rules too. */
export type Origin = 'usage' | 'command' | 'reversal' | 'rerate' | 'recovery';

/** An origin, as it is named once the charge's month has been invoiced. */
export const CAUSE_OF = {
  usage: 'late-usage',
  command: 'late-command',
  reversal: 'reversal',
  rerate: 'rerate',
  recovery: 'recovery',
} as const satisfies Record<Origin, string>;

export type CorrectionCause = (typeof CAUSE_OF)[Origin];

/** A charge that a calendar rule will make by the month's end, if nothing more reaches the account. */
export interface ExpectedCharge {
  at: string;
  rule: string;
  amount: Amount;
}

export const lineSchema = z.strictObject({
  line: count.describe('From 1, or 0 for charges that cancel out.'),
  account: text,
  kind: z.enum(CHARGE_KINDS),
  /** The month in which the charges arose. It is not the invoice's on a correction. */
  month,
  /** Null unless the line is a correction. */
  cause: z.enum(Object.values(CAUSE_OF)).nullable(),
  amount,
  /** What was received for it in advance, in the currency in which it is paid. Null unless the line is settled. */
  paid: amount.nullable(),
  /** Null if all its charges are yet to be made. */
  revisions: (z.array(count).length(2) as z.ZodType as z.ZodType<[first: number, last: number]>)
    .nullable()
    .describe("The first and last event of the account's stream that it holds."),
});

/** On an estimate, `expected` is the part of the amount that is not in the log yet. */
export type InvoiceLine = z.output<typeof lineSchema> & { expected?: ExpectedCharge[] };

const totals = z.strictObject({
  net: amount,
  /** The percentage that is included or added. */
  taxRate: amount,
  tax: amount,
  total: amount,
  /** The part of the total that was paid for in advance, and the rest. */
  settled: amount,
  due: amount,
  /** What is due, in the currency in which it is paid. Both are null while the day has no rate, unless nothing is due. */
  exchangeRate: amount.nullable(),
  payable: amount.nullable(),
});
export type Totals = z.output<typeof totals>;

/** An issued invoice without its lines. */
export const issuedInvoiceSchema = z.strictObject({
  status: z.literal('issued'),
  /** From 1 across the whole ledger, without gaps. */
  number: count,
  type: z.enum(['invoice', 'credit-note']),
  distributor: text,
  name: text,
  month,
  /** The day of issue in UTC. */
  issuedOn: text,
  lineCount: count,
  ...treatmentSchema.shape,
  ...totals.shape,
});
export type IssuedInvoice = z.output<typeof issuedInvoiceSchema>;

/** An estimate has no number and no day of issue. */
export interface InvoiceSummary extends Omit<IssuedInvoice, 'status' | 'number' | 'issuedOn'> {
  status: 'estimate' | 'issued';
  number: number | null;
  issuedOn: string | null;
}

export interface Invoice extends InvoiceSummary {
  lines: InvoiceLine[];
}
