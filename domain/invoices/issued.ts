/** A distributor's issued invoices taken together: which stand, and what that means for the next. */
import type { Month } from '../calendar';
import { type IssuedInvoice, type Treatment, treatmentKey } from './invoice';

export class Issued {
  private readonly voided: ReadonlySet<number | undefined>;
  /** Those that are neither void nor the credit note of a void one. */
  readonly standing: readonly IssuedInvoice[];

  /** `all` is in order of number. */
  constructor(readonly all: readonly IssuedInvoice[]) {
    this.voided = new Set(all.map(({ voids }) => voids));
    this.standing = all.filter(({ number, voids }) => voids === undefined && !this.isVoid(number));
  }

  isVoid(number: number): boolean {
    return this.voided.has(number);
  }

  /** A rounding is known by its invoice's number, or for a sheet that had no invoice by its claim's first, negated. */
  keepsRounding(number: number): boolean {
    return Math.abs(number) <= (this.all.at(-1)?.number ?? 0) && !this.isVoid(number);
  }

  numbered(number: number): IssuedInvoice | undefined {
    return this.all.find((invoice) => invoice.number === number);
  }

  months(): Month[] {
    return [...new Set(this.all.map(({ month }) => month))].sort();
  }

  /** The month's void invoices that have not been issued again. Their charges wait for that. */
  toReissue(month: Month): IssuedInvoice[] {
    const own = this.all.filter((invoice) => invoice.month === month);
    const since = own.slice(own.findLastIndex(({ voids }) => voids === undefined) + 1);
    return own.filter(({ number }) => since.some(({ voids }) => voids === number));
  }

  mayIssue(month: Month): boolean {
    return !this.all.some((invoice) => invoice.month === month) || this.toReissue(month).length > 0;
  }

  /** Whether such charges of the month can go only on a later invoice, as corrections. */
  isClosed(month: Month, treatment: Treatment): boolean {
    const key = treatmentKey(treatment);
    return !this.mayIssue(month) || this.standing.some((each) => each.month === month && treatmentKey(each) === key);
  }

  /** The invoice that first charged this month. After a rerate of the VAT that prices include, it has another rate. */
  corrected(month: Month, treatment: Treatment): IssuedInvoice | undefined {
    const alike = this.standing.filter(
      ({ opens, currency, payableIn, vatIncluded, month: own }) =>
        (opens ?? [own]).includes(month) &&
        currency === treatment.currency &&
        payableIn === treatment.payableIn &&
        (vatIncluded === null) === (treatment.vatIncluded === null),
    );
    const exact = alike.filter(({ vatIncluded }) => vatIncluded === treatment.vatIncluded);
    return exact.find((invoice) => invoice.month === month) ?? exact[0] ?? alike[0];
  }
}
