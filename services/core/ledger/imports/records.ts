/** Recording imports, and finding them again. */
import { randomBytes } from 'node:crypto';
import { type Instant, formatInstant } from '../../../../domain/calendar';
import type { ImportBody } from '../../../../domain/events/imports';
import type { ImportRecord } from '../../../../domain/imports/record';
import { Refusal } from '../../../../domain/refusal';
import type { EventLog } from '../../../../infra/log/event-log';
import type { ReadDb, Tables } from '../../../../infra/read-db/read-db';
import { IMPORTS } from '../../../../projections/imports';
import { type LedgerContext, retryOnConflict } from '../context';
import type { Result, Submission } from '../job';

/** What this folder needs of a ledger. The ledger calls on it to recover, so it cannot be named here. */
export interface Books {
  log: EventLog;
  current(): Promise<ReadDb>;
  apply(submissions: readonly Submission[], options: { sender: string }): Promise<Result[]>;
  exclusively<T>(work: (context: LedgerContext) => Promise<T>): Promise<T>;
}

type Undated<B> = B extends unknown ? Omit<B, 'at'> : never;

export function newImportId(now: Instant): string {
  return `${formatInstant(now).slice(0, 10).replaceAll('-', '')}-${randomBytes(4).toString('hex')}`;
}

/** `subject` is an import's id, or that of the profiles. */
export function appendTo(books: Books, subject: string, body: Undated<ImportBody>): Promise<true> {
  return books.exclusively((context) =>
    retryOnConflict(async () => {
      const stream = await context.streams.one('import', subject);
      return (await context.streams.append(stream, [{ ...body, at: formatInstant(context.now()) }])) || undefined;
    }),
  );
}

export const recordOfRow = ({ record }: { record: string }): ImportRecord => JSON.parse(record) as ImportRecord;

export async function findImport(books: Books, id: string): Promise<ImportRecord | undefined> {
  const [row] = await (await books.current()).lookup(IMPORTS, ['import'], [[id]]);
  return row && recordOfRow(row);
}

export const unknownImport = (id: string): Refusal =>
  new Refusal('unknown-import', `there is no import "${id}": \`airledger imports\` lists them`);

/** Oldest first. */
export async function importsWith(
  books: Books,
  column: 'status' | 'hash' | 'replaces',
  ...values: string[]
): Promise<ImportRecord[]> {
  const rows = await (
    await books.current()
  ).query
    .withTables<Tables<typeof IMPORTS>>()
    .selectFrom('imports')
    .select('record')
    .where(column, 'in', values)
    .orderBy('started_at')
    .execute();
  return rows.map(recordOfRow);
}

/** The import that re-issued this one's file, unless that was reversed since. */
export async function successorOf(books: Books, id: string): Promise<ImportRecord | undefined> {
  return (await importsWith(books, 'replaces', id)).findLast(({ status }) => status !== 'reversed');
}
