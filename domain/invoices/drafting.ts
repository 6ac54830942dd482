/** From sheets of charges to invoices: each line is rounded, given its rates and settled, and the whole is addressed. */
import { type Day, type Instant, type Month, addDays, dayOf } from '../calendar';
import { type DetailChanges, type DistributorDetails, detailsAt } from '../distributor';
import type { LedgerFacts } from '../ledger-facts';
import { type Amount, decimal, formatAmount, sum } from '../money';
import { type Settling, advancesOn } from './advances';
import type { DraftLine } from './events';
import {
  type Invoice,
  type InvoiceLine,
  type InvoiceSummary,
  type IssuedInvoice,
  type Rates,
  type Treatment,
  paymentCurrency,
  treatmentKey,
} from './invoice';
import type { Issued } from './issued';
import { withdrawn } from './items';
import { type Roundings, type SalesOf, type Sheet, salesOn, shownLines, withItems } from './lines';
import { type Buyer, type Seller, isQualified, sellerAt } from './parties';
import { Pricing, ratesOf, settledOn, totalsOf, typeOf } from './totals';

/** The parties and the exchange rates of an invoice that is issued on `day`. */
export interface Occasion {
  day: Day;
  details: DistributorDetails;
  seller: Seller | null;
  exchangeRate: (from: string, to: string, day: Day) => Amount | undefined;
}

export function occasionOf(
  facts: Pick<LedgerFacts, 'sellers' | 'exchangeRate'>,
  changes: DetailChanges,
  at: Instant,
): Occasion {
  return {
    day: dayOf(at, 'UTC'),
    details: detailsAt(changes, at),
    seller: sellerAt(facts.sellers, at),
    exchangeRate: (from, to, day) => facts.exchangeRate(from, to, day),
  };
}

/** What earlier invoices and the accounts' sales have to say. */
export interface Precedents {
  issued: Issued;
  roundings: Roundings;
  salesOf: SalesOf;
  factsOf: Settling['factsOf'];
}

export const needsYen = (seller: Seller | null | undefined, currency: string): boolean =>
  isQualified(seller) && currency !== 'JPY';

export function ratesOn({ day, details, exchangeRate }: Occasion, { currency, payableIn }: Treatment): Rates {
  return {
    taxRate: details.taxRate,
    discountRate: details.discount,
    exchangeRate: payableIn === null ? undefined : exchangeRate(currency, payableIn, day),
    yenRate: exchangeRate(currency, 'JPY', day),
  };
}

/** What a correction keeps of the invoice that it corrects. */
export function keptBy(
  { cause, month }: InvoiceLine,
  treatment: Treatment,
  issued: Issued,
): Rates & { corrects?: number } {
  const corrected = cause === null ? undefined : issued.corrected(month, treatment);
  if (!corrected) return {};
  const rates = ratesOf(corrected);
  return { corrects: corrected.number, ...rates, taxRate: treatment.vatIncluded ?? rates.taxRate };
}

export function buyerOf({ distributor, taxRate, discount, paymentDays, ...buyer }: DistributorDetails): Buyer {
  return buyer;
}

/** All of an invoice that follows from its lines and its occasion. */
export function summaryOf(
  treatment: Treatment,
  lines: readonly InvoiceLine[],
  month: Month,
  occasion: Occasion,
  rates = ratesOn(occasion, treatment),
): InvoiceSummary {
  const { currency, vatIncluded, payableIn } = treatment;
  const { details, seller, day } = occasion;
  const totals = totalsOf(treatment, lines, rates, needsYen(seller, currency));
  const corrects = [...new Set(lines.flatMap((line) => line.corrects ?? []))].sort((a, b) => a - b);
  return {
    status: 'estimate',
    number: null,
    type: typeOf(totals.total),
    distributor: details.distributor,
    name: details.name,
    month,
    issuedOn: null,
    dueOn: addDays(day, details.paymentDays),
    seller,
    buyer: buyerOf(details),
    currency,
    vatIncluded,
    payableIn,
    ...totals,
    lineCount: lines.length,
    opens: [...new Set(lines.flatMap((line) => (line.corrects === undefined ? line.month : [])))].sort(),
    ...(corrects.length > 0 && { corrects }),
  };
}

