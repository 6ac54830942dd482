/** Amounts as statements and spreadsheets show them: `$500.00`, `1 500,00 ₽`, `USD 20`, `(12.50)`. */
import { plain } from './problem';

/** The currencies that a sign may stand for. */
const SIGNS: Record<string, RegExp> = {
  $: /^(USD|AUD|CAD|NZD|SGD|HKD|TWD|MXN|ARS|CLP|COP)$/,
  US$: /^USD$/,
  '€': /^EUR$/,
  '£': /^GBP$/,
  '¥': /^(JPY|CNY)$/,
  円: /^JPY$/,
  '₽': /^RUB$/,
  РУБ: /^RUB$/,
  Р: /^RUB$/,
};
const SIGN = String.raw`US\$|[$€£¥円₽]|руб|р|[A-Z]{3}`;
const MONEY = new RegExp(String.raw`^([-+]?) ?(?:(${SIGN})\.? ?)?([-+]?[\d.,][\d.,'’ ]*?)(?: ?(${SIGN})\.?)?$`, 'i');

/** The number, and the sign or code of its currency. Text that is no such amount is left as it is. */
export function splitMoney(cell: string): { number: string; sign?: string } {
  const text = plain(cell)
    .replace('−', '-')
    .replace(/^\((.*)\)$/, '-$1');
  const [, minus = '', before, number, after] = MONEY.exec(text) ?? [];
  if (number === undefined || (before && after)) return { number: cell };
  return { number: minus + number, sign: (before ?? after)?.toUpperCase() };
}

export const isSignOf = (sign: string, currency: string): boolean => SIGNS[sign]?.test(currency) ?? sign === currency;
