/** The chart of accounts, and what each event and invoice posts to it, in hledger's journal format. */
import type { Account } from '../../../../domain/account/account';
import { describeCause } from '../../../../domain/account/narration';
import { type Day, dayOf, lastDayOf } from '../../../../domain/calendar';
import { type AccountEvent, effectOf } from '../../../../domain/events/account';
import type { IssuedInvoice } from '../../../../domain/invoices/invoice';
import { titleOf } from '../../../../domain/invoices/wording';
import { type Amount, type Decimal, type Unit, ZERO, decimal, formatAmount } from '../../../../domain/money';
import type { Outcome } from '../../../../domain/timeline/outcome';
import { describeSubject } from '../invoices/records';

/** Percent-encodes whatever hledger might read as syntax. Different names stay different. */
export const escaped = (name: string): string =>
  name.replace(/[^\p{L}\p{M}\p{N}_.+-]/gu, (sign) =>
    Buffer.from(sign).toString('hex').toUpperCase().replace(/../g, '%$&'),
  );

/** A description ends at a semicolon or at the end of the line, and a bar splits it. */
const plain = (text: string): string => text.replace(/[;|]/g, ',').replace(/[\p{Cc}\p{Zl}\p{Zp}]/gu, ' ');

type Owner = { distributor: string; account: string };
const of = ({ distributor, account }: Owner): string => `${escaped(distributor)}:${escaped(account)}`;

export const BOOKS = {
  balance: (owner: Owner) => `liabilities:balances:${of(owner)}`,
  airtime: (cause: string) => `equity:airtime:${cause}`,
  uncovered: (owner: Owner) => `expenses:uncovered:${of(owner)}`,
  revenue: (owner: Owner, kind: string) => `revenues:charges:${of(owner)}:${kind}`,
  uninvoiced: (distributor: string) => `assets:uninvoiced:${escaped(distributor)}`,
  receivable: (distributor: string) => `assets:receivable:${escaped(distributor)}`,
  settled: (distributor: string) => `assets:settled:${escaped(distributor)}`,
  vatIncluded: 'revenues:vat-included',
  tax: 'liabilities:tax',
};

export function assertion(book: string, amount: Decimal | Amount, unit: Unit): string {
  return `    ${book}  0 ${unit} = ${formatAmount(amount, unit)} ${unit}\n`;
}

/** Postings, added up by book, unit and day. Those that come to nothing are left out. */
class Postings {
  private readonly sums = new Map<string, { book: string; unit: Unit; day?: Day; amount: Decimal }>();

  move(amount: Decimal, unit: Unit, from: string, to: string, day?: Day): void {
    this.post(to, amount, unit, day);
    this.post(from, amount.neg(), unit, day);
  }

  toString(): string {
    let text = '';
    for (const { book, unit, day, amount } of this.sums.values())
      if (!amount.isZero())
        text += `    ${book}  ${formatAmount(amount, unit)} ${unit}${day ? `  ; date:${day}` : ''}\n`;
    return text;
  }

  private post(book: string, amount: Decimal, unit: Unit, day?: Day): void {
    const key = `${book} ${unit} ${day}`;
    this.sums.set(key, { book, unit, day, amount: amount.plus(this.sums.get(key)?.amount ?? ZERO) });
  }
}

function post(postings: Postings, { head, unit }: Account, outcome: Outcome, sign: number, day: Day): void {
  const signed = (amount: Amount): Decimal => decimal(amount).times(sign);
  for (const [cause, change] of Object.entries(outcome.balance ?? {}))
    postings.move(signed(change), unit, BOOKS.balance(head), BOOKS.airtime(cause));
  if (outcome.uncovered)
    postings.move(signed(outcome.uncovered), unit, BOOKS.airtime('uncovered'), BOOKS.uncovered(head));
  for (const { kind, month, amount } of outcome.charges ?? []) {
    // A month's end is the first instant of the next, but what it charges belongs to the month.
    const postedOn = day.startsWith(month) ? undefined : lastDayOf(month);
    postings.move(
      signed(amount),
      head.currency,
      BOOKS.revenue(head, kind),
      BOOKS.uninvoiced(head.distributor),
      postedOn,
    );
  }
}

/** Empty if the event moves nothing. A correction posts the difference, on the day of the entry that it corrects. */
export function transactionOf(account: Account, event: AccountEvent): string {
  const { entry, was, now } = effectOf(event) ?? {};
  if (!entry) return '';
  const day = dayOf(Date.parse(entry.at), account.head.zone);
  const postings = new Postings();
  if (was) post(postings, account, was, -1, day);
  if (now) post(postings, account, now, 1, day);
  const text = postings.toString();
  if (text === '') return '';

  const cause = was && (event.cause ?? { kind: 'reversal' as const, commands: [event.command?.id ?? ''] });
  const subject = `${describeSubject(entry)}${cause ? `, corrected after ${describeCause(cause)}` : ''}`;
  const tags = [
    `account:${escaped(account.head.account)}`,
    `event:${event.revision}`,
    entry.command && `id:${escaped(entry.command.id)}`,
    cause && `corrects:${event.correction?.revision}, cause:${cause.kind}`,
  ];
  return `${day}=${event.recordedAt.slice(0, 10)} ${plain(subject)}  ; ${tags.filter(Boolean).join(', ')}\n${text}\n`;
}

export function invoiceTransactionOf(invoice: IssuedInvoice): string {
  const { distributor, currency, vatIncluded, total, net, tax, settled, number, month } = invoice;
  const postings = new Postings();
  const receivable = BOOKS.receivable(distributor);
  postings.move(decimal(vatIncluded === null ? net : total), currency, BOOKS.uninvoiced(distributor), receivable);
  postings.move(decimal(tax), currency, BOOKS.tax, vatIncluded === null ? receivable : BOOKS.vatIncluded);
  postings.move(decimal(settled), currency, receivable, BOOKS.settled(distributor));
  return `${invoice.issuedOn} ${titleOf(invoice)} for ${month}  ; invoice:${number}\n${postings}\n`;
}