function finishLine(line: DraftLine, treatment: Treatment, occasion: Occasion, precedents: Precedents): void {
  const { currency, payableIn } = treatment;
  Object.assign(
    line,
    precedents.roundings.round(line, currency, decimal(line.amount)),
    keptBy(line, treatment, precedents.issued),
  );
  const pricing = new Pricing(treatment, ratesOn(occasion, treatment));
  const rateOn = (day: Day): Amount | undefined =>
    payableIn === null ? '1' : occasion.exchangeRate(currency, payableIn, day);
  const advances = advancesOn(line, salesOn(treatment, line, precedents.salesOf), {
    treatment,
    factsOf: precedents.factsOf,
    rateOn: (day) => rateOn(day) ?? line.exchangeRate ?? rateOn(occasion.day),
    owedFor: (amount) => pricing.totalOf([{ ...line, amount: amount.toFixed() }]),
  });
  if (advances.length > 0) line.advances = advances;
  if (line.paid !== null) line.paid = formatAmount(sum(advances.map(({ paid }) => paid)), paymentCurrency(treatment));
}

/** Finishes and numbers the sheets' lines, in place, and gives an estimate for each sheet that has a line to show. */
export function draftInvoices(
  sheets: readonly Sheet[],
  month: Month,
  occasion: Occasion,
  precedents: Precedents,
): Invoice[] {
  return sheets.flatMap(({ treatment, lines: drafted }): Invoice[] => {
    let count = 0;
    for (const line of drafted) {
      finishLine(line, treatment, occasion, precedents);
      if (Number(line.amount) !== 0 || Number(line.paid) !== 0 || !settledOn(line).isZero()) line.line = ++count;
    }
    if (count === 0) return [];
    const lines = shownLines(drafted).map((line) => withItems(treatment, line, precedents.salesOf));
    const replaced = precedents.issued
      .toReissue(month)
      .find((voided) => treatmentKey(voided) === treatmentKey(treatment));
    return [{ ...summaryOf(treatment, lines, month, occasion), ...(replaced && { replaces: replaced.number }), lines }];
  });
}

/** Keeps the amount's places, which on an invoice of the first release may not be its currency's. */
function opposite<T extends Amount | null | undefined>(amount: T): T {
  if (typeof amount !== 'string' || Number(amount) === 0) return amount;
  return (amount.startsWith('-') ? amount.slice(1) : `-${amount}`) as T;
}

function withOpposite<T extends object>(value: T, fields: readonly (keyof T)[]): T {
  const given = fields.filter((field) => value[field] !== undefined);
  return { ...value, ...Object.fromEntries(given.map((field) => [field, opposite(value[field] as Amount | null)])) };
}

/** The document that cancels an invoice in full. It has that invoice's parties and rates, whatever has changed since. */
export function voidingNote(
  voided: IssuedInvoice,
  note: Pick<IssuedInvoice, 'number' | 'issuedOn' | 'reason'>,
): IssuedInvoice {
  const { opens, corrects, replaces, taxes, ...kept } = voided;
  return {
    ...withOpposite(kept, ['discount', 'net', 'tax', 'total', 'settled', 'due', 'payable', 'taxInYen']),
    ...(taxes && { taxes: taxes.map((row) => withOpposite(row, ['discount', 'net', 'tax', 'taxInYen'])) }),
    ...note,
    type: voided.type === 'invoice' ? 'credit-note' : 'invoice',
    dueOn: note.issuedOn,
    voids: voided.number,
  };
}

export function voidingLine({ advances, items, ...line }: InvoiceLine): InvoiceLine {
  return {
    ...withOpposite(line, ['amount', 'rounding', 'paid']),
    ...(advances && { advances: advances.map((advance) => withOpposite(advance, ['paid', 'worth'])) }),
    ...(items && { items: items.map((item) => ({ ...withdrawn(item), amount: opposite(item.amount) })) }),
  };
}
