/** What an invoice is. One is for one distributor, month, currency and tax treatment. */
import type { Day, Month } from '../calendar';
import type { Amount } from '../money';
import type { ChargeKind } from '../timeline/outcome';

/** Charges share an invoice only if they share all of this. */
export interface Treatment {
  currency: string;
  /** The percentage of VAT that the prices include. Null: they exclude tax, which is added. */
  vatIncluded: Amount | null;
  /** The currency in which it is paid, if that is another. */
  payableIn: string | null;
}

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

export interface InvoiceLine {
  /** From 1 on each invoice. */
  line: number;
  account: string;
  kind: ChargeKind;
  /** The month in which the charges arose. It is not the invoice's on a correction. */
  month: Month;
  /** Null unless the line is a correction. */
  cause: CorrectionCause | null;
  amount: Amount;
  /** What was received for it in advance, in the currency in which it is paid. Null unless the line is settled. */
  paid: Amount | null;
  /** The first and the last event of the account's stream whose charges it holds. Null if all are yet to be made. */
  revisions: [number, number] | null;
  /** On an estimate: the part of the amount that is not in the log yet. */
  expected?: ExpectedCharge[];
}

export interface Totals {
  net: Amount;
  /** The percentage that is included or added. */
  taxRate: Amount;
  tax: Amount;
  total: Amount;
  /** The part of the total that was paid for in advance, and the rest. */
  settled: Amount;
  due: Amount;
  /** What is due, in the currency in which it is paid. Both are null while the day has no rate, unless nothing is due. */
  exchangeRate: Amount | null;
  payable: Amount | null;
}

/** An invoice without its lines. */
export interface InvoiceSummary extends Treatment, Totals {
  status: 'estimate' | 'issued';
  /** From 1 across the whole ledger, without gaps. Null on an estimate. */
  number: number | null;
  type: 'invoice' | 'credit-note';
  distributor: string;
  name: string;
  month: Month;
  /** The day of issue in UTC. */
  issuedOn: Day | null;
  lineCount: number;
}

export interface Invoice extends InvoiceSummary {
  lines: InvoiceLine[];
}

export type IssuedInvoice = InvoiceSummary & { status: 'issued'; number: number; issuedOn: Day };
