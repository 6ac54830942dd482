/** Which accounts are there, how do they stand, and which have a calendar rule due? */
import type { Account } from '../domain/account/account';
import { viewOf } from '../domain/account/view';
import { type Amount, restOf, toScaled } from '../domain/money';
import { BEGINNING } from '../domain/timeline/entry';
import { nextDue } from '../domain/timeline/timeline';
import type { RowOf, Table } from '../infra/read-db/read-db';
import { type Projection, valuesOf } from './projection';

/** Amounts are in hundredths of `unit`, with rests. `due_at` is -1 when work that was cut short is waiting to be finished. */
export const ACCOUNTS = {
  name: 'accounts',
  columns: {
    account: 'text',
    distributor: 'text',
    family: 'text',
    plan: 'text',
    status: 'text',
    msisdn: 'text?',
    unit: 'text',
    balance: 'integer?',
    uncovered: 'integer',
    written_off: 'integer',
    balance_rest: 'integer',
    uncovered_rest: 'integer',
    written_off_rest: 'integer',
    grace_through: 'text?',
    zero_since: 'text?',
    opened_at: 'integer',
    clock: 'integer',
    closes: 'integer',
    edition: 'integer',
    due_at: 'integer?',
  },
  key: ['account'],
  kept: ['family', 'unit', 'closes'],
  indexes: [['due_at', 'closes'], ['distributor', 'account'], ['msisdn']],
} as const satisfies Table;

const hundredths = (amount: Amount | undefined): number | undefined =>
  amount === undefined ? undefined : toScaled(amount);

function rowOf(account: Account): RowOf<typeof ACCOUNTS> {
  const { head, family, state } = account;
  const view = viewOf(account, head.clock);
  const { at: dueAt } = nextDue(family, state);
  return {
    account: head.account,
    distributor: head.distributor,
    family: head.family,
    plan: view.plan,
    status: view.status,
    msisdn: head.msisdn,
    unit: view.unit,
    balance: hundredths(view.balance) ?? null,
    uncovered: hundredths(view.uncovered) ?? 0,
    written_off: hundredths(view.writtenOff) ?? 0,
    balance_rest: restOf(view.balance ?? '0'),
    uncovered_rest: restOf(view.uncovered ?? '0'),
    written_off_rest: restOf(view.writtenOff ?? '0'),
    grace_through: (view.graceThrough as string | undefined) ?? null,
    zero_since: (view.zeroSince as string | undefined) ?? null,
    opened_at: head.openedAt,
    clock: head.clock,
    closes: head.closes,
    edition: head.edition,
    due_at: head.unfinished || dueAt <= head.clock ? BEGINNING : dueAt === Infinity ? null : dueAt,
  };
}

export const accounts: Projection = {
  tables: [ACCOUNTS],
  async writeAccounts(db, changed) {
    const [rows, gone]: [RowOf<typeof ACCOUNTS>[], string[][]] = [[], []];
    for (const { account } of changed) {
      // Recovery finds unfinished work by this table, so a reversed account stays until that is done.
      if (account.head.isVoid && !account.head.unfinished) gone.push([account.head.account]);
      else rows.push(rowOf(account));
    }
    await db.upsert(ACCOUNTS, valuesOf(ACCOUNTS, rows));
    if (gone.length > 0) await db.remove(ACCOUNTS, ACCOUNTS.key, gone);
  },
};
