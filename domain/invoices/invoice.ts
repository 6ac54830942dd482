/**
 * What an invoice is. One is for one distributor, month, currency and tax treatment. The first release recorded none of
 * the optional fields.
 */
import { z } from 'zod';
import { amount, count, flag, month, text } from '../events/values';
import type { Amount } from '../money';
import { CHARGE_KINDS, type Charge } from '../timeline/outcome';
import type { Item } from './items';
import { buyerSchema, sellerSchema } from './parties';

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

export function treatmentOf(
  currency: string,
  { vatIncluded, payableIn }: Pick<Charge, 'vatIncluded' | 'payableIn'>,
): Treatment {
  return { currency, vatIncluded: vatIncluded ?? null, payableIn: payableIn ?? null };
}

export const paymentCurrency = ({ currency, payableIn }: Treatment): string => payableIn ?? currency;

/** What made or changed a charge, and how that is named once the charge's month has been invoiced. */
export const CAUSE_OF = {
  usage: 'late-usage',
  /** The calendar rules too. */
  command: 'late-command',
  reversal: 'reversal',
  amendment: 'amendment',
  'sim-moved': 'sim-moved',
  rerate: 'rerate',
  recovery: 'recovery',
} as const;

export type Origin = keyof typeof CAUSE_OF;
export type CorrectionCause = (typeof CAUSE_OF)[Origin];

/** A charge that a calendar rule will make by the month's end, if nothing more reaches the account. */
export interface ExpectedCharge {
  at: string;
  rule: string;
  amount: Amount;
}

export type Span = [first: number, last: number];
const span = z.array(count).length(2) as z.ZodType as z.ZodType<Span>;

/** The rates that price a line. `yenRate` converts the tax of a Japanese qualified invoice. */
export const RATES = ['taxRate', 'discountRate', 'exchangeRate', 'yenRate'] as const;
export type Rates = Partial<Record<(typeof RATES)[number], Amount>>;

const advance = z
  .strictObject({
    /** The id of the load. Without a reference, a load is a payment by itself. */
    load: text,
    reference: text.nullable(),
    paid: amount.describe('What this line counts of the payment, in the currency of payment. 0: it only cites it.'),
    rate: amount.nullable(),
    worth: amount.describe("The same, in the invoice's currency."),
    /** It came from `record-payment`, not from a load's `paid`. */
    recorded: flag,
  })
  .describe('A payment that a load names.');
export type Advance = z.output<typeof advance>;

export const lineSchema = z.strictObject({
  line: count.describe('From 1, or 0 for charges that cancel out.'),
  account: text.describe('Empty for a one-off charge that names none.'),
  kind: z.enum(CHARGE_KINDS),
  /** The month in which the charges arose. It is not the invoice's on a correction. */
  month,
  /** Null unless the line is a correction. */
  cause: z.enum(Object.values(CAUSE_OF)).nullable(),
  amount,
  rounding: amount.optional().describe('What the amount is more than the sum of its records.'),
  /** What was received for it in advance, in the currency in which it is paid. Null unless its loads gave `paid`. */
  paid: amount.nullable(),
  advances: z.array(advance).optional(),
  /** Null if all its charges are yet to be made. */
  revisions: span
    .nullable()
    .describe("The first and last event that it holds, of the account's stream or for a one-off the distributor's."),
  spans: z.array(span).optional().describe('The parts of `revisions` that it holds, on a month that was issued again.'),
  corrects: count.optional().describe('The invoice that it corrects, whose rates it keeps.'),
  taxRate: amount.optional(),
  discountRate: amount.optional(),
  exchangeRate: amount.optional(),
  yenRate: amount.optional(),
});

/** On an estimate, `expected` is the part of the amount that is not in the log yet. */
export type InvoiceLine = z.output<typeof lineSchema> & { expected?: ExpectedCharge[]; items?: Item[] };

export const spansOf = ({ spans, revisions }: Pick<InvoiceLine, 'spans' | 'revisions'>): Span[] =>
  spans ?? (revisions ? [revisions] : []);

const taxRow = z.strictObject({
  rate: amount,
  discount: amount,
  net: amount,
  tax: amount,
  taxInYen: amount.optional(),
});
export type TaxRow = z.output<typeof taxRow>;

const totals = z.strictObject({
  discountRate: amount.optional(),
  discount: amount.optional().describe('What is taken off the sum of the lines.'),
  net: amount,
  /** The percentage that is included or added, on the lines that have none of their own. */
  taxRate: amount,
  tax: amount,
  taxes: z.array(taxRow).optional().describe('One for each rate.'),
  total: amount,
  /** The part of the total that was paid for in advance, and the rest. */
  settled: amount,
  due: amount,
  /** What is due, in the currency in which it is paid. That is null while a rate that it needs is missing. */
  exchangeRate: amount.nullable(),
  payable: amount.nullable(),
  yenRate: amount.optional(),
  taxInYen: amount.nullable().optional().describe('On a qualified invoice in another currency.'),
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
  dueOn: text.optional(),
  seller: sellerSchema.nullable().optional(),
  buyer: buyerSchema.optional(),
  lineCount: count,
  ...treatmentSchema.shape,
  ...totals.shape,
  opens: z.array(month).optional().describe('The months whose later corrections keep its rates.'),
  corrects: z.array(count).optional().describe('The invoices that its lines correct.'),
  voids: count.optional().describe('The invoice that it cancels in full.'),
  reason: text.optional(),
  replaces: count.optional().describe('The void invoice in whose place it was issued.'),
});
export type IssuedInvoice = z.output<typeof issuedInvoiceSchema>;

/** An estimate has no number and no day of issue. Nor has a pro forma a number. */
export interface InvoiceSummary extends Omit<IssuedInvoice, 'status' | 'number' | 'issuedOn'> {
  status: 'estimate' | 'issued' | 'pro-forma';
  number: number | null;
  issuedOn: string | null;
  /** On a pro forma: what the payer is to quote, and the load then gives as `paymentRef`. */
  reference?: string;
}

export interface Invoice extends InvoiceSummary {
  lines: InvoiceLine[];
}

/** The first release counted a line with `paid` as settled in full, and rounded to other places. */
export const isFirstFormat = ({ taxes }: Pick<InvoiceSummary, 'taxes'>): boolean => taxes === undefined;
