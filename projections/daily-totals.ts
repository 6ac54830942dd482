/** How much was used, topped up and written off on each day? */
import { effectOf } from '../domain/events/account';
import { toScaled } from '../domain/money';
import { type Outcome, WRITE_OFF_CAUSES } from '../domain/timeline/outcome';
import type { RowOf, Table } from '../infra/read-db/read-db';
import { type Projection, valuesOf } from './projection';

/** Days are in UTC, and amounts in hundredths of `unit`. A correction counts on the day of what it corrects. */
export const DAILY_TOTALS = {
  name: 'daily_totals',
  columns: {
    day: 'text',
    distributor: 'text',
    unit: 'text',
    records: 'integer',
    usage: 'integer',
    top_ups: 'integer',
    write_offs: 'integer',
  },
  key: ['day', 'distributor', 'unit'],
  sums: ['records', 'usage', 'top_ups', 'write_offs'],
} as const satisfies Table;

type Row = RowOf<typeof DAILY_TOTALS>;

const counts = (outcome: Outcome | undefined): boolean =>
  outcome?.rating !== undefined || outcome?.balance !== undefined;

function book(row: Row, { rating, balance }: Outcome, sign: 1 | -1): void {
  if (rating) {
    row.records += sign;
    row.usage += sign * toScaled(rating.cost);
    return;
  }
  if (balance?.deposit) row.top_ups += sign * toScaled(balance.deposit);
  for (const cause of WRITE_OFF_CAUSES) if (balance?.[cause]) row.write_offs -= sign * toScaled(balance[cause]);
}

export const dailyTotals: Projection = {
  tables: [DAILY_TOTALS],
  start() {
    const rows = new Map<string, Row>();
    return {
      add(event, _stored, account) {
        const effect = account && effectOf(event);
        if (!account || !effect || !(counts(effect.now) || counts(effect.was))) return;
        const [day, { distributor }, { unit }] = [effect.entry.at.slice(0, 10), account.head, account];
        const key = `${day}${unit}\n${distributor}`;
        let row = rows.get(key);
        if (!row) rows.set(key, (row = { day, distributor, unit, records: 0, usage: 0, top_ups: 0, write_offs: 0 }));
        if (effect.was) book(row, effect.was, -1);
        if (effect.now) book(row, effect.now, 1);
      },
      flush: (db) => db.upsert(DAILY_TOTALS, valuesOf(DAILY_TOTALS, rows.values())),
    };
  },
};
