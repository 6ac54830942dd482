/** An invoice in words, the same in a terminal and on paper. */
import type { Month } from '../calendar';
import type { Amount } from '../money';
import type { InvoiceLine, InvoiceSummary } from './invoice';

const MONTH_NAME = new Intl.DateTimeFormat('en-GB', { month: 'long', year: 'numeric', timeZone: 'UTC' });

export const monthName = (month: Month): string => MONTH_NAME.format(Date.parse(`${month}-01`));

/** With a comma between thousands. */
export const grouped = (amount: Amount): string =>
  amount.replace(/\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ','));

export function titleOf({ status, type, number }: InvoiceSummary): string {
  if (status === 'estimate') return 'Estimate';
  return `${type === 'credit-note' ? 'Credit note' : 'Invoice'} ${number}`;
}

export function noteOn({ payableIn, currency }: InvoiceSummary, { month, cause, paid, expected }: InvoiceLine): string {
  const notes = [
    cause && `correction to ${month}: ${cause.replace('-', ' ')}`,
    paid !== null && (Number(paid) === 0 ? 'settled' : `settled, ${grouped(paid)} ${payableIn ?? currency} received`),
    expected && "expected by the month's end",
  ];
  return notes.filter(Boolean).join('; ');
}

export interface TotalRow {
  label: string;
  amount: Amount;
  currency: string;
  /** The total, and what is to be paid. */
  stressed?: boolean;
}

export function totalRowsOf(invoice: InvoiceSummary): TotalRow[] {
  const { currency, vatIncluded, payableIn, taxRate, exchangeRate, due, payable } = invoice;
  const owed = due.startsWith('-') ? 'Credited' : 'Payable';
  const rows: TotalRow[] = [
    { label: 'Net', amount: invoice.net, currency },
    {
      label: vatIncluded === null ? `Tax at ${taxRate}%` : `VAT at ${taxRate}%, included in the prices`,
      amount: invoice.tax,
      currency,
    },
    { label: 'Total', amount: invoice.total, currency, stressed: true },
  ];
  if (Number(invoice.settled) !== 0) {
    rows.push({ label: 'Of which settled', amount: invoice.settled, currency });
    rows.push({ label: owed, amount: due, currency, stressed: payableIn === null });
  }
  if (payableIn !== null && payable !== null) {
    const rate = exchangeRate === null ? '' : `, at ${exchangeRate}`;
    rows.push({ label: `${owed} in ${payableIn}${rate}`, amount: payable, currency: payableIn, stressed: true });
  }
  return rows;
}

/** What a reader should know that the figures do not say. */
export function remarksOn({ status, type, currency, payableIn, exchangeRate, issuedOn }: InvoiceSummary): string[] {
  const isEstimate = status === 'estimate';
  const remarks = [
    isEstimate && 'This is an estimate, not an invoice. Its figures may change until the month is invoiced.',
    !isEstimate && type === 'credit-note' && 'The total is negative: it is owed to the distributor.',
    payableIn && isEstimate && `It will be payable in ${payableIn}, at the rate of the day of issue.`,
    exchangeRate && !isEstimate && `The ${currency} to ${payableIn} rate is that of the day of issue, ${issuedOn}.`,
  ];
  return remarks.filter((remark): remark is string => Boolean(remark));
}
