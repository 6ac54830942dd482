/** What a distributor owes: its invoices less its payments, each in the currency in which it is paid. */
import { type Day, type Instant, addDays, dayOf, daysBetween } from '../calendar';
import { DEFAULT_PAYMENT_DAYS } from '../distributor';
import { type Amount, Decimal, ZERO, decimal, formatAmount, sum } from '../money';
import { type IssuedInvoice, paymentCurrency } from './invoice';
import { Issued } from './issued';
import { groupBy } from './totals';

export interface Payment {
  id: string;
  at: Instant;
  reference: string;
  amount: Amount;
  currency: string;
  invoice: number | null;
  reversedAt: Instant | null;
  /** Why it was reversed. */
  reason: string | null;
}

/** An invoice's citing of a reference, and what it counted of that payment as settled in advance. */
export interface Citation {
  number: number;
  reference: string;
  paid: Amount;
  currency: string;
  recorded: boolean;
}

/** One distributor's documents in one currency of payment. */
export interface Dealings {
  distributor: string;
  currency: string;
  invoices: (IssuedInvoice & { at: Instant })[];
  payments: Payment[];
  /** Only of references that a payment has. */
  citations: Citation[];
  /** Those of the payments' references that a load names. */
  loaded: ReadonlySet<string>;
}

export const PAYMENT_STATUSES = ['unpaid', 'part-paid', 'paid', 'overdue', 'credit', 'void'] as const;

export interface Standing {
  /** `credit` is a document that asks for nothing, and `void` an invoice that was cancelled. */
  paymentStatus: (typeof PAYMENT_STATUSES)[number];
  /** In the currency of payment. */
  outstanding: Amount;
  dueOn: Day;
}

export const askedBy = ({ payable, due }: IssuedInvoice): Decimal => decimal(payable ?? due);

export const dueDayOf = ({ dueOn, issuedOn }: Pick<IssuedInvoice, 'dueOn' | 'issuedOn'>): Day =>
  dueOn ?? addDays(issuedOn, DEFAULT_PAYMENT_DAYS);

const stands = ({ at, reversedAt }: Payment, asOf: Instant): boolean => at <= asOf && (reversedAt ?? Infinity) > asOf;

/**
 * What is left of a payment once invoices have counted their part. A load's `paid` is money received too, but the same
 * money. It is negative if they counted a recorded payment that has since been reversed.
 */
export function leftOf(recorded: Decimal, citations: readonly Citation[]): Decimal {
  const declared = sum(citations.filter((citation) => !citation.recorded).map(({ paid }) => paid));
  return Decimal.max(recorded, declared).minus(sum(citations.map(({ paid }) => paid)));
}

class Allocation {
  /** By number, oldest first. */
  readonly open = new Map<number, Decimal>();
  credit = ZERO;

  /** Pays these invoices in turn, and gives what is left. */
  pay(amount: Decimal, numbers: Iterable<number | null | undefined>): Decimal {
    for (const number of numbers) {
      const owed = this.open.get(number ?? 0);
      if (!owed) continue;
      const part = Decimal.min(owed, amount);
      this.open.set(number as number, owed.minus(part));
      amount = amount.minus(part);
    }
    return amount;
  }
}

