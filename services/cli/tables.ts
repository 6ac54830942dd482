/** The columns with which accounts, events and charges are shown. */
import { describeEvent, movementOf } from '../../domain/account/narration';
import type { AccountView } from '../../domain/account/view';
import type { AccountEvent } from '../../domain/events/account';
import { type Decimal, type Unit, formatAmount } from '../../domain/money';
import type { ChargeSum } from '../core/reports/charges';
import type { WriteOff } from '../core/reports/write-offs';
import { type Column, column, shortTime } from './output';

export const ACCOUNT_COLUMNS: Column<AccountView>[] = [
  column('account', 'account'),
  column('plan', 'plan'),
  column('distributor', 'distributor'),
  column('status', 'status'),
  column('balance', 'balance', 'figure'),
  column('allowance left', 'allowanceLeft', 'figure'),
  column('unit', 'unit'),
  column('written off', 'writtenOff', 'figure'),
  column('uncovered', 'uncovered', 'figure'),
  column('through', (account) => account.graceThrough ?? account.periodEnd ?? account.validThrough ?? account.termEnd),
];

export function eventColumns({ unit, currency }: Pick<AccountView, 'unit' | 'currency'>): Column<AccountEvent>[] {
  const signed = (amount: Decimal, of: Unit): string =>
    amount.isZero() ? '' : `${amount.gt(0) ? '+' : ''}${formatAmount(amount, of)}`;
  return [
    column('#', 'revision', 'figure'),
    column('at (UTC)', ({ at }) => shortTime(at)),
    column('event', 'type'),
    column('balance', (event) => signed(movementOf(event).balance, unit), 'figure'),
    column('charged', (event) => signed(movementOf(event).charged, currency), 'figure'),
    column('uncovered', (event) => signed(movementOf(event).uncovered, unit), 'figure'),
    column('id', ({ command }) => command?.id),
    column('details', describeEvent),
  ];
}

export const CHARGE_COLUMNS: Column<ChargeSum>[] = [
  column('distributor', 'distributor'),
  column('month', 'month'),
  column('account', 'account'),
  column('kind', 'kind'),
  column('amount', 'amount', 'figure'),
  column('currency', 'currency'),
];

export const WRITE_OFF_COLUMNS: Column<WriteOff>[] = [
  column('at (UTC)', ({ at }) => shortTime(at)),
  column('account', 'account'),
  column('cause', 'cause'),
  column('amount', 'amount', 'figure'),
  column('unit', 'unit'),
];
