/** Which charges does no invoice hold yet, and between which of its account's events do they lie? */
import type { AccountEvent } from '../domain/events/account';
import { isOf } from '../domain/events/codec';
import { subjectOf } from '../domain/events/streams';
import { originOf } from '../domain/invoices/charges';
import type { DraftBody, RegisterBody } from '../domain/invoices/events';
import { restOf, toScaled } from '../domain/money';
import type { RowOf, Table, Value, WriteAccess } from '../infra/read-db/read-db';
import { ChargeSums } from './charge-sums';
import { CHARGES } from './charges';
import { ADVANCES, ROUNDINGS, noteInvoiced } from './invoiced';
import { type Projection, valuesOf, writeRows } from './projection';

/** Like `charges`, but split by origin, and a row goes once an invoice holds it, even one that is later void. */
export const UNINVOICED = {
  name: 'uninvoiced',
  columns: { ...CHARGES.columns, origin: 'text', first_revision: 'integer', last_revision: 'integer' },
  key: [...CHARGES.key, 'origin'],
  sums: CHARGES.sums,
  kept: ['first_revision'],
} as const satisfies Table;

/** The events of drafts that have no numbers yet, and may never get any. */
const DRAFTS = {
  name: 'invoice_drafts',
  columns: { draft: 'text', revision: 'integer', event: 'text' },
  key: ['draft', 'revision'],
} as const satisfies Table;

type Row = RowOf<typeof UNINVOICED>;

const write = (db: WriteAccess, sums: ChargeSums): Promise<void> =>
  writeRows(
    db,
    UNINVOICED,
    sums.rows(({ origin, firstRevision, lastRevision }) => [origin, firstRevision, lastRevision]),
  );

/** Takes out what these lines hold. A row that has had more events since they were drafted keeps the rest. */
async function takeOut(db: WriteAccess, { distributor, treatment, lines }: DraftBody): Promise<void> {
  const { currency, vatIncluded, payableIn } = treatment;
  const held = new Map<string, { key: Value[]; amount: string; paid?: string; through: number }>();
  for (const { month, account, kind, revisions, paid, parts } of lines) {
    for (const [origin, part] of Object.entries(parts)) {
      const settled = Number(paid !== null);
      const key = [distributor, month, account, kind, currency, vatIncluded ?? '', payableIn ?? '', settled, origin];
      held.set(key.join('\n'), { key, ...part, through: revisions?.[1] ?? -1 });
    }
  }
  const keys = Array.from(held.values(), ({ key }) => key);
  const left = (await db.lookup(UNINVOICED, UNINVOICED.key, keys)).flatMap((row): Row[] => {
    const part = held.get(UNINVOICED.key.map((name) => row[name]).join('\n'));
    if (!part || row.last_revision <= part.through) return [];
    const { amount, paid = '0', through } = part;
    const amounts = { amount: row.amount - toScaled(amount), rest: row.rest - restOf(amount) };
    const paidAmounts = { paid: row.paid - toScaled(paid), paid_rest: row.paid_rest - restOf(paid) };
    return [{ ...row, ...amounts, ...paidAmounts, first_revision: through + 1 }];
  });
  await db.remove(UNINVOICED, UNINVOICED.key, keys);
  await db.upsert(UNINVOICED, valuesOf(UNINVOICED, left));
}

async function takeOutDraft(db: WriteAccess, { draft, invoices }: RegisterBody): Promise<void> {
  for (let revision = 0; ; revision++) {
    const [row] = await db.lookup(DRAFTS, DRAFTS.key, [[draft, revision]]);
    if (!row) return db.remove(DRAFTS, ['draft'], [[draft]]);
    const drafted = JSON.parse(row.event) as DraftBody;
    await takeOut(db, drafted);
    await noteInvoiced(db, drafted, invoices);
  }
}

export const uninvoiced: Projection = {
  tables: [UNINVOICED, DRAFTS, ROUNDINGS, ADVANCES],
  start() {
    let sums = new ChargeSums();
    const drafted: Value[][] = [];
    // Each issue meets the rows as they were at its place in the log, wherever the run ends.
    const issues: { before: ChargeSums; claim: RegisterBody }[] = [];
    return {
      add(event, { stream, revision, data }, account) {
        if (account) {
          const { correction, outcome } = event as AccountEvent;
          const now = correction ? correction.now : outcome;
          if (correction) sums.add(account.head, correction.was, -1, originOf(event), revision);
          if (now?.charges) sums.add(account.head, now, 1, originOf(event), revision);
        } else if (isOf(event, 'distributor') && event.type === 'charge-added')
          sums.addOneOff(event, 'command', revision);
        else if (isOf(event, 'draft')) drafted.push([subjectOf(stream), revision, data]);
        else if (isOf(event, 'invoices')) {
          issues.push({ before: sums, claim: event });
          sums = new ChargeSums();
        }
      },
      async flush(db) {
        if (drafted.length > 0) await db.upsert(DRAFTS, drafted);
        for (const { before, claim } of issues) {
          await write(db, before);
          await takeOutDraft(db, claim);
        }
        await write(db, sums);
      },
    };
  },
};
