/** How figures are written in an explanation's sentences. */
import type { Head } from '../../../../domain/account/account';
import { type Amount, Decimal, type Unit, formatAmount } from '../../../../domain/money';
import type { Catalog } from '../../../../domain/plans/catalog';

/** What the sentences need to know of the account. */
export interface Setting extends Pick<Head, 'family' | 'currency'> {
  unit: Unit;
  catalog: Catalog;
  /** Names a lot by its key: "lot 2 (iridium-600, loaded on 2024-03-01)". */
  lotName(key: string): string;
}

export const inUnit = (amount: Decimal | Amount, unit: Unit): string => `${formatAmount(amount, unit)} ${unit}`;

/** "1 byte", "20,480 bytes". */
export function counted(count: number, plural: string): string {
  return `${count.toLocaleString('en-US')} ${count === 1 ? plural.slice(0, -1) : plural}`;
}

const PLACES_SHOWN = 10;

export function unrounded(exact: Decimal | Amount): string {
  const value = new Decimal(exact);
  return value.decimalPlaces() > PLACES_SHOWN ? `${value.toFixed(PLACES_SHOWN, Decimal.ROUND_DOWN)}…` : value.toFixed();
}

export const spaced = (name: string): string => name.replaceAll('-', ' ');