function allocate({ payments, citations, loaded }: Dealings, issued: Issued, asOf: Instant): Allocation {
  const allocation = new Allocation();
  const { open } = allocation;
  for (const invoice of issued.standing) open.set(invoice.number, Decimal.max(ZERO, askedBy(invoice)));
  const inPlaceOf = (number: number | null): number | null => {
    const again = issued.all.find(({ replaces }) => replaces === number);
    return again ? inPlaceOf(again.number) : number;
  };

  let free = ZERO;
  const citing = new Map(
    groupBy(
      citations.filter(({ number }) => open.has(number)),
      ({ reference }) => reference,
    ),
  );
  for (const [reference, some] of groupBy(payments, (payment) => payment.reference)) {
    const [own, cited] = [some.filter((payment) => stands(payment, asOf)), citing.get(reference) ?? []];
    let left = leftOf(sum(own.map(({ amount }) => amount)), cited);
    for (const { number, paid } of cited.filter(({ recorded }) => recorded).reverse()) {
      const bounced = Decimal.min(left.neg(), paid);
      if (bounced.lte(0)) break;
      open.set(number, bounced.plus(open.get(number) as Decimal));
      left = left.plus(bounced);
    }
    left = allocation.pay(left, [
      ...own.map(({ invoice }) => inPlaceOf(invoice)),
      ...cited.map(({ number }) => number),
    ]);
    // A payment for a load that is not invoiced yet waits for that invoice.
    if (cited.length === 0 && loaded.has(reference)) allocation.credit = allocation.credit.plus(left);
    else free = free.plus(left);
  }
  for (const note of issued.standing)
    if (askedBy(note).lt(0)) free = free.plus(allocation.pay(askedBy(note).neg(), note.corrects ?? []));
  allocation.credit = allocation.credit.plus(allocation.pay(free, [...open.keys()]));
  return allocation;
}

function statusOf(invoice: IssuedInvoice, outstanding: Decimal, today: Day): Standing['paymentStatus'] {
  if (outstanding.isZero()) return invoice.type === 'credit-note' || invoice.voids !== undefined ? 'credit' : 'paid';
  if (today > dueDayOf(invoice)) return 'overdue';
  return outstanding.lt(askedBy(invoice)) || Number(invoice.settled) > 0 ? 'part-paid' : 'unpaid';
}

export const AGES = ['notDue', 'days1to30', 'days31to60', 'days61to90', 'over90'] as const;

export interface Receivable {
  distributor: string;
  currency: string;
  /** The sum of `ageing`, less `credit`. It is negative when the distributor is owed money. */
  outstanding: Amount;
  overdue: Amount;
  /** By days past the due date. */
  ageing: Record<(typeof AGES)[number], Amount>;
  /** Payments and credit notes that no invoice has used. */
  credit: Amount;
}

export function standingAt(
  dealings: Dealings,
  asOf: Instant,
): { receivable: Receivable; invoices: Map<number, Standing> } {
  const { distributor, currency } = dealings;
  const known = dealings.invoices.filter(({ at }) => at <= asOf);
  const issued = new Issued(known);
  const { open, credit } = allocate(dealings, issued, asOf);
  const today = dayOf(asOf, 'UTC');
  const money = (...amounts: Decimal[]): Amount => formatAmount(sum(amounts), currency);

  const aged = AGES.map(() => ZERO);
  const invoices = new Map<number, Standing>();
  for (const invoice of known) {
    const [outstanding, dueOn] = [open.get(invoice.number) ?? ZERO, dueDayOf(invoice)];
    const paymentStatus = issued.isVoid(invoice.number) ? 'void' : statusOf(invoice, outstanding, today);
    invoices.set(invoice.number, { paymentStatus, outstanding: money(outstanding), dueOn });
    const age = Math.max(0, Math.min(AGES.length - 1, Math.ceil(daysBetween(dueOn, today) / 30)));
    aged[age] = outstanding.plus(aged[age] as Decimal);
  }
  const ageing = Object.fromEntries(
    AGES.map((name, age) => [name, money(aged[age] as Decimal)]),
  ) as Receivable['ageing'];
  const [outstanding, overdue] = [money(...aged, credit.neg()), money(...aged.slice(1))];
  return { receivable: { distributor, currency, outstanding, overdue, ageing, credit: money(credit) }, invoices };
}

/** One for each currency of payment. */
export function dealingsOf(all: Omit<Dealings, 'currency'>): Dealings[] {
  const currencies = new Set([...all.invoices.map(paymentCurrency), ...all.payments.map(({ currency }) => currency)]);
  return [...currencies].sort().map((currency) => ({
    ...all,
    currency,
    invoices: all.invoices.filter((invoice) => paymentCurrency(invoice) === currency),
    payments: all.payments.filter((payment) => payment.currency === currency),
    citations: all.citations.filter((citation) => citation.currency === currency),
  }));
}
