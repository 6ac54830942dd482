/**
 * How invoices are recorded. Their lines may need many appends, so they go first, into a draft stream of their own that
 * means nothing by itself. One append to the register then numbers the draft's invoices, and from then on they are issued.
 */
import { z } from 'zod';
import type { Month } from '../calendar';
import { type BodyOf, bodyFields, recording } from '../events/envelope';
import { amount, count, month, text } from '../events/values';
import { CAUSE_OF, type InvoiceLine, type Origin, issuedInvoiceSchema, lineSchema, treatmentSchema } from './invoice';

const origin = z.enum(Object.keys(CAUSE_OF) as Origin[]);

/** `parts` splits the amount by origin. A line whose charges cancel out is numbered 0, and is not shown. */
const draftLine = lineSchema.extend({
  parts: z.partialRecord(origin, z.strictObject({ amount, paid: amount.optional() })),
});
export type DraftLine = z.output<typeof draftLine> & InvoiceLine;

export const DRAFT_EVENTS = {
  'lines-drafted': { distributor: text, treatment: treatmentSchema, lines: z.array(draftLine) },
};
export type DraftBody = BodyOf<typeof DRAFT_EVENTS>;

/** In the distributor's stream, where it makes the command's id known. */
export const ISSUE_EVENTS = {
  'invoices-issued': { ...recording('issue-invoice'), numbers: z.array(count) },
  'invoice-voided': { ...recording('void-invoice'), numbers: z.array(count) },
};

export const REGISTER_EVENTS = {
  'invoices-numbered': {
    distributor: text,
    month,
    /** The subject of the draft's stream. */
    draft: text,
    invoices: z.array(issuedInvoiceSchema),
    /** The event that is still to be added to the distributor's stream. */
    completion: z.strictObject({
      ...bodyFields,
      type: z.literal('invoices-issued'),
      ...ISSUE_EVENTS['invoices-issued'],
    }),
  },
};
export type RegisterBody = BodyOf<typeof REGISTER_EVENTS>;

/** What the register's events fold to. */
export class Register {
  lastNumber = 0;
  /** Whoever claims numbers first completes the claim before, so only this one can be unfinished. */
  latest: RegisterBody | undefined;
  private readonly issued = new Map<string, Map<Month, number[]>>();

  fold(event: RegisterBody): this {
    const numbers = event.invoices.map(({ number }) => number);
    const months = this.issued.get(event.distributor) ?? new Map<Month, number[]>();
    this.issued.set(event.distributor, months.set(event.month, numbers));
    this.lastNumber += numbers.length;
    this.latest = event;
    return this;
  }

  numbersOf(distributor: string, month: Month): number[] | undefined {
    return this.issued.get(distributor)?.get(month);
  }

  countMonthsOf(distributor: string): number {
    return this.issued.get(distributor)?.size ?? 0;
  }
}
