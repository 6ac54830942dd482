/** The records behind an invoice line. They add up to its amount, before that is rounded. */
import type { Account } from '../../../../domain/account/account';
import { describeCause, describeSubject } from '../../../../domain/account/narration';
import { distributorOf } from '../../../../domain/account/ownership';
import { DAY_MS, endOfMonth, startOfMonth } from '../../../../domain/calendar';
import { type AccountEvent, type Effect, effectOf, tieOf } from '../../../../domain/events/account';
import { decodeEvent } from '../../../../domain/events/codec';
import { streamName } from '../../../../domain/events/streams';
import { type Addressed, shareOf } from '../../../../domain/invoices/charges';
import { type InvoiceLine, type InvoiceSummary, type Span, spansOf } from '../../../../domain/invoices/invoice';
import { salesOn } from '../../../../domain/invoices/lines';
import { type Amount, type Decimal, ZERO, decimal, formatAmount } from '../../../../domain/money';
import type { EventLog, StoredEvent } from '../../../../infra/log/event-log';
import { PAGE_SIZE } from '../../../../infra/log/reading';
import type { ReadAccess } from '../../../../infra/read-db/read-db';
import { INVOICES } from '../../../../projections/invoices';
import { salesFor } from '../../../../projections/sales';
import { SNAPSHOTS, accountOfSnapshot } from '../../../../projections/snapshots';
import type { Ledger } from '../../ledger/ledger';

export interface InvoiceRecord {
  line: number;
  account: string;
  /** The event of the account's stream, or for a one-off the distributor's. Null for a charge that an estimate expects. */
  revision: number | null;
  /** The event's type. */
  event: string;
  /** The instant and the id of what was charged for. A calendar rule has no id. */
  at: string;
  id: string | null;
  description: string;
  amount: Amount;
}

type Invoiced = Addressed & Pick<InvoiceSummary, 'number' | 'voids'>;
type Found = Omit<InvoiceRecord, 'line' | 'account' | 'amount'> & { amount: Decimal };

/**
 * In the order in which they were recorded, from revision `from`. A subscription also has the records that its allowance
 * paid for, at no charge.
 */
export async function* recordsOf(
  ledger: Pick<Ledger, 'log' | 'current'>,
  invoice: Invoiced,
  line: InvoiceLine,
  { from = 0 }: { from?: number } = {},
): AsyncGenerator<InvoiceRecord> {
  const source = { log: ledger.log, db: await ledger.current(), invoice, line, from };
  const written = ({ amount, ...found }: Found): InvoiceRecord => {
    const signed = invoice.voids === undefined ? amount : amount.neg();
    return { line: line.line, account: line.account, ...found, amount: formatAmount(signed, invoice.currency) };
  };
  for await (const found of line.kind === 'one-off' ? oneOffs(source) : ofAccount(source)) yield written(found);
  for (const { at, rule, amount } of line.expected ?? []) {
    const description = `${describeSubject({ rule })}, expected`;
    yield written({ revision: null, event: rule, at, id: null, description, amount: decimal(amount) });
  }
}

interface Source {
  log: EventLog;
  db: ReadAccess;
  invoice: Invoiced;
  line: InvoiceLine;
  from: number;
}

async function* within(log: EventLog, stream: string, spans: readonly Span[], from = 0): AsyncGenerator<StoredEvent> {
  for (const [first, last] of spans) {
    for (let next = Math.max(first, from); next <= last; next += PAGE_SIZE)
      yield* (await log.readStreams([{ stream, from: next, limit: Math.min(PAGE_SIZE, last - next + 1) }]))[0] ?? [];
  }
}

async function* oneOffs({ log, db, invoice, line, from }: Source): AsyncGenerator<Found> {
  const sales = salesOn(invoice, line, await salesFor(db, invoice.distributor, [line]));
  const spans = sales.map(({ revision }): Span => [revision, revision]);
  for await (const stored of within(log, streamName('distributor', invoice.distributor), spans, from)) {
    const { revision, type, at, command } = decodeEvent(stored);
    if (command?.type === 'add-charge')
      yield { revision, event: type, at, id: command.id, description: command.reason, amount: decimal(command.amount) };
  }
}

