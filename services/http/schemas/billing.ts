import { z } from 'zod';
import { CAUSE_OF } from '../../../domain/invoices/invoice';
import { CHARGE_KINDS } from '../../../domain/timeline/outcome';
import { amount, day, text, time, unit, whole } from './common';

export const invoiceSummary = z
  .object({
    id: text.describe('Its number; or, for an estimate, its month, currency and tax treatment'),
    status: z.enum(['estimate', 'issued']),
    number: whole.nullable(),
    type: z.enum(['invoice', 'credit-note']),
    distributor: text,
    name: text,
    month: text,
    issuedOn: day.nullable(),
    lineCount: whole,
    currency: text,
    vatIncluded: amount.nullable().describe('The percentage that prices include. Null: tax is added'),
    payableIn: text.nullable(),
    net: amount,
    taxRate: amount,
    tax: amount,
    total: amount,
    settled: amount.describe('Paid in advance'),
    due: amount,
    exchangeRate: amount.nullable(),
    payable: amount.nullable().describe('What is due, in `payableIn`'),
  })
  .meta({ id: 'InvoiceSummary' });

export const invoice = invoiceSummary
  .extend({
    lines: z.array(
      z.object({
        line: whole,
        account: text,
        kind: z.enum(CHARGE_KINDS),
        month: text,
        cause: z.enum(CAUSE_OF).nullable().describe('Null unless it corrects an earlier month'),
        amount,
        paid: amount.nullable(),
        revisions: z.array(whole).nullable().describe("The first and last of the account's events that it holds"),
        expected: z.array(z.object({ at: time, rule: text, amount })).optional(),
      }),
    ),
    next: text.nullable().describe('The `cursor` of the next lines'),
  })
  .meta({ id: 'Invoice' });

export const invoiceRecord = z
  .object({
    line: whole,
    account: text,
    revision: whole.nullable().describe('Null for a charge that an estimate expects'),
    event: text,
    at: time,
    id: text.nullable(),
    description: text,
    amount,
  })
  .meta({ id: 'InvoiceRecord' });

export const statement = z
  .object({
    account: text,
    distributor: text,
    unit,
    currency: text,
    from: time,
    to: time,
    opening: amount.nullable(),
    closing: amount.nullable(),
    changes: z.record(text, amount).describe('What lies between the two, by cause'),
    charged: amount,
    uncovered: amount,
    movementCount: whole,
    movements: z.array(
      z.object({
        at: time,
        type: text,
        id: text.nullable(),
        revision: whole.nullable(),
        description: text,
        change: amount.nullable(),
        balance: amount.nullable(),
        charged: amount,
        uncovered: amount,
      }),
    ),
    next: text.nullable().describe('The `cursor` of the next movements'),
  })
  .meta({ id: 'Statement' });
