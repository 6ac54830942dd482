/** Whether issued invoices add up. Each check answers with what is wrong, in words that go on from an event's name. */
import type { AccountEvent } from '../events/account';
import { ZERO, decimal } from '../money';
import { shareOf } from './charges';
import type { Register, RegisterBody } from './events';
import type { Invoice, InvoiceLine, Totals, Treatment } from './invoice';
import { totalsOf, typeOf } from './totals';

/** `register` is as the events before this one leave it. */
export function checkNumbering(register: Register, { distributor, month, invoices }: RegisterBody): string | undefined {
  if (register.numbersOf(distributor, month)) return `invoices ${month} of distributor "${distributor}" a second time`;
  const misplaced = invoices.findIndex(({ number }, index) => number !== register.lastNumber + index + 1);
  if (misplaced < 0) return undefined;
  return `gives an invoice the number ${invoices[misplaced]?.number} where ${register.lastNumber + misplaced + 1} is next`;
}

/** `taxRate` is the distributor's. */
export function checkTotals(invoice: Invoice, taxRate: string): string | undefined {
  const { number, lines, lineCount } = invoice;
  if (lines.length !== lineCount)
    return `gives invoice ${number} ${lineCount} lines, where its draft has ${lines.length}`;
  const misplaced = lines.findIndex(({ line }, index) => line !== index + 1);
  if (misplaced >= 0) return `numbers invoice ${number}, whose line ${misplaced + 1} is not in its place`;
  const totals = totalsOf(invoice, lines, taxRate, invoice.exchangeRate);
  const wrong = (Object.keys(totals) as (keyof Totals)[]).find((name) => totals[name] !== invoice[name]);
  if (wrong) return `has ${invoice[wrong]} for "${wrong}" of invoice ${number}, where its lines give ${totals[wrong]}`;
  return invoice.type === typeOf(totals.total) ? undefined : `gives invoice ${number} the wrong type`;
}

/** Adds up the events of a line's account, to compare them with the line. */
export class LineCheck {
  private amount = ZERO;
  private paid = ZERO;

  constructor(
    private readonly treatment: Treatment,
    readonly line: InvoiceLine,
  ) {}

  add(event: AccountEvent): void {
    const [first, last] = this.line.revisions ?? [0, -1];
    const share = first <= event.revision && event.revision <= last && shareOf(event, this.treatment, this.line);
    if (share) [this.amount, this.paid] = [this.amount.plus(share.amount), this.paid.plus(share.paid)];
  }

  problem(): string | undefined {
    const { account, kind, month, amount, paid } = this.line;
    const subject = `${kind} of account "${account}" in ${month}`;
    if (!this.amount.eq(decimal(amount)))
      return `invoices ${amount} for ${subject}, where its records come to ${this.amount}`;
    if (this.paid.eq(decimal(paid ?? '0'))) return undefined;
    return `has ${paid} as paid for ${subject}, where its records have ${this.paid}`;
  }
}
