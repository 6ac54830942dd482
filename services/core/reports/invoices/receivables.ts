/** Who owes what, how each invoice stands, and a distributor's statement. */
import { type Instant, formatInstant } from '../../../../domain/calendar';
import type { IssuedInvoice } from '../../../../domain/invoices/invoice';
import { type Posting, postingsOf } from '../../../../domain/invoices/postings';
import { type Dealings, type Receivable, type Standing, standingAt } from '../../../../domain/invoices/receivable';
import { type Amount, ZERO, formatAmount } from '../../../../domain/money';
import { allDealings } from '../../ledger/invoicing/receivables';
import type { Ledger } from '../../ledger/ledger';
import { type InvoiceFilter, listInvoices } from './invoices';

export type { Receivable };

interface Scope {
  distributor?: string;
  /** By default now. */
  asOf?: Instant;
}

/** Reads each distributor's invoices and payments from one commit. */
async function dealingsIn(ledger: Ledger, distributor: string | undefined): Promise<Dealings[]> {
  return (await ledger.current()).snapshot(async (db) => {
    const all: Dealings[] = [];
    for await (const dealings of allDealings(db, distributor)) all.push(dealings);
    return all;
  });
}

/** By distributor and currency, for those that had an invoice or a payment by then. */
export async function* listReceivables(
  ledger: Ledger,
  { distributor, asOf = ledger.now() }: Scope = {},
): AsyncGenerator<Receivable> {
  for (const dealings of await dealingsIn(ledger, distributor))
    if ([...dealings.invoices, ...dealings.payments].some(({ at }) => at <= asOf))
      yield standingAt(dealings, asOf).receivable;
}

/** Gives how an issued invoice stands now. */
export async function standingsOf(
  ledger: Ledger,
  distributor?: string,
): Promise<(number: number | null) => Standing | undefined> {
  const standings = new Map<number | null, Standing>();
  for (const dealings of await dealingsIn(ledger, distributor)) {
    // A command may be dated a little ahead of the present.
    const asOf = dealings.invoices.reduce((latest, { at }) => Math.max(latest, at), ledger.now());
    for (const [number, standing] of standingAt(dealings, asOf).invoices) standings.set(number, standing);
  }
  return (number) => standings.get(number);
}

export async function* listInvoicesWithStanding(
  ledger: Ledger,
  filter: InvoiceFilter = {},
): AsyncGenerator<IssuedInvoice & Partial<Standing>> {
  const standingOf = await standingsOf(ledger, filter.distributor);
  for await (const invoice of listInvoices(ledger, filter)) yield { ...invoice, ...standingOf(invoice.number) };
}

export interface PaymentView {
  id: string;
  at: string;
  distributor: string;
  amount: Amount;
  currency: string;
  reference: string;
  invoice: number | null;
  status: 'received' | 'reversed';
  /** Why it was reversed. */
  reason: string | null;
}

/** Oldest first. */
export async function* listPayments(
  ledger: Ledger,
  filter: { distributor?: string } = {},
): AsyncGenerator<PaymentView> {
  const all = (await dealingsIn(ledger, filter.distributor)).flatMap(({ distributor, payments }) =>
    payments.map((payment) => ({ distributor, ...payment })),
  );
  for (const { id, at, distributor, amount, currency, reference, invoice, reversedAt, reason } of all.sort(
    (a, b) => a.at - b.at,
  )) {
    const status = reversedAt === null ? 'received' : 'reversed';
    yield { id, at: formatInstant(at), distributor, amount, currency, reference, invoice, status, reason };
  }
}

export interface DistributorStatement {
  distributor: string;
  currency: string;
  /** Null: from the beginning. */
  from: string | null;
  to: string;
  opening: Amount;
  closing: Amount;
  /** `amount` is what each adds to what is owed, and `balance` what is owed after it. */
  movements: (Omit<Posting, 'at' | 'amount'> & { at: string; amount: Amount; balance: Amount })[];
}

/** One for each currency of payment. Both ends are included. */
export async function distributorStatements(
  ledger: Ledger,
  distributor: string,
  { from, to = ledger.now() }: { from?: Instant; to?: Instant } = {},
): Promise<DistributorStatement[]> {
  return (await dealingsIn(ledger, distributor)).map((dealings) => {
    const { currency } = dealings;
    let [opening, balance] = [ZERO, ZERO];
    const movements: DistributorStatement['movements'] = [];
    for (const { at, amount, ...posting } of postingsOf(dealings).filter((each) => each.at <= to)) {
      balance = balance.plus(amount);
      if (at < (from ?? at)) opening = balance;
      else
        movements.push({
          at: formatInstant(at),
          ...posting,
          amount: formatAmount(amount, currency),
          balance: formatAmount(balance, currency),
        });
    }
    const span = { from: from === undefined ? null : formatInstant(from), to: formatInstant(to) };
    return {
      distributor,
      currency,
      ...span,
      opening: formatAmount(opening, currency),
      closing: formatAmount(balance, currency),
      movements,
    };
  });
}
