import { z } from 'zod';
import { CAUSE_OF } from '../../../domain/invoices/invoice';
import { buyerSchema, sellerSchema } from '../../../domain/invoices/parties';
import { AGES, PAYMENT_STATUSES } from '../../../domain/invoices/receivable';
import { CHARGE_KINDS } from '../../../domain/timeline/outcome';
import { MONTH_END_COLUMNS } from '../../core/reports/invoices/month-end';
import { amount, day, text, time, whole } from './common';

const amounts = <const N extends readonly string[]>(names: N): Record<N[number], typeof amount> =>
  Object.fromEntries(names.map((name) => [name, amount])) as Record<N[number], typeof amount>;

export const distributor = z
  .object({ distributor: text, ...buyerSchema.shape, taxRate: amount, discount: amount, paymentDays: whole })
  .meta({ id: 'Distributor' });

export const seller = z.object({ seller: z.object(sellerSchema.shape).nullable() }).meta({ id: 'Seller' });

const summary = z.object({
  status: z.enum(['estimate', 'issued', 'pro-forma']),
  number: whole.nullable(),
  type: z.enum(['invoice', 'credit-note']),
  distributor: text,
  name: text,
  month: text,
  issuedOn: day.nullable(),
  dueOn: day.optional(),
  seller: z.object(sellerSchema.shape).nullable().optional(),
  buyer: z.object(buyerSchema.shape).optional(),
  lineCount: whole,
  currency: text,
  vatIncluded: amount.nullable().describe('The percentage that prices include. Null: tax is added'),
  payableIn: text.nullable(),
  discountRate: amount.optional(),
  discount: amount.optional().describe('What is taken off the sum of the lines'),
  net: amount,
  taxRate: amount.describe('That of the lines that have none of their own'),
  tax: amount,
  taxes: z.array(z.object({ ...amounts(['rate', 'discount', 'net', 'tax']), taxInYen: amount.optional() })).optional(),
  total: amount,
  settled: amount.describe('Paid in advance'),
  due: amount,
  exchangeRate: amount.nullable(),
  payable: amount.nullable().describe('What is due, in `payableIn`'),
  yenRate: amount.optional(),
  taxInYen: amount.nullable().optional().describe('On a Japanese qualified invoice in another currency'),
  opens: z.array(text).optional().describe('The months whose later corrections keep its rates'),
  corrects: z.array(whole).optional().describe('The invoices that its lines correct'),
  voids: whole.optional().describe('The invoice that it cancels in full'),
  reason: text.optional(),
  replaces: whole.optional().describe('The void invoice in whose place it was issued'),
});

const named = summary.extend({
  id: text.describe('Its number; or, for an estimate, its month, currency and tax treatment'),
});

export const invoiceSummary = named
  .extend({
    paymentStatus: z.enum(PAYMENT_STATUSES).optional().describe('How an issued invoice stands now'),
    outstanding: amount.optional().describe('In the currency of payment'),
  })
  .meta({ id: 'InvoiceSummary' });

const lines = z.array(
  z.object({
    line: whole,
    account: text.describe('Empty for a one-off charge that names none'),
    kind: z.enum(CHARGE_KINDS),
    month: text,
    cause: z.enum(CAUSE_OF).nullable().describe('Null unless it corrects an earlier month'),
    amount,
    rounding: amount.optional().describe('What the amount is more than the sum of its records'),
    items: z
      .array(
        z.object({
          description: text,
          unit: z.enum(['MB', 'month']).optional(),
          ...amounts(['quantity', 'unitPrice', 'amount']),
        }),
      )
      .optional(),
    paid: amount.nullable(),
    advances: z
      .array(
        z.object({
          load: text,
          reference: text.nullable(),
          rate: amount.nullable(),
          recorded: z.literal(true).optional(),
          ...amounts(['paid', 'worth']),
        }),
      )
      .optional()
      .describe('The payments that its loads name'),
    corrects: whole.optional().describe('The invoice that it corrects, whose rates it keeps'),
    taxRate: amount.optional(),
    discountRate: amount.optional(),
    exchangeRate: amount.optional(),
    yenRate: amount.optional(),
    spans: z.array(z.array(whole)).optional().describe('The parts of `revisions` that it holds, if not all'),
    revisions: z.array(whole).nullable().describe("The first and last of the account's events that it holds"),
    expected: z.array(z.object({ at: time, rule: text, amount })).optional(),
  }),
);

export const invoice = named
  .extend({ lines, next: text.nullable().describe('The `cursor` of the next lines') })
  .meta({ id: 'Invoice' });

export const proForma = summary.extend({ reference: text.optional(), lines }).meta({ id: 'ProForma' });

const message = z.object({ code: text, message: text });

export const issuePreview = z
  .object({
    distributor: text,
    month: text,
    estimates: z.array(named),
    refusal: message.nullable().describe('Why `issue-invoice` would be refused'),
    warnings: z.array(message),
  })
  .meta({ id: 'IssuePreview' });

export const receivable = z
  .object({
    distributor: text,
    currency: text,
    outstanding: amount.describe('The sum of `ageing`, less `credit`'),
    overdue: amount,
    ageing: z.object(amounts(AGES)).describe('By days past the due date'),
    credit: amount.describe('Payments and credit notes that no invoice has used'),
  })
  .meta({ id: 'Receivable' });

export const distributorFigures = z
  .object({
    distributor: text,
    name: text,
    accounts: whole,
    thisMonth: z.array(z.object({ currency: text, amount })).describe('Charged so far, at the prices of the plans'),
    receivables: z.array(receivable),
  })
  .meta({ id: 'DistributorFigures' });

export const payment = z
  .object({
    id: text,
    at: time,
    distributor: text,
    amount,
    currency: text,
    reference: text,
    invoice: whole.nullable(),
    status: z.enum(['received', 'reversed']),
    reason: text.nullable(),
  })
  .meta({ id: 'Payment' });

export const distributorStatement = z
  .object({
    distributor: text,
    currency: text,
    from: time.nullable(),
    to: time,
    ...amounts(['opening', 'closing']),
    movements: z.array(
      z.object({
        at: time,
        type: z.enum(['invoice', 'credit-note', 'payment', 'payment-reversed', 'advance']),
        number: whole.nullable(),
        reference: text.nullable(),
        description: text,
        ...amounts(['amount', 'balance']),
      }),
    ),
  })
  .meta({ id: 'DistributorStatement' });

export const monthEndRow = z
  .object({
    month: text,
    distributor: text,
    plan: text,
    currency: text,
    ...amounts(MONTH_END_COLUMNS),
    units: z
      .object(amounts(MONTH_END_COLUMNS))
      .nullable()
      .describe("The same in the plan's units, of which the others are then the worth"),
  })
  .meta({ id: 'MonthEndRow' });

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

export type Seller = z.infer<typeof seller>;
export type Distributor = z.infer<typeof distributor>;
export type DistributorFigures = z.infer<typeof distributorFigures>;
export type DistributorStatement = z.infer<typeof distributorStatement>;
export type IssuePreview = z.infer<typeof issuePreview>;
export type MonthEndRow = z.infer<typeof monthEndRow>;
export type Payment = z.infer<typeof payment>;
export type Receivable = z.infer<typeof receivable>;
