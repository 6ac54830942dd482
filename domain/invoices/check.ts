/** Whether issued invoices add up. Each check answers with what is wrong, in words that go on from an event's name. */
import type { Head } from '../account/head';
import { dayOf } from '../calendar';
import type { AccountEvent } from '../events/account';
import { canonicalJson } from '../hash';
import { type Decimal, ZERO, decimal, formatAmount, placesOf, sum } from '../money';
import { type Addressed, shareOf } from './charges';
import { type Occasion, keptBy, ratesOn, summaryOf, voidingNote } from './drafting';
import { type Register, type RegisterBody, draftOf, issuedIn } from './events';
import { type InvoiceLine, type IssuedInvoice, RATES, isFirstFormat, spansOf, treatmentKey } from './invoice';
import type { Issued } from './issued';
import { type Roundings, exactOf } from './lines';
import { firstTotalsOf, rounded, typeOf } from './totals';

/** `register` is as the events before this one leave it. */
export function checkNumbering(
  register: Register,
  { distributor, month, invoices, completion }: RegisterBody,
): string | undefined {
  const issued = issuedIn(register.claimsOf(distributor));
  if (
    completion.type === 'invoices-issued' &&
    (!issued.mayIssue(month) || invoices.some((each) => issued.isClosed(month, each)))
  )
    return `invoices ${month} of distributor "${distributor}" a second time`;
  const misplaced = invoices.findIndex(({ number }, index) => number !== register.lastNumber + index + 1);
  if (misplaced < 0) return undefined;
  return `gives an invoice the number ${invoices[misplaced]?.number} where ${register.lastNumber + misplaced + 1} is next`;
}

/** That a claim says what its command says. */
export function checkClaim({ at, by, distributor, month, invoices, completion }: RegisterBody): string | undefined {
  const { command } = completion;
  const isSame = at === completion.at && by === completion.by && distributor === command.distributor;
  if (!isSame || month !== ('month' in command ? command.month : month))
    return `does not match its command, "${command.id}"`;
  const numbers = invoices.map(({ number }) => number);
  return String(numbers) === String(completion.numbers)
    ? undefined
    : `has the invoices ${numbers.join()}, and its command ${completion.numbers.join()}`;
}

const shown = (value: unknown): string => (typeof value === 'string' ? value : canonicalJson(value ?? null));

function compare(invoice: IssuedInvoice, expected: object, source: string): string | undefined {
  const [has, wants] = [invoice, expected] as Record<string, unknown>[];
  const wrong = Object.keys({ ...wants, ...has }).find((name) => shown(has?.[name]) !== shown(wants?.[name]));
  return (
    wrong &&
    `has ${shown(has?.[wrong])} for "${wrong}" of invoice ${invoice.number}, where ${source} ${shown(wants?.[wrong])}`
  );
}

export function checkVoiding(
  claims: readonly RegisterBody[],
  { at, draft, month, invoices, completion }: RegisterBody,
): string | undefined {
  const [issued, [note], { command }] = [issuedIn(claims), invoices, completion];
  const voided = issued.standing.find(({ number }) => 'number' in command && number === command.number);
  if (!voided || !note || !('reason' in command) || invoices.length > 1) return 'voids an invoice that does not stand';
  if (draft !== draftOf(claims, voided) || month !== voided.month)
    return `does not have the lines of invoice ${voided.number}, which it voids`;
  const issuedOn = dayOf(Date.parse(at), 'UTC');
  return compare(
    note,
    voidingNote(voided, { number: note.number, issuedOn, reason: command.reason }),
    'the void invoice gives',
  );
}

/** What the log had said when an invoice was issued. `wasRate` tells whether a rate was ever set for that day. */
export interface Then {
  month: string;
  occasion: Occasion;
  issued: Issued;
  wasRate: (from: string, to: string, day: string, rate: string) => boolean;
}

