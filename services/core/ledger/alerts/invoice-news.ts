/** What there is to announce of invoices. It goes into each distributor's stream of alerts. */
import { type Reading, newsOf } from '../../../../domain/alerts/news';
import { DAY_MS, type Instant, dayOf } from '../../../../domain/calendar';
import { ofDistributor } from '../../../../domain/events/alerts';
import type { IssuedInvoice } from '../../../../domain/invoices/invoice';
import type { ReadAccess, Tables } from '../../../../infra/read-db/read-db';
import type { INVOICES } from '../../../../projections/invoices';
import { type LedgerContext, SYSTEM } from '../context';
import { overdueInvoices } from '../invoicing/receivables';
import type { News } from './account-news';

/** Of invoices that are dated longer ago than this when they are first seen, only each distributor's last are news. */
const HISTORY_MS = 7 * DAY_MS;

/** By distributor. */
export type InvoiceReadings = Map<string, Reading[]>;

function add(readings: InvoiceReadings, distributor: string, reading: Reading): void {
  if (!readings.get(distributor)?.push(reading)) readings.set(distributor, [reading]);
}

/** Reads the invoices numbered after `after`, and gives the last number. */
export async function readIssued(db: ReadAccess, after: number, now: Instant, into: InvoiceReadings): Promise<number> {
  const rows = await db.query
    .withTables<Tables<typeof INVOICES>>()
    .selectFrom('invoices')
    .select(['number', 'summary'])
    .where('number', '>', after)
    .orderBy('number')
    .execute();
  const invoices = rows.map(({ summary }) => JSON.parse(summary) as IssuedInvoice);
  const lastDays = new Map(invoices.map(({ distributor, issuedOn }) => [distributor, issuedOn]));
  const recent = dayOf(now - HISTORY_MS, 'UTC');
  for (const { number, distributor, month, total, currency, issuedOn } of invoices) {
    if (issuedOn < recent && issuedOn !== lastDays.get(distributor)) continue;
    add(into, distributor, {
      mark: { topic: `issued ${number}`, level: '1' },
      at: now,
      kind: 'invoice-issued',
      figures: () => ({ invoice: number, month, total, unit: currency }),
    });
  }
  return rows.at(-1)?.number ?? after;
}

export async function readOverdue(db: ReadAccess, now: Instant, into: InvoiceReadings): Promise<void> {
  for (const { number, distributor, dueOn, outstanding, currency } of await overdueInvoices(db, now)) {
    add(into, distributor, {
      mark: { topic: `overdue ${number}`, level: '1' },
      at: now,
      kind: 'invoice-overdue',
      figures: () => ({ invoice: number, dueOn, outstanding, unit: currency }),
    });
  }
}

export async function invoiceNews(
  { streams }: LedgerContext,
  distributors: readonly string[],
  readings: InvoiceReadings,
): Promise<News[]> {
  return (await streams.fresh('alerts', distributors.map(ofDistributor))).flatMap((stream, index) => {
    const name = distributors[index] as string;
    const bodies = newsOf(readings.get(name) ?? [], stream.value, () => ({ distributor: name }), SYSTEM);
    return bodies.length > 0 ? { name, stream, bodies } : [];
  });
}
