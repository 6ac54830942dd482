/** Finds, by indexes alone, the accounts of which there may be something new to say. */
import type { Kysely } from 'kysely';
import { APPROACHING } from '../../../../domain/alerts/readings';
import { type ThresholdBook, hasAny } from '../../../../domain/alerts/thresholds';
import { DAY_MS, type Instant } from '../../../../domain/calendar';
import type { ReadAccess, Tables } from '../../../../infra/read-db/read-db';
import type { ACCOUNTS } from '../../../../projections/accounts';
import type { ALERT_CONDITIONS } from '../../../../projections/alert-conditions';
import type { ALERTED_ACCOUNTS } from '../../../../projections/alerts';
import type { FORECASTS } from '../../../../projections/forecasts';
import type { Bookmark } from './bookmark';

type Used = Tables<typeof ALERT_CONDITIONS | typeof ALERTED_ACCOUNTS | typeof ACCOUNTS | typeof FORECASTS>;

const PAGE_SIZE = 5_000;

const tablesOf = (db: ReadAccess): Kysely<Used> => db.query.withTables<Used>();
const namesOf = (rows: readonly { account: string }[]): string[] => rows.map(({ account }) => account);

/** Those with new events, leaving out the many that are well, have never been warned and have no thresholds. */
export async function changedAccounts(db: ReadAccess, since: Bookmark, book: ThresholdBook): Promise<string[]> {
  let changed = tablesOf(db)
    .selectFrom('alert_conditions as c')
    .leftJoin('alerted_accounts as a', 'a.account', 'c.account')
    .select(['c.account', 'c.position', 'distributor', 'plan', 'troubled', 'a.position as alerted'])
    .where((row) => row.or([row('idle', '=', 0), row('activations', '>', 0)]))
    .orderBy('c.position')
    .limit(PAGE_SIZE);
  if (book.changes === 0)
    changed = changed.where((row) => row.or([row('troubled', '=', 1), row('a.position', 'is not', null)]));

  const found: string[] = [];
  for (let after: number | undefined = since.position; after !== undefined;) {
    const rows: Awaited<ReturnType<typeof changed.execute>> = await changed.where('c.position', '>', after).execute();
    found.push(...namesOf(rows.filter((row) => row.troubled || row.alerted !== null || hasAny(book.of(row)))));
    after = rows[PAGE_SIZE - 1]?.position;
  }
  // Another process may have announced what was true a moment before, and died before it looked again.
  const alerted = tablesOf(db).selectFrom('alerted_accounts').select('account').where('position', '>', since.position);
  return found.concat(namesOf(await alerted.execute()), await underNewThresholds(db, since, book));
}

async function underNewThresholds(db: ReadAccess, since: Bookmark, book: ThresholdBook): Promise<string[]> {
  if (book.changes === since.thresholds) return [];
  const found: string[][] = [];
  for (const { account, distributor, plan } of book.since(since.thresholds)) {
    let query = tablesOf(db).selectFrom('accounts').select('account');
    if (distributor !== undefined) query = query.where('distributor', '=', distributor);
    if (plan !== undefined) query = query.where('plan', '=', plan);
    found.push(account === undefined ? namesOf(await query.execute()) : [account]);
  }
  return found.flat();
}

/** Those with a command that was dated ahead when they were last looked at. */
export async function accountsAhead(db: ReadAccess, since: Instant): Promise<string[]> {
  return namesOf(
    await tablesOf(db).selectFrom('alert_conditions').select('account').where('ahead_until', '>', since).execute(),
  );
}

/** Those that an unfired rule may have barred or restored, and those with a date that has come within a threshold's days. */
export async function accountsDue(
  db: ReadAccess,
  since: Bookmark,
  book: ThresholdBook,
  now: Instant,
): Promise<string[]> {
  // The calendar ends only what was paid for in advance.
  const overdue = tablesOf(db).selectFrom('accounts').select('account').where('due_at', '<=', now);
  const found = [await overdue.where('balance', 'is not', null).execute()];
  for (const days of new Set(book.since(0).flatMap(({ daysBefore = [] }) => daysBefore))) {
    const near = tablesOf(db)
      .selectFrom('forecasts')
      .select('account')
      .where('at', '>', Math.max(now, since.at + days * DAY_MS))
      .where('at', '<=', now + days * DAY_MS)
      .where('kind', 'in', Object.keys(APPROACHING));
    found.push(await near.execute());
  }
  return namesOf(found.flat());
}
