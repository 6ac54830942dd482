/** Figures for people. Amounts are decimal strings, and are only ever regrouped or worked as exact decimals. */
import Decimal from 'decimal.js';
import { currencyPlaces } from '../../../domain/currencies';
import { grouped } from '../../../domain/words';

const Exact = Decimal.clone({ precision: 50 });

export const isZero = (amount: string | null | undefined): boolean => !/[1-9]/.test(amount ?? '');
export const isNegative = (amount: string): boolean => amount.startsWith('-') && !isZero(amount);

/** With its unit's places at least, and never rounded. */
export function amountText(amount: string, unit: string): string {
  const [whole = '', fraction = ''] = amount.replace(/^[+-]/, '').split('.');
  const places = fraction.replace(/0+$/, '').padEnd(currencyPlaces(unit) ?? 2, '0');
  return `${isNegative(amount) ? '−' : ''}${grouped(whole)}${places && `.${places}`}`;
}

export const moneyText = (amount: string, unit: string): string => `${amountText(amount, unit)} ${unit}`;

/** With its sign, unless it is nothing. */
export const changeText = (amount: string, unit: string): string =>
  `${isNegative(amount) || isZero(amount) ? '' : '+'}${moneyText(amount, unit)}`;

export const minus = (amount: string, less: string): string => new Exact(amount).minus(less).toFixed();

/** All must be in one unit. */
export const total = (amounts: readonly string[]): string => Exact.sum(0, ...amounts).toFixed();

export const countText = (count: number): string => count.toLocaleString('en-US');
