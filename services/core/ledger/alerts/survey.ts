/** One look over the read models: who may have news since a bookmark, and the bookmark for next time. */
import type { ThresholdBook } from '../../../../domain/alerts/thresholds';
import type { Instant } from '../../../../domain/calendar';
import type { ReadAccess } from '../../../../infra/read-db/read-db';
import { readCheckpoint } from '../../../../projections/checkpoint';
import { checked } from '../../projector/projector';
import type { Bookmark } from './bookmark';
import { accountsAhead, accountsDue, changedAccounts } from './candidates';
import { type InvoiceReadings, readIssued, readOverdue } from './invoice-news';

export interface Survey {
  accounts: string[];
  invoices: InvoiceReadings;
  next: Bookmark;
}

/** `writes` leaves the passing of time for another look. Rules and dates fall on whole minutes, so `time` is for each new one. */
export type Reach = 'writes' | 'commands-ahead' | 'time';

export async function survey(
  db: ReadAccess,
  since: Bookmark,
  { book, now, reach }: { book: ThresholdBook; now: Instant; reach: Reach },
): Promise<Survey> {
  const { position, stream, revision, hash } = checked(await readCheckpoint(db));
  const next = { ...since, position, stream, revision, hash, thresholds: book.changes };
  const invoices: InvoiceReadings = new Map();
  const found: string[][] = [];
  if (position !== since.position || book.changes !== since.thresholds) {
    found.push(await changedAccounts(db, since, book));
    next.invoice = await readIssued(db, since.invoice, now, invoices);
  }
  if (reach !== 'writes') found.push(await accountsAhead(db, since.at));
  if (reach === 'time') {
    found.push(await accountsDue(db, since, book, now));
    await readOverdue(db, now, invoices);
    next.at = now;
  }
  return { accounts: [...new Set(found.flat())], invoices, next };
}
