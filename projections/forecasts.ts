/** What is each account heading for, if nothing more is sent to it? */
import type { Account } from '../domain/account/account';
import { forecastsOf } from '../domain/account/view';
import { type Amount, Decimal } from '../domain/money';
import type { Table, Value } from '../infra/read-db/read-db';
import type { Projection } from './projection';

/** Amounts are in hundredths of `unit`. `subject` is empty unless an account can have several of the kind. */
export const FORECASTS = {
  name: 'forecasts',
  columns: {
    account: 'text',
    kind: 'text',
    subject: 'text',
    at: 'integer',
    distributor: 'text',
    plan: 'text',
    amount: 'integer?',
    projected: 'integer?',
    unit: 'text?',
  },
  key: ['account', 'kind', 'subject'],
  indexes: [['at']],
} as const satisfies Table;

/** One absurd record can set a pace whose end no integer holds, and that must not stop the projector. */
const hundredths = (amount: Amount | undefined): number | null =>
  amount === undefined ? null : Math.min(new Decimal(amount).times(100).round().toNumber(), Number.MAX_SAFE_INTEGER);

function rowsOf(account: Account): Value[][] {
  const { head, state } = account;
  return forecastsOf(account).map(({ kind, subject = '', at, amount, projected, unit = null }) => [
    head.account,
    kind,
    subject,
    at,
    head.distributor,
    state.facts.plan,
    hundredths(amount),
    hundredths(projected),
    unit,
  ]);
}

export const forecasts: Projection = {
  tables: [FORECASTS],
  async writeAccounts(db, changed) {
    await db.remove(
      FORECASTS,
      ['account'],
      changed.map(({ account }) => [account.head.account]),
    );
    await db.upsert(
      FORECASTS,
      changed.flatMap(({ account }) => rowsOf(account)),
    );
  },
};