function foundIn(event: AccountEvent, amount: Decimal, description = describe(event)): Found {
  const { entry } = effectOf(event) as Effect;
  return {
    revision: event.revision,
    event: event.type,
    at: entry.at,
    id: entry.command?.id ?? null,
    description,
    amount,
  };
}

async function* ofAccount(source: Source): AsyncGenerator<Found> {
  const { log, db, invoice, line, from } = source;
  const [row] = await db.lookup(SNAPSHOTS, SNAPSHOTS.key, [[line.account]]);
  if (!row) return;
  const account = accountOfSnapshot(row.snapshot);
  const included = (await includedIn(source, account, row.revision)).filter(({ revision }) => (revision ?? 0) >= from);
  let next = 0;
  for await (const stored of within(log, streamName('account', line.account), spansOf(line), from)) {
    // A pool's millions of records charge nothing, and need not be parsed.
    if (!stored.data.includes('"charges"')) continue;
    const event = decodeEvent(stored) as AccountEvent;
    const share = shareOf(event, account.head, invoice, line);
    if (!share) continue;
    while ((included[next]?.revision ?? Infinity) < event.revision) yield included[next++] as Found;
    yield foundIn(event, share.amount);
  }
  yield* included.slice(next);
}

/** The month's records that cost nothing more, as they stood when the invoice was issued. */
async function includedIn(
  { log, db, invoice, line }: Source,
  { head, family }: Account,
  last: number,
): Promise<Found[]> {
  const isIncluded = family.billing?.isIncluded;
  if (!isIncluded || line.kind !== 'subscription' || line.cause !== null) return [];
  const [issued] = await db.lookup(INVOICES, INVOICES.key, [[invoice.voids ?? invoice.number ?? 0]]);
  const [start, end] = [startOfMonth(line.month, head.zone), endOfMonth(line.month, head.zone)];
  const first = await firstAtOrAfter(log, line.account, start, last);
  const standing = new Map<string, Found>();
  for await (const stored of within(log, streamName('account', line.account), [[first, last]])) {
    if (issued && stored.position > issued.position) break;
    const event = decodeEvent(stored) as AccountEvent;
    const { entry, now } = effectOf(event) ?? {};
    if (!entry || Date.parse(entry.at) < start || Date.parse(entry.at) >= end) continue;
    standing.delete(entry.at + tieOf(entry));
    if (!now || !isIncluded(now) || distributorOf(now, head) !== invoice.distributor) continue;
    const worth = `${formatAmount(now.rating?.cost ?? '0', invoice.currency)} of the allowance`;
    standing.set(entry.at + tieOf(entry), foundIn(event, ZERO, `${describeSubject(entry)}, ${worth}`));
  }
  return [...standing.values()];
}

/** The first event that can speak of that instant or a later one. Nothing is dated over a day ahead of its recording. */
async function firstAtOrAfter(log: EventLog, account: string, at: number, last: number): Promise<number> {
  let [low, high] = [0, last + 1];
  while (low < high) {
    const middle = Math.floor((low + high) / 2);
    const [[stored] = []] = await log.readStreams([{ stream: streamName('account', account), from: middle, limit: 1 }]);
    if (stored && Date.parse(decodeEvent(stored).recordedAt) < at - DAY_MS) low = middle + 1;
    else high = middle;
  }
  return low;
}

function describe(event: AccountEvent): string {
  const { entry, now } = effectOf(event) as Effect;
  const what = describeSubject(entry);
  if (event.command?.type === 'reverse-usage') return `${what}, reversed: ${event.command.reason}`;
  if (!event.correction || !event.cause) return what;
  return `${what}, ${now ? 'corrected' : 'withdrawn'} after ${describeCause(event.cause)}`;
}
