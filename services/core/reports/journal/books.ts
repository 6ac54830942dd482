/** The chart of accounts, and transactions in hledger's journal format. */
import type { Day } from '../../../../domain/calendar';
import { type Amount, type Decimal, type Unit, ZERO, formatAmount } from '../../../../domain/money';

/** Percent-encodes whatever hledger might read as syntax. Different names stay different. */
export const escaped = (name: string): string =>
  name.replace(/[^\p{L}\p{M}\p{N}_.+-]/gu, (sign) =>
    Buffer.from(sign).toString('hex').toUpperCase().replace(/../g, '%$&'),
  );

/** A description ends at a semicolon or at the end of the line, and a bar splits it. */
const plain = (text: string): string => text.replace(/[;|]/g, ',').replace(/[\p{Cc}\p{Zl}\p{Zp}]/gu, ' ');

const book =
  (parent: string) =>
  (...names: string[]): string =>
    [parent, ...names.filter(Boolean).map(escaped)].join(':');

/** Most take a distributor, and some then an account or a plan. */
export const BOOKS = {
  balance: book('liabilities:balances'),
  unitValue: book('liabilities:unit-value'),
  airtime: book('equity:airtime'),
  uncovered: book('expenses:uncovered'),
  revenue: book('revenues:charges'),
  discounts: book('revenues:discounts'),
  uninvoiced: book('assets:uninvoiced'),
  receivable: book('assets:receivable'),
  settled: book('assets:settled'),
  bank: 'assets:bank',
  conversion: 'equity:conversion',
  rounding: 'revenues:rounding',
  vatIncluded: 'revenues:vat-included',
  tax: 'liabilities:tax',
};

/** Each plan's units are a commodity of their own, so that hledger never adds them together. */
export const commodityOf = (unit: Unit, plan: string): Unit => (unit === 'units' ? `"${plan} units"` : unit);

export function assertion(name: string, amount: Decimal | Amount, unit: Unit): string {
  return `    ${name}  0 ${unit} = ${formatAmount(amount, unit)} ${unit}\n`;
}

/** Postings, added up by book, unit and day. Those that come to nothing are left out. */
export class Transaction {
  private readonly sums = new Map<string, { name: string; unit: Unit; day?: Day; amount: Decimal }>();

  /** `day` is given for a movement that is not on the transaction's own. */
  move(amount: Decimal, unit: Unit, from: string, to: string, day?: Day): this {
    this.post(to, amount, unit, day);
    this.post(from, amount.neg(), unit, day);
    return this;
  }

  /** Empty if it moves nothing. `date` may be two days, joined by an equals sign. */
  text(date: string, description: string, tags: readonly (string | false | undefined)[] = []): string {
    let postings = '';
    for (const { name, unit, day, amount } of this.sums.values()) {
      const dated = day && !date.startsWith(day) ? `  ; date:${day}` : '';
      if (!amount.isZero()) postings += `    ${name}  ${formatAmount(amount, unit)} ${unit}${dated}\n`;
    }
    const comment = tags.filter(Boolean).join(', ');
    return postings && `${date} ${plain(description)}${comment && `  ; ${comment}`}\n${postings}\n`;
  }

  private post(name: string, amount: Decimal, unit: Unit, day?: Day): void {
    const key = `${name} ${unit} ${day}`;
    this.sums.set(key, { name, unit, day, amount: amount.plus(this.sums.get(key)?.amount ?? ZERO) });
  }
}
