/** What an alert can say. */
import { z } from 'zod';
import { amount, count, instant, month, text } from '../events/values';

export const ALERT_KINDS = [
  'balance-low',
  'balance-empty',
  'balance-restored',
  'allowance-used',
  'capacity-used',
  'write-off-approaching',
  'validity-end-approaching',
  'grace-end-approaching',
  'service-barred',
  'service-restored',
  'invoice-issued',
  'invoice-overdue',
] as const;
export type AlertKind = (typeof ALERT_KINDS)[number];

/** Each kind has the few that bear on it. */
export const figuresSchema = z
  .strictObject({
    status: text,
    balance: amount,
    uncovered: amount,
    unit: text.describe('Of every amount here: a currency, `units` or `bytes`.'),
    threshold: amount.describe('The one that was crossed: an amount, a percentage or a number of days.'),
    used: amount,
    total: amount,
    subject: text.describe('The network or the lot.'),
    dueAt: instant,
    amount: amount.describe('What will be lost, or what must be topped up before a grace ends.'),
    invoice: count,
    month,
    dueOn: text,
    outstanding: amount,
  })
  .partial();
export type Figures = z.output<typeof figuresSchema>;

const sum = (figure: string | undefined, { unit }: Figures): string => `${figure} ${unit}`;
const on = ({ dueAt = '' }: Figures): string => `at ${dueAt.slice(0, 16).replace('T', ' ')} UTC`;
const withAmount = (figures: Figures, words: string): string =>
  Number(figures.amount) > 0 ? words.replace('#', sum(figures.amount, figures)) : '';

const SENTENCES: Record<AlertKind, (figures: Figures) => string> = {
  'balance-low': (f) => `The balance is ${sum(f.balance, f)}, which is below ${f.threshold}.`,
  'balance-empty': () => 'The balance is empty.',
  'balance-restored': (f) => `The balance is back at ${sum(f.balance, f)}.`,
  'allowance-used': (f) => `${f.threshold}% of the allowance is used: ${f.used} of ${sum(f.total, f)}.`,
  'capacity-used': (f) => `${f.threshold}% of the capacity on ${f.subject} is used: ${f.used} of ${sum(f.total, f)}.`,
  'write-off-approaching': (f) => `${sum(f.amount, f)} will be written off ${on(f)}, unless used.`,
  'validity-end-approaching': (f) => `Validity ends ${on(f)}${withAmount(f, ', and # would be lost')}.`,
  'grace-end-approaching': (f) => `Grace ends ${on(f)}${withAmount(f, ', unless # is topped up')}.`,
  'service-barred': (f) => `Service is barred: the account is ${f.status === 'grace' ? 'in grace' : f.status}.`,
  'service-restored': () => 'Service is restored.',
  'invoice-issued': (f) => `Invoice ${f.invoice} for ${f.month} is issued, for ${sum(f.total, f)}.`,
  'invoice-overdue': (f) => `Invoice ${f.invoice} was due on ${f.dueOn}, and ${sum(f.outstanding, f)} is unpaid.`,
};

export const sentenceOf = (kind: AlertKind, figures: Figures): string => SENTENCES[kind](figures);
