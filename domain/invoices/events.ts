/**
 * How invoices are recorded. Their lines may need many appends, so they go first, into a draft stream of their own that
 * means nothing by itself. One append to the register then numbers the draft's invoices, and from then on they are issued.
 */
import { z } from 'zod';
import { type BodyOf, bodyFields, recording } from '../events/envelope';
import { amount, count, month, text } from '../events/values';
import { Issued } from './issued';
import {
  CAUSE_OF,
  type InvoiceLine,
  type IssuedInvoice,
  type Origin,
  issuedInvoiceSchema,
  lineSchema,
  treatmentSchema,
} from './invoice';

const origin = z.enum(Object.keys(CAUSE_OF) as Origin[]);

/**
 * `parts` is what the line takes from the charges that were waiting, by origin and before rounding. Anything more comes
 * from a void invoice. A line whose charges cancel out is numbered 0, and is not shown.
 */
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

const completion = z.union(
  Object.entries(ISSUE_EVENTS).map(([type, fields]) =>
    z.strictObject({ ...bodyFields, type: z.literal(type), ...fields }),
  ),
) as z.ZodType as z.ZodType<BodyOf<typeof ISSUE_EVENTS>>;

export const REGISTER_EVENTS = {
  'invoices-numbered': {
    distributor: text,
    month,
    /** The subject of the draft's stream. The credit note of a void invoice has that invoice's. */
    draft: text,
    invoices: z.array(issuedInvoiceSchema),
    known: z
      .strictObject({ seller: count, distributor: count })
      .optional()
      .describe("How many times the seller's and the distributor's details had been given."),
    /** The event that is still to be added to the distributor's stream. */
    completion,
  },
};
export type RegisterBody = BodyOf<typeof REGISTER_EVENTS>;

/** What the register's events fold to. */
export class Register {
  lastNumber = 0;
  /** Whoever claims numbers first completes the claim before, so only this one can be unfinished. */
  latest: RegisterBody | undefined;
  private readonly claims = new Map<string, RegisterBody[]>();

  fold(event: RegisterBody): this {
    this.claims.set(event.distributor, [...this.claimsOf(event.distributor), event]);
    this.lastNumber += event.invoices.length;
    this.latest = event;
    return this;
  }

  /** A list that later events leave as it is. */
  claimsOf(distributor: string): readonly RegisterBody[] {
    return this.claims.get(distributor) ?? [];
  }
}

export const issuedIn = (claims: readonly RegisterBody[]): Issued =>
  new Issued(claims.flatMap(({ invoices }) => invoices));

export const draftOf = (claims: readonly RegisterBody[], { number }: IssuedInvoice): string =>
  claims.find(({ invoices }) => invoices.some((invoice) => invoice.number === number))?.draft ?? '';
