/** What is each account heading for, if nothing more is sent to it? */
import type { Account } from '../domain/account/account';
import { forecastsOf } from '../domain/account/view';
import { type Amount, Decimal, MAX_PLACES, restOf, toScaled } from '../domain/money';
import type { Table, Value } from '../infra/read-db/read-db';
import type { Projection } from './projection';

/** Amounts are in hundredths of `unit`, with rests. `subject` is empty unless an account can have several of the kind. */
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
    rest: 'integer',
    projected: 'integer?',
    projected_rest: 'integer',
    unit: 'text?',
  },
  key: ['account', 'kind', 'subject'],
  indexes: [['at']],
} as const satisfies Table;

const LARGEST = new Decimal(Number.MAX_SAFE_INTEGER).div(100);

/** One absurd record can set a pace whose end no integer holds, and that must not stop the projector. */
function scaled(amount: Amount | undefined): [hundredths: number | null, rest: number] {
  if (amount === undefined) return [null, 0];
  const held = Decimal.min(amount, LARGEST).toDecimalPlaces(MAX_PLACES).toFixed();
  return [toScaled(held), restOf(held)];
}

function rowsOf(account: Account): Value[][] {
  const { head, state } = account;
  return forecastsOf(account).map(({ kind, subject = '', at, amount, projected, unit = null }) => [
    head.account,
    kind,
    subject,
    at,
    head.distributor,
    state.facts.plan,
    ...scaled(amount),
    ...scaled(projected),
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
