/** An invoice in words, the same in a terminal, on a page and on paper. The dashboard uses it too. */
import type { Month } from '../calendar';
import { type Amount, decimal } from '../money';
import type { Advance, InvoiceLine, InvoiceSummary } from './invoice';
import type { Item } from './items';

const MONTH_NAME = new Intl.DateTimeFormat('en-GB', { month: 'long', year: 'numeric', timeZone: 'UTC' });

export const monthName = (month: Month): string => MONTH_NAME.format(Date.parse(`${month}-01`));

/** With a comma between thousands. */
export const grouped = (amount: Amount): string =>
  amount.replace(/\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ','));

const isZero = (amount: Amount | null | undefined): boolean => Number(amount ?? 0) === 0;

export function titleOf({ status, type, number }: InvoiceSummary): string {
  if (status !== 'issued') return status === 'estimate' ? 'Estimate' : 'Pro forma invoice';
  return `${type === 'credit-note' ? 'Credit note' : 'Invoice'} ${number}`;
}

export const quantityText = ({ quantity, unit }: Item): string => `${grouped(quantity)}${unit === 'MB' ? ' MB' : ''}`;

/** A line's items, for where there is room for one phrase. */
export function soldOn({ items = [] }: Pick<InvoiceLine, 'items'>): string {
  const phrase = (item: Item): string =>
    item.quantity === '1' && items.length === 1
      ? item.description
      : `${item.description} (${quantityText(item)} × ${item.unitPrice})`;
  return items.map(phrase).join('; ');
}

function advanceNote({ reference, paid, rate }: Advance, { currency, payableIn }: InvoiceSummary): string {
  const payment = reference === null ? 'payment' : `payment ${reference}`;
  if (isZero(paid)) return reference === null ? '' : payment;
  const sum = `${grouped(paid.replace('-', ''))} ${payableIn ?? currency}`;
  if (paid.startsWith('-')) return `${payment} of ${sum} withdrawn`;
  return `${payment}: ${sum} received${payableIn && rate ? `, at ${rate}` : ''}`;
}

type Noted = Pick<
  InvoiceLine,
  'month' | 'cause' | 'paid' | 'advances' | 'corrects' | 'expected' | 'taxRate' | 'exchangeRate' | 'discountRate'
>;

export function noteOn(invoice: InvoiceSummary, line: Noted): string {
  const { month, cause, paid, advances, corrects, expected } = line;
  const differs = (name: 'taxRate' | 'exchangeRate' | 'discountRate'): boolean =>
    line[name] !== undefined && line[name] !== invoice[name];
  const received = `settled, ${grouped(paid ?? '')} ${invoice.payableIn ?? invoice.currency} received`;
  const notes = [
    cause &&
      `correction to ${month}${corrects ? `, invoice ${corrects}` : ''}: ${cause.replace('-', ' ').replace('sim', 'SIM')}`,
    differs('taxRate') && `tax at ${line.taxRate}%`,
    differs('discountRate') && `discount of ${line.discountRate}%`,
    differs('exchangeRate') && `payable at ${line.exchangeRate}`,
    ...(advances?.map((advance) => advanceNote(advance, invoice)) ?? [
      paid !== null && (isZero(paid) ? 'settled' : received),
    ]),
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

function taxRowsOf({ currency, vatIncluded, taxes, taxRate, net, tax }: InvoiceSummary): TotalRow[] {
  const rows = taxes ?? [{ rate: taxRate, net, tax, taxInYen: undefined }];
  return rows.flatMap((row) => {
    const base = rows.length > 1 ? ` of ${grouped(row.net)}` : '';
    const label = vatIncluded === null ? `Tax at ${row.rate}%${base}` : `VAT at ${row.rate}%, included in the prices`;
    const inYen =
      row.taxInYen === undefined
        ? []
        : [{ label: `Tax at ${row.rate}%, in yen`, amount: row.taxInYen, currency: 'JPY' }];
    return [{ label, amount: row.tax, currency }, ...inYen];
  });
}

/** The last row is what is to be paid. */
export function totalRowsOf(invoice: InvoiceSummary): TotalRow[] {
  const { currency, payableIn, exchangeRate, discount = '0', due, payable } = invoice;
  const owed = (amount: Amount): string => (amount.startsWith('-') ? 'Credited' : 'Payable');
  const rows: TotalRow[] = [
    { label: 'Net', amount: invoice.net, currency },
    ...taxRowsOf(invoice),
    { label: 'Total', amount: invoice.total, currency, stressed: true },
  ];
  if (!isZero(discount)) {
    const label = isZero(invoice.discountRate)
      ? 'Discount'
      : `Discount of ${invoice.discountRate}% on the plans' prices`;
    rows.unshift({ label, amount: discount.startsWith('-') ? discount.slice(1) : `-${discount}`, currency });
  }
  if (!isZero(invoice.settled)) {
    rows.push({ label: 'Settled in advance', amount: invoice.settled, currency });
    rows.push({ label: owed(due), amount: due, currency, stressed: payableIn === null });
  }
  if (payableIn !== null && payable !== null) {
    const isOneRate = exchangeRate !== null && decimal(due).times(exchangeRate).minus(payable).abs().lte(0.5);
    const rate = isOneRate
      ? `, at ${exchangeRate}`
      : exchangeRate === null
        ? ''
        : `, at ${exchangeRate} unless a line says otherwise`;
    rows.push({
      label: `${owed(payable)} in ${payableIn}${rate}`,
      amount: payable,
      currency: payableIn,
      stressed: true,
    });
  }
  return rows;
}

export const NO_TAX_BECAUSE = {
  'zero-rated': 'Zero rated',
  exempt: 'Exempt from tax',
  'reverse-charge': 'Reverse charge: the buyer accounts for the tax',
  export: 'Export, not subject to tax',
} as const;

/** What a reader should know that the figures do not say. */
export function remarksOn(invoice: InvoiceSummary): string[] {
  const { status, currency, payableIn, due, voids, reason, replaces, yenRate, taxes, buyer } = invoice;
  const isEstimate = status === 'estimate';
  const remarks = [
    isEstimate && 'This is an estimate, not an invoice. Its figures may change until the month is invoiced.',
    status === 'pro-forma' &&
      'This is a request for payment, not a tax invoice. The vouchers are loaded once it is paid.',
    voids !== undefined && `This cancels invoice ${voids} in full. Reason: ${reason}`,
    replaces !== undefined && `This takes the place of invoice ${replaces}, which is void.`,
    !isEstimate &&
      voids === undefined &&
      due.startsWith('-') &&
      'The amount is negative: it is owed to the distributor.',
    payableIn && isEstimate && `It will be payable in ${payableIn}, at the rate of the day of issue.`,
    payableIn &&
      status === 'pro-forma' &&
      `A payment is counted at the ${currency} to ${payableIn} rate of the day of the load.`,
    invoice.corrects && 'A correction keeps the rates of the invoice that it corrects.',
    yenRate && `Tax is converted at ${yenRate} JPY for one ${currency}.`,
    buyer?.taxCategory && taxes?.some(({ rate }) => isZero(rate)) && `${NO_TAX_BECAUSE[buyer.taxCategory]}.`,
  ];
  return remarks.filter((remark): remark is string => Boolean(remark));
}

export const AGE_WORDS = {
  notDue: 'Not due',
  days1to30: '1–30 days',
  days31to60: '31–60 days',
  days61to90: '61–90 days',
  over90: 'Over 90 days',
} as const;
