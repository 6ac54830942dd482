/** Figures for people. Amounts are decimal strings, and are only ever regrouped or worked as exact decimals. */
import Decimal from 'decimal.js';
import { isNegative, isZero, moneyText } from '../../../domain/display';

export { amountText, isNegative, isZero, moneyText } from '../../../domain/display';

const Exact = Decimal.clone({ precision: 50 });

/** With its sign, unless it is nothing. */
export const changeText = (amount: string, unit: string): string =>
  `${isNegative(amount) || isZero(amount) ? '' : '+'}${moneyText(amount, unit)}`;

/** All must be in one unit. */
export const total = (amounts: readonly string[]): string => Exact.sum(0, ...amounts).toFixed();

export const countText = (count: number): string => count.toLocaleString('en-US');
