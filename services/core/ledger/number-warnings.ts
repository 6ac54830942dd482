/** Two accounts may have one number, as when a number is handed on. More often it is a slip, so the second is warned. */
import type { Tables } from '../../../infra/read-db/read-db';
import type { ACCOUNTS } from '../../../projections/accounts';
import type { LedgerContext } from './context';
import type { Job } from './job';

const NUMBERS_PER_QUERY = 500;

/** The read models may or may not show these jobs yet. */
export async function warnOfSharedNumbers({ streams }: LedgerContext, accepted: readonly Job[]): Promise<void> {
  const openings = accepted.flatMap(({ command, result }) =>
    command.type === 'open-account' && command.msisdn && result ? { ...command, msisdn: command.msisdn, result } : [],
  );
  const opened = new Set(openings.map(({ account }) => account));
  const holders = new Map<string | null, string>();
  for (let start = 0; start < openings.length; start += NUMBERS_PER_QUERY) {
    const rows = await streams.db.query
      .withTables<Tables<typeof ACCOUNTS>>()
      .selectFrom('accounts')
      .select(['account', 'msisdn'])
      .where(
        'msisdn',
        'in',
        openings.slice(start, start + NUMBERS_PER_QUERY).map(({ msisdn }) => msisdn),
      )
      .execute();
    for (const { account, msisdn } of rows) if (!opened.has(account)) holders.set(msisdn, account);
  }
  for (const { account, msisdn, result } of openings) {
    const holder = holders.get(msisdn) ?? account;
    holders.set(msisdn, holder);
    if (holder !== account)
      (result.warnings ??= []).push({
        code: 'number-in-use',
        message: `account "${holder}" has the number ${msisdn} too`,
      });
  }
}
