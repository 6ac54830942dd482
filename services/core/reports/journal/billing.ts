/** What a distributor's invoices, one-off charges and payments post. */
import { type Day, type Month, dayOf, lastDayOf } from '../../../../domain/calendar';
import type { ChargeAdded } from '../../../../domain/invoices/charges';
import {
  type InvoiceLine,
  type IssuedInvoice,
  type Treatment,
  paymentCurrency,
} from '../../../../domain/invoices/invoice';
import type { Posting } from '../../../../domain/invoices/postings';
import { Pricing, type PricedLine, groupBy, ratesOf } from '../../../../domain/invoices/totals';
import { monthName, titleOf } from '../../../../domain/invoices/wording';
import { type Decimal, decimal, sum } from '../../../../domain/money';
import { BOOKS, Transaction, escaped } from './books';

export function oneOffTransaction({ at, recordedAt, command }: ChargeAdded & { recordedAt: string }): string {
  const { id, distributor, account = '', amount, currency, reason } = command;
  return new Transaction()
    .move(decimal(amount), currency, BOOKS.revenue(distributor, account, 'one-off'), BOOKS.uninvoiced(distributor))
    .text(`${at.slice(0, 10)}=${recordedAt.slice(0, 10)}`, `One-off: ${reason}`, [`id:${escaped(id)}`]);
}

/** What is asked for becomes receivable in the currency in which it is paid. `lines` are signed as the invoice is. */
export function invoiceTransaction(invoice: IssuedInvoice, lines: readonly InvoiceLine[]): string {
  const { distributor, currency, vatIncluded, payableIn, total, net, tax, number, month } = invoice;
  const transaction = new Transaction();
  const asked = payableIn === null ? BOOKS.receivable(distributor) : BOOKS.conversion;
  transaction.move(decimal(vatIncluded === null ? net : total), currency, BOOKS.uninvoiced(distributor), asked);
  if (vatIncluded === null) transaction.move(decimal(tax), currency, BOOKS.tax, asked);
  if (payableIn === null) transaction.move(decimal(invoice.settled), currency, asked, BOOKS.settled(distributor));
  else {
    const received = sum(lines.flatMap(({ advances, paid }) => advances?.map((advance) => advance.paid) ?? paid ?? []));
    transaction.move(received, paymentCurrency(invoice), asked, BOOKS.settled(distributor));
    transaction.move(decimal(invoice.payable ?? '0'), payableIn, asked, BOOKS.receivable(distributor));
  }
  return transaction.text(invoice.issuedOn, `${titleOf(invoice)} for ${month}`, [`invoice:${number}`]);
}

/** Takes the discount and the included VAT out of revenue, at the end of the month of each line's charges. */
export function netOfTransaction(invoice: IssuedInvoice, lines: readonly InvoiceLine[]): string {
  const { distributor, currency, vatIncluded, number } = invoice;
  const transaction = new Transaction();
  const post = (month: Month, discount: Decimal, tax: Decimal): void => {
    transaction.move(discount, currency, BOOKS.uninvoiced(distributor), BOOKS.discounts(distributor), lastDayOf(month));
    if (vatIncluded !== null) transaction.move(tax, currency, BOOKS.tax, BOOKS.vatIncluded, lastDayOf(month));
  };
  const pricing = new Pricing(invoice, ratesOf(invoice));
  let [discountLeft, taxLeft] = [decimal(invoice.discount ?? '0'), decimal(invoice.tax)];
  // The last month takes what rounding the others leaves.
  groupBy(lines, ({ month }) => month).forEach(([month, some], index, months) => {
    const isLast = index === months.length - 1;
    const discount = isLast ? discountLeft : pricing.discountOn(some);
    const tax = isLast ? taxLeft : sum(pricing.taxRows(some).map((row) => row.tax));
    post(month, discount, tax);
    [discountLeft, taxLeft] = [discountLeft.minus(discount), taxLeft.minus(tax)];
  });
  return transaction.text(lastDayOf(invoice.month), `Discount and included VAT of ${titleOf(invoice).toLowerCase()}`, [
    `invoice:${number}`,
  ]);
}

/** The VAT within charges that no invoice holds yet. */
export function accruedVatTransaction(treatment: Treatment, month: Month, amount: Decimal): string {
  if (treatment.vatIncluded === null) return '';
  const line: PricedLine = { kind: 'voucher', amount: amount.toFixed(), paid: null };
  const tax = sum(new Pricing(treatment, {}).taxRows([line]).map((row) => row.tax));
  return new Transaction()
    .move(tax, treatment.currency, BOOKS.tax, BOOKS.vatIncluded)
    .text(lastDayOf(month), `VAT within the uninvoiced charges of ${monthName(month)}`);
}

export function roundingTransaction(distributor: string, month: Month, amount: Decimal, currency: string): string {
  return new Transaction()
    .move(amount, currency, BOOKS.rounding, BOOKS.uninvoiced(distributor))
    .text(lastDayOf(month), `Rounding of the lines for ${monthName(month)}`);
}

export const dayOfPosting = ({ at }: Posting): Day => dayOf(at, 'UTC');

/** Empty for an invoice, which has its own transaction. */
export function paymentTransaction(distributor: string, currency: string, posting: Posting): string {
  const { type, amount, description, reference } = posting;
  if (reference === null) return '';
  const other = type === 'advance' ? BOOKS.settled(distributor) : BOOKS.bank;
  return new Transaction()
    .move(amount, currency, other, BOOKS.receivable(distributor))
    .text(dayOfPosting(posting), description, [`payment:${escaped(reference)}`]);
}
