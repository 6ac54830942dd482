/** The arithmetic at the foot of an invoice. Tax is worked out once, on the sum of the lines. */
import type { Month } from '../calendar';
import { type Amount, Decimal, type Unit, formatAmount, placesOf, sum } from '../money';
import type { Invoice, InvoiceLine, Totals, Treatment } from './invoice';
import { type Sheet, shownLines } from './lines';

/** Half away from zero, so that a credit note mirrors the invoice that it undoes. */
const rounded = (exact: Decimal, unit: Unit): Decimal => exact.toDecimalPlaces(placesOf(unit), Decimal.ROUND_HALF_UP);

/** `addedRate` is the distributor's, which applies only where prices exclude tax. */
export function totalsOf(
  { currency, vatIncluded, payableIn }: Treatment,
  lines: readonly Pick<InvoiceLine, 'amount' | 'paid'>[],
  addedRate: Amount,
  exchangeRate: Amount | null,
): Totals {
  const rate = new Decimal(vatIncluded ?? addedRate);
  const taxOn = (priced: Decimal): Decimal =>
    rounded(priced.times(rate).div(vatIncluded === null ? 100 : rate.plus(100)), currency);
  const withTax = (priced: Decimal): Decimal => (vatIncluded === null ? priced.plus(taxOn(priced)) : priced);

  const priced = sum(lines.map(({ amount }) => amount));
  const [tax, total] = [taxOn(priced), withTax(priced)];
  const settled = withTax(sum(lines.filter(({ paid }) => paid !== null).map(({ amount }) => amount)));
  const due = total.minus(settled);
  const isConvertible = payableIn !== null && (exchangeRate !== null || due.isZero());
  return {
    net: formatAmount(total.minus(tax), currency),
    taxRate: rate.toFixed(),
    tax: formatAmount(tax, currency),
    total: formatAmount(total, currency),
    settled: formatAmount(settled, currency),
    due: formatAmount(due, currency),
    exchangeRate: payableIn === null ? null : exchangeRate,
    payable: isConvertible ? formatAmount(rounded(due.times(exchangeRate ?? 0), payableIn), payableIn) : null,
  };
}

export const typeOf = (total: Amount): Invoice['type'] => (total.startsWith('-') ? 'credit-note' : 'invoice');

/** An estimate for each sheet that has a line to show. */
export function estimatesOf(
  sheets: readonly Sheet[],
  { distributor, name, taxRate }: { distributor: string; name: string; taxRate: Amount },
  month: Month,
  exchangeRate: (from: string, to: string) => Amount | undefined,
): Invoice[] {
  return sheets.flatMap(({ treatment, lines: drafted }): Invoice[] => {
    const lines = shownLines(drafted);
    if (lines.length === 0) return [];
    const { currency, payableIn } = treatment;
    const totals = totalsOf(treatment, lines, taxRate, (payableIn && exchangeRate(currency, payableIn)) ?? null);
    const heading = { distributor, name, month, issuedOn: null, ...treatment };
    const type = typeOf(totals.total);
    return [{ status: 'estimate', number: null, type, ...heading, ...totals, lineCount: lines.length, lines }];
  });
}
