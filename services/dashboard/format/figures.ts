/** Figures for people. Amounts are decimal strings, and are only ever regrouped or worked as exact decimals. */
import Decimal from 'decimal.js';

const Exact = Decimal.clone({ precision: 50 });

export const isZero = (amount: string | null | undefined): boolean => !/[1-9]/.test(amount ?? '');
export const isNegative = (amount: string): boolean => amount.startsWith('-') && !isZero(amount);

/** With its unit's places at least, and never rounded. */
export function amountText(amount: string, unit: string): string {
  const [whole = '', fraction = ''] = amount.replace(/^[+-]/, '').split('.');
  const places = fraction.replace(/0+$/, '').padEnd(unit === 'JPY' ? 0 : 2, '0');
  return `${isNegative(amount) ? '−' : ''}${whole.replace(/\B(?=(\d{3})+$)/g, ',')}${places && `.${places}`}`;
}

export const moneyText = (amount: string, unit: string): string => `${amountText(amount, unit)} ${unit}`;

export const minus = (amount: string, less: string): string => new Exact(amount).minus(less).toFixed();

/** All must be in one unit. */
export const total = (amounts: readonly string[]): string => Exact.sum(0, ...amounts).toFixed();

export const countText = (count: number): string => count.toLocaleString('en-US');

export const counted = (count: number, noun: string): string => `${countText(count)} ${noun}${count === 1 ? '' : 's'}`;

export function bytesText(bytes: number): string {
  const power = [4, 3, 2, 1].find((candidate) => bytes >= 1024 ** candidate);
  if (!power) return counted(bytes, 'byte');
  return `${(bytes / 1024 ** power).toLocaleString('en-US', { maximumFractionDigits: 2 })} ${'KMGT'[power - 1]}B`;
}

export function secondsText(seconds: number): string {
  const parts = [
    [Math.floor(seconds / 3600), 'h'],
    [Math.floor(seconds / 60) % 60, 'min'],
    [seconds % 60, 's'],
  ].filter(([count]) => count);
  return parts.map((part) => part.join(' ')).join(' ') || '0 s';
}