export function checkInvoice(invoice: IssuedInvoice, lines: readonly InvoiceLine[], then: Then): string | undefined {
  const { number, lineCount, currency, vatIncluded, payableIn, exchangeRate, yenRate } = invoice;
  if (lines.length !== lineCount)
    return `gives invoice ${number} ${lineCount} lines, where its draft has ${lines.length}`;
  const misplaced = lines.findIndex(({ line }, index) => line !== index + 1);
  if (misplaced >= 0) return `numbers invoice ${number}, whose line ${misplaced + 1} is not in its place`;

  const { month, occasion, issued } = then;
  const { day, details } = occasion;
  const ofTheDay = (to: string | null, rate: string | null | undefined): string | undefined =>
    to && rate && then.wasRate(currency, to, day, rate) ? rate : undefined;
  const rates = {
    ...ratesOn(occasion, invoice),
    exchangeRate: ofTheDay(payableIn, exchangeRate),
    yenRate: ofTheDay('JPY', yenRate),
  };
  const heading = { status: 'issued', number, issuedOn: day };
  const neverRate = `converts invoice ${number} at ${exchangeRate}, which was never the rate for ${day}`;
  if (isFirstFormat(invoice)) {
    const totals = firstTotalsOf(invoice, lines, details.taxRate, exchangeRate);
    const parties = { distributor: details.distributor, name: details.name, month, currency, vatIncluded, payableIn };
    const problem = compare(
      invoice,
      { ...totals, ...heading, ...parties, type: typeOf(totals.total), lineCount },
      'the log gives',
    );
    return problem ?? (exchangeRate === (rates.exchangeRate ?? null) ? undefined : neverRate);
  }
  const replaces = issued.toReissue(month).find((voided) => treatmentKey(voided) === treatmentKey(invoice))?.number;
  const expected = { ...summaryOf(invoice, lines, month, occasion, rates), ...heading, replaces };
  if (exchangeRate !== null && exchangeRate !== expected.exchangeRate) return neverRate;
  const wrong = lines.find((line) => {
    const kept = keptBy(line, invoice, issued);
    return (
      (line.cause === null) !== (line.month === month) ||
      (['corrects', ...RATES] as const).some((name) => line[name] !== kept[name])
    );
  });
  if (wrong)
    return `gives line ${wrong.line} of invoice ${number} other rates than those of the invoice that it corrects`;
  return compare(invoice, expected, 'the log gives');
}

/** `roundings` are those of the lines before it, and gain this one's. */
export function checkRounding(line: InvoiceLine, currency: string, roundings: Roundings): string | undefined {
  const { amount } = roundings.round(line, currency, exactOf(line));
  return amount === line.amount
    ? undefined
    : `rounds ${line.kind} of account "${line.account}" to ${line.amount}, not ${amount}`;
}

/** What is known of a payment, apart from the line at hand. */
export interface PaymentBounds {
  /** What lines have counted of it, this one included. */
  paid: Decimal;
  worth: Decimal;
  /** What any load or `record-payment` has said that it was. */
  amounts: readonly string[];
  /** Whether it is the rate of a load's day, of the day of issue, or of the invoice that is corrected. */
  isRate(rate: string): boolean;
}

export function checkAdvance(
  { reference, load, paid, worth, rate }: NonNullable<InvoiceLine['advances']>[number],
  { currency, payableIn }: Addressed,
  bounds: PaymentBounds,
): string | undefined {
  const payment = `payment "${reference ?? load}"`;
  if (Number(paid) === 0)
    return Number(worth) === 0 ? undefined : `settles ${worth} by ${payment}, of which it counts nothing`;
  if (!bounds.amounts.some((amount) => bounds.paid.lte(amount)))
    return `counts ${bounds.paid.toFixed()} of ${payment} in all, which is more than was paid`;
  if (rate === null) return Number(paid) < 0 && Number(worth) <= 0 ? undefined : `counts ${payment} at no rate`;
  if (!bounds.isRate(rate)) return `counts ${payment} at ${rate}, which was not its rate`;
  // A recorded payment is rounded in its own currency, which may be coarser than the invoice's.
  const slack = sum([
    decimal('10').pow(-placesOf(currency)),
    decimal('10')
      .pow(-placesOf(payableIn ?? currency))
      .div(rate),
  ]);
  const fits = (whole: Decimal, value: Decimal): boolean => whole.div(rate).minus(value).abs().lt(slack);
  if (fits(decimal(paid), decimal(worth)) || fits(bounds.paid, bounds.worth)) return undefined;
  return `settles ${worth} by ${payment}, which is worth ${formatAmount(rounded(decimal(paid).div(rate), currency), currency)}`;
}

/** Adds up what a line holds, to compare that with the line. */
export class LineCheck {
  private amount = ZERO;
  private paid = ZERO;

  constructor(
    private readonly invoice: Addressed,
    readonly line: InvoiceLine,
  ) {}

  add(event: AccountEvent, head: Pick<Head, 'openedFor'>): void {
    const isHeld = spansOf(this.line).some(([first, last]) => first <= event.revision && event.revision <= last);
    const share = isHeld && shareOf(event, head, this.invoice, this.line);
    if (share) this.addShare(share.amount, share.paid);
  }

  addShare(amount: Decimal, paid = ZERO): void {
    [this.amount, this.paid] = [this.amount.plus(amount), this.paid.plus(paid)];
  }

  /** The first release counted every `paid`. Later lines count what their advances say. */
  problem(isFirst: boolean): string | undefined {
    const { account, kind, month, amount, paid, advances = [] } = this.line;
    const subject = `${kind} of account "${account}" in ${month}`;
    if (!this.amount.eq(exactOf(this.line)))
      return `invoices ${amount} for ${subject}, where its records come to ${this.amount.toFixed()}`;
    const counted = isFirst ? this.paid : sum(advances.flatMap((advance) => (advance.recorded ? [] : advance.paid)));
    return counted.eq(paid ?? '0')
      ? undefined
      : `has ${paid} as paid for ${subject}, where its records have ${counted.toFixed()}`;
  }
}
