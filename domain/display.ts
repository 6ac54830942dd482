/** Amounts and dates as the API writes them, put into the form that people read. The dashboard uses it too. */
import { currencyPlaces } from './currencies';
import { grouped } from './words';

export const isZero = (amount: string | null | undefined): boolean => !/[1-9]/.test(amount ?? '');
export const isNegative = (amount: string): boolean => amount.startsWith('-') && !isZero(amount);

/** With its unit's places at least, and never rounded. */
export function amountText(amount: string, unit: string): string {
  const [whole = '', fraction = ''] = amount.replace(/^[+-]/, '').split('.');
  const places = fraction.replace(/0+$/, '').padEnd(currencyPlaces(unit) ?? 2, '0');
  return `${isNegative(amount) ? '−' : ''}${grouped(whole)}${places && `.${places}`}`;
}

export const moneyText = (amount: string, unit: string): string => `${amountText(amount, unit)} ${unit}`;

const MONTHS = ['Jan', 'Feb', 'Mar', 'Apr', 'May', 'Jun', 'Jul', 'Aug', 'Sep', 'Oct', 'Nov', 'Dec'];

/** Each of these takes a month, a day or an instant. */
export const monthText = (iso: string): string => `${MONTHS[Number(iso.slice(5, 7)) - 1]} ${iso.slice(0, 4)}`;
export const dayText = (iso: string): string => `${Number(iso.slice(8, 10))} ${monthText(iso)}`;
