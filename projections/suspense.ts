/** Which usage was refused, why, and what has become of it? */
import { readInstant } from '../domain/calendar';
import { type EventOf, isOf } from '../domain/events/codec';
import { subjectOf } from '../domain/events/streams';
import type { RowOf, Table, Value } from '../infra/read-db/read-db';
import { type Projection, valuesOf } from './projection';

/**
 * `status` is `open`, `cleared` or `dismissed`. `record` is JSON, and `raw` the text of what could not be read.
 * `waits_for` is `account-…` or `sim-…` while the item is open and would go through once that is known.
 */
export const SUSPENSE = {
  name: 'suspense',
  columns: {
    item: 'text',
    status: 'text',
    code: 'text',
    message: 'text',
    waits_for: 'text?',
    received_at: 'integer',
    sender: 'text',
    source: 'text?',
    id: 'text?',
    account: 'text?',
    sim: 'text?',
    at: 'integer?',
    fingerprint: 'text?',
    amendment: 'integer',
    import: 'text?',
    record: 'text?',
    raw: 'text?',
    note: 'text?',
  },
  key: ['item'],
  indexes: [['status', 'received_at', 'item'], ['waits_for']],
} as const satisfies Table;

/** The valid records among the dismissed items, unless they were to be forgotten. */
export const DISMISSED_USAGE = {
  name: 'dismissed_usage',
  columns: { fingerprint: 'text', item: 'text', at: 'integer?' },
  key: ['fingerprint', 'item'],
} as const satisfies Table;

type Row = RowOf<typeof SUSPENSE>;

/** PostgreSQL's text can hold neither NUL nor half a surrogate pair, and refused input may have both. */
const storable = (text: string): string => text.replace(/[\0\p{Cs}]/gu, '\uFFFD');
const textOf = (value: unknown): string | null => (typeof value === 'string' ? storable(value) : null);

function foldItem(row: Row | undefined, event: EventOf<'suspense'>): Row | undefined {
  if (event.type === 'usage-suspended') {
    const { record, code } = event;
    const at = typeof record?.at === 'string' ? readInstant(record.at) : null;
    return {
      item: subjectOf(event.stream),
      status: 'open',
      code,
      message: storable(event.message),
      waits_for: null,
      received_at: Date.parse(event.at),
      sender: event.by,
      source: textOf(event.source),
      id: textOf(record?.id),
      account: textOf(record?.account),
      sim: textOf(record?.sim),
      at: typeof at === 'number' ? at : null,
      fingerprint: event.recordFingerprint ?? null,
      amendment: Number.isSafeInteger(record?.amendment) ? Number(record?.amendment) : 0,
      import: event.import ?? null,
      record: record ? JSON.stringify(record) : null,
      raw: textOf(event.raw),
      note: null,
    };
  }
  if (!row) return undefined;
  if (event.type === 'refused-again') return { ...row, code: event.code, message: storable(event.message) };
  return event.type === 'suspense-cleared'
    ? { ...row, status: 'cleared', account: event.account }
    : { ...row, status: 'dismissed', note: event.reason };
}

/** What usage for an account that is set aside waits for. */
export const WAITS_FOR_REPAIR = 'repair';

function waitsFor({ status, code, account, sim }: Row): string | null {
  if (status !== 'open') return null;
  if (code === 'account-damaged') return WAITS_FOR_REPAIR;
  return code === 'unknown-account' ? `account-${account}` : code === 'unknown-sim' ? `sim-${sim}` : null;
}

export const suspense: Projection = {
  tables: [SUSPENSE, DISMISSED_USAGE],
  start() {
    const events: EventOf<'suspense'>[] = [];
    return {
      add(event, _stored, account) {
        if (!account && isOf(event, 'suspense')) events.push(event);
      },
      async flush(db) {
        const known = new Set(events.filter(({ revision }) => revision > 0).map(({ stream }) => subjectOf(stream)));
        const stored = known.size
          ? await db.lookup(
              SUSPENSE,
              ['item'],
              [...known].map((item) => [item]),
            )
          : [];
        const rows = new Map(stored.map((row) => [row.item, row]));
        const dismissed: Value[][] = [];
        for (const event of events) {
          const row = foldItem(rows.get(subjectOf(event.stream)), event);
          if (row) rows.set(row.item, { ...row, waits_for: waitsFor(row) });
          if (row?.fingerprint && event.type === 'suspense-dismissed' && !event.forget)
            dismissed.push([row.fingerprint, row.item, row.at]);
        }
        await db.upsert(DISMISSED_USAGE, dismissed);
        await db.upsert(SUSPENSE, valuesOf(SUSPENSE, rows.values()));
      },
    };
  },
};
