/** What was sold, beside usage, and which loads name which payment? */
import { distributorOf } from '../domain/account/ownership';
import { type AccountBody, type Effect, effectOf } from '../domain/events/account';
import { isOf } from '../domain/events/codec';
import { type Sale, oneOffSale, originOf, paymentKey, salesIn, signedOutcomes } from '../domain/invoices/charges';
import type { InvoiceLine } from '../domain/invoices/invoice';
import type { RecordedSale, SalesOf } from '../domain/invoices/lines';
import { groupBy } from '../domain/invoices/totals';
import type { Outcome } from '../domain/timeline/outcome';
import type { EventRef } from '../infra/log/event-log';
import type { ReadAccess, Table, Value } from '../infra/read-db/read-db';
import { type Projection, writeRows } from './projection';

/** A row for each sale that an event makes or takes away. `sale` is JSON. */
export const SALES = {
  name: 'sales',
  columns: {
    distributor: 'text',
    month: 'text',
    account: 'text',
    kind: 'text',
    revision: 'integer',
    sign: 'integer',
    sale: 'text',
  },
  key: ['distributor', 'month', 'account', 'kind', 'revision', 'sign'],
} as const satisfies Table;

/** The sales that name a payment, again, by that payment. */
export const PAID_LOADS = {
  name: 'paid_loads',
  columns: {
    distributor: 'text',
    payment: 'text',
    position: 'integer',
    sign: 'integer',
    account: 'text',
    sale: 'text',
  },
  key: ['distributor', 'payment', 'position', 'sign'],
} as const satisfies Table;

const sells = (outcome: Outcome | undefined): boolean =>
  outcome?.charges?.some(({ kind }) => kind !== 'usage') === true;

export const sales: Projection = {
  tables: [SALES, PAID_LOADS],
  hasRowForEachEvent: true,
  start() {
    const [rows, loads]: [Value[][], Value[][]] = [[], []];
    const put = (distributor: string, account: string, { revision, position }: EventRef, sale: Sale): void => {
      const { charge, sign, load } = sale;
      const text = JSON.stringify(sale);
      rows.push([distributor, charge.month, account, charge.kind, revision, sign, text]);
      if (load) loads.push([distributor, paymentKey(account, load.id, load.reference), position, sign, account, text]);
    };
    return {
      add(event, ref, account) {
        if (!account) {
          if (isOf(event, 'distributor') && event.type === 'charge-added')
            put(event.command.distributor, event.command.account ?? '', ref, oneOffSale(event));
          return;
        }
        const { outcome, correction } = event as AccountBody;
        if (!sells(outcome) && !sells(correction?.was) && !sells(correction?.now)) return;
        const [{ head, family }, { entry }] = [account, effectOf(event) as Effect];
        for (const [each, sign] of signedOutcomes(event)) {
          const setting = { currency: head.currency, billing: family.billing, origin: originOf(event), sign };
          for (const sale of salesIn(entry, each, setting)) put(distributorOf(each, head), head.account, ref, sale);
        }
      },
      async flush(db) {
        await writeRows(db, SALES, rows);
        await writeRows(db, PAID_LOADS, loads);
      },
    };
  },
};

type LineName = Pick<InvoiceLine, 'account' | 'kind' | 'month'>;

/** Reads the sales that these lines of a distributor's may hold. */
export async function salesFor(db: ReadAccess, distributor: string, lines: readonly LineName[]): Promise<SalesOf> {
  const nameOf = ({ month, account, kind }: Record<keyof LineName, string>): string => `${month}\n${account}\n${kind}`;
  const names = new Set(lines.filter(({ kind }) => kind !== 'usage').map(nameOf));
  const rows = await db.lookup(
    SALES,
    SALES.key.slice(0, 4),
    Array.from(names, (name) => [distributor, ...name.split('\n')]),
  );
  const found = new Map(
    groupBy(
      rows.sort((a, b) => a.revision - b.revision || a.sign - b.sign),
      nameOf,
    ),
  );
  return (line) =>
    (found.get(nameOf(line)) ?? []).map(({ sale, revision }): RecordedSale => ({
      ...(JSON.parse(sale) as Sale),
      revision,
    }));
}
