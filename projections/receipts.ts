/** Has this command been accepted before, and does it still stand? */
import type { AccountBody } from '../domain/events/account';
import { type Receipt, foldReceipt, idEndedBy, receiptOf } from '../domain/idempotency';
import type { EventRef } from '../infra/log/event-log';
import type { RowOf, Table, Value, WriteAccess } from '../infra/read-db/read-db';
import type { Projection } from './projection';

/** The id leads the key: ids that count up then share pages, whatever their accounts. */
export const RECEIPTS = {
  name: 'receipts',
  columns: {
    id: 'text',
    stream: 'text',
    fingerprint: 'text',
    at: 'integer',
    undated: 'integer',
    is_usage: 'integer',
    amendment: 'integer',
    ended: 'text?',
    revision: 'integer',
    position: 'integer',
  },
  key: ['id', 'stream'],
} as const satisfies Table;

export function receiptOfRow(row: RowOf<typeof RECEIPTS>): Receipt {
  const { fingerprint, at, amendment, revision, position } = row;
  const ended = row.ended as Receipt['ended'];
  return {
    fingerprint,
    at,
    undated: row.undated === 1,
    isUsage: row.is_usage === 1,
    amendment,
    ended,
    revision,
    position,
  };
}

function rowOf(id: string, stream: string, receipt: Receipt): Value[] {
  const { fingerprint, at, undated, isUsage, amendment, ended, revision, position } = receipt;
  return [id, stream, fingerprint, at, Number(undated), Number(isUsage), amendment, ended, revision, position];
}

/** What must see the row before it: a withdrawal, an amendment, and whatever follows either in the same run. */
interface Followed {
  id: string;
  event: AccountBody;
  ref: EventRef;
}

async function foldOntoRows(db: WriteAccess, followed: readonly Followed[]): Promise<void> {
  const keys = new Map(followed.map(({ id, ref }) => [`${id}\n${ref.stream}`, [id, ref.stream] as const]));
  const receipts = new Map<string, Receipt | undefined>();
  for (const row of await db.lookup(RECEIPTS, RECEIPTS.key, [...keys.values()]))
    receipts.set(`${row.id}\n${row.stream}`, receiptOfRow(row));
  for (const { id, event, ref } of followed) {
    const key = `${id}\n${ref.stream}`;
    receipts.set(key, foldReceipt(receipts.get(key), id, event, ref));
  }
  const rows = [...keys].flatMap(([key, [id, stream]]) => {
    const receipt = receipts.get(key);
    return receipt ? [rowOf(id, stream, receipt)] : [];
  });
  await db.upsert(RECEIPTS, rows);
}

export const receipts: Projection = {
  tables: [RECEIPTS],
  hasRowForEachEvent: true,
  start() {
    const rows: Value[][] = [];
    const followed: Followed[] = [];
    return {
      add(event, ref, account) {
        const receipt = receiptOf(event, ref);
        if (receipt && event.command) {
          const { id } = event.command;
          if (account && (receipt.amendment > 0 || followed.length > 0)) followed.push({ id, event: event, ref });
          else rows.push(rowOf(id, ref.stream, receipt));
        }
        const ended = idEndedBy(event);
        if (ended !== undefined) followed.push({ id: ended, event: event, ref });
      },
      async flush(db) {
        await db.upsert(RECEIPTS, rows);
        if (followed.length > 0) await foldOntoRows(db, followed);
      },
    };
  },
};
