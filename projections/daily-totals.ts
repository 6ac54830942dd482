/** How much was used, topped up and written off on each day? */
import type { Account } from '../domain/account/account';
import { distributorOf } from '../domain/account/ownership';
import { effectOf } from '../domain/events/account';
import { planOfChange } from '../domain/invoices/movements';
import { type Amount, restOf, toScaled } from '../domain/money';
import { type Outcome, WRITE_OFF_CAUSES } from '../domain/timeline/outcome';
import type { RowOf, Table } from '../infra/read-db/read-db';
import { type Projection, valuesOf } from './projection';

/**
 * Days are in UTC, and amounts in hundredths of `unit`, each with its rest. A correction counts on the day of what it
 * corrects. `plan` is empty for money: one plan's units are not another's.
 */
export const DAILY_TOTALS = {
  name: 'daily_totals',
  columns: {
    day: 'text',
    distributor: 'text',
    unit: 'text',
    plan: 'text',
    records: 'integer',
    usage: 'integer',
    top_ups: 'integer',
    write_offs: 'integer',
    usage_rest: 'integer',
    top_ups_rest: 'integer',
    write_offs_rest: 'integer',
  },
  key: ['day', 'distributor', 'unit', 'plan'],
  sums: ['records', 'usage', 'top_ups', 'write_offs', 'usage_rest', 'top_ups_rest', 'write_offs_rest'],
} as const satisfies Table;

type Row = RowOf<typeof DAILY_TOTALS>;

const NOTHING = { records: 0, usage: 0, top_ups: 0, write_offs: 0, usage_rest: 0, top_ups_rest: 0, write_offs_rest: 0 };

export const dailyTotals: Projection = {
  tables: [DAILY_TOTALS],
  start() {
    const rows = new Map<string, Row>();
    function rowFor({ head, unit }: Account, day: string, outcome: Outcome, change: Amount): Row {
      const [distributor, plan] = [distributorOf(outcome, head), unit === 'units' ? planOfChange(outcome, change) : ''];
      const key = `${day}${unit}${plan}\n${distributor}`;
      let row = rows.get(key);
      if (!row) rows.set(key, (row = { day, distributor, unit, plan, ...NOTHING }));
      return row;
    }
    function book(account: Account, day: string, outcome: Outcome, sign: 1 | -1): void {
      const { rating, balance } = outcome;
      if (rating) {
        const row = rowFor(account, day, outcome, rating.cost);
        row.records += sign;
        row.usage += sign * toScaled(rating.cost);
        row.usage_rest += sign * restOf(rating.cost);
        return;
      }
      for (const cause of ['deposit', ...WRITE_OFF_CAUSES] as const) {
        const change = balance?.[cause];
        if (change === undefined) continue;
        const row = rowFor(account, day, outcome, change);
        const [column, signed] = cause === 'deposit' ? (['top_ups', sign] as const) : (['write_offs', -sign] as const);
        row[column] += signed * toScaled(change);
        row[`${column}_rest`] += signed * restOf(change);
      }
    }
    return {
      add(event, _stored, account) {
        const effect = account && effectOf(event);
        if (!account || !effect) return;
        const day = effect.entry.at.slice(0, 10);
        if (effect.was) book(account, day, effect.was, -1);
        if (effect.now) book(account, day, effect.now, 1);
      },
      flush: (db) => db.upsert(DAILY_TOTALS, valuesOf(DAILY_TOTALS, rows.values())),
    };
  },
};
