/** Has this command been accepted before? */
import { instantOf } from '../domain/calendar';
import type { LedgerEvent } from '../domain/events/codec';
import type { Body } from '../domain/events/envelope';
import type { Receipt } from '../domain/idempotency';
import type { RowOf, Table, Value } from '../infra/read-db/read-db';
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
    revision: 'integer',
    position: 'integer',
  },
  key: ['id', 'stream'],
} as const satisfies Table;

export function receiptOf(body: Body, revision: number, position: number): Receipt {
  const isUsage = body.command?.type === 'rate-usage';
  return {
    fingerprint: body.fingerprint as string,
    at: instantOf(body.at),
    undated: body.undated === true,
    isUsage,
    revision,
    position,
  };
}

export function receiptOfRow({
  fingerprint,
  at,
  undated,
  is_usage,
  revision,
  position,
}: RowOf<typeof RECEIPTS>): Receipt {
  return { fingerprint, at, undated: undated === 1, isUsage: is_usage === 1, revision, position };
}

export const receipts: Projection = {
  tables: [RECEIPTS],
  hasRowForEachEvent: true,
  start() {
    const rows: Value[][] = [];
    return {
      add(event: LedgerEvent, { stream, revision, position }) {
        if (event.fingerprint === undefined || event.command === undefined) return;
        const { fingerprint, at, undated, isUsage } = receiptOf(event, revision, position);
        rows.push([event.command.id, stream, fingerprint, at, Number(undated), Number(isUsage), revision, position]);
      },
      flush: (db) => db.upsert(RECEIPTS, rows),
    };
  },
};
