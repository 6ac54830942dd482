/** Which charges does no invoice hold yet, and between which of its account's events do they lie? */
import type { Head } from '../domain/account/account';
import type { AccountEvent } from '../domain/events/account';
import { isOf } from '../domain/events/codec';
import { subjectOf } from '../domain/events/streams';
import { originOf } from '../domain/invoices/charges';
import type { DraftBody } from '../domain/invoices/events';
import { toHundredths } from '../domain/money';
import type { Charge } from '../domain/timeline/outcome';
import type { RowOf, Table, Value, WriteAccess } from '../infra/read-db/read-db';
import { CHARGES } from './charges';
import { PendingRows, type Projection, valuesOf } from './projection';

/** Like `charges`, but split by origin, and a row goes once an invoice holds it. */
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
    const [amount, paid] = [row.amount - toHundredths(part.amount), row.paid - toHundredths(part.paid ?? '0')];
    return [{ ...row, amount, paid, first_revision: part.through + 1 }];
  });
  await db.remove(UNINVOICED, UNINVOICED.key, keys);
  await db.upsert(UNINVOICED, valuesOf(UNINVOICED, left));
}

async function takeOutDraft(db: WriteAccess, draft: string): Promise<void> {
  for (let revision = 0; ; revision++) {
    const [row] = await db.lookup(DRAFTS, DRAFTS.key, [[draft, revision]]);
    if (!row) return db.remove(DRAFTS, ['draft'], [[draft]]);
    await takeOut(db, JSON.parse(row.event) as DraftBody);
  }
}

export const uninvoiced: Projection = {
  tables: [UNINVOICED, DRAFTS],
  start() {
    let rows = new PendingRows(UNINVOICED);
    const drafted: Value[][] = [];
    // Each issue meets the rows as they were at its place in the log, wherever the run ends.
    const issues: { before: typeof rows; draft: string }[] = [];
    const book = (head: Head, event: AccountEvent, charges: readonly Charge[], sign: 1 | -1): void => {
      for (const { kind, month, amount, vatIncluded = '', payableIn = '', paid } of charges) {
        rows.put({
          distributor: head.distributor,
          month,
          account: head.account,
          kind,
          currency: head.currency,
          vat_included: vatIncluded,
          payable_in: payableIn,
          settled: Number(paid !== undefined),
          amount: sign * toHundredths(amount),
          paid: paid === undefined ? 0 : sign * toHundredths(paid),
          origin: originOf(event),
          first_revision: event.revision,
          last_revision: event.revision,
        });
      }
    };
    return {
      add(event, { stream, revision, data }, account) {
        if (account) {
          const { correction, outcome } = event as AccountEvent;
          const [was, now] = [correction?.was.charges, (correction ? correction.now : outcome)?.charges];
          if (was) book(account.head, event as AccountEvent, was, -1);
          if (now) book(account.head, event as AccountEvent, now, 1);
        } else if (isOf(event, 'draft')) drafted.push([subjectOf(stream), revision, data]);
        else if (isOf(event, 'invoices')) {
          issues.push({ before: rows, draft: event.draft });
          rows = new PendingRows(UNINVOICED);
        }
      },
      async flush(db) {
        if (drafted.length > 0) await db.upsert(DRAFTS, drafted);
        for (const { before, draft } of issues) {
          await before.flush(db);
          await takeOutDraft(db, draft);
        }
        await rows.flush(db);
      },
    };
  },
};
