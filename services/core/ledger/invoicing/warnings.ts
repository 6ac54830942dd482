/** What the sender of an accepted billing command should know. */
import { sql } from 'kysely';
import { type Month, endOfMonth, startOfMonth } from '../../../../domain/calendar';
import { replacedBy } from '../../../../domain/commands/schemas';
import type { Occasion } from '../../../../domain/invoices/drafting';
import { groupBy } from '../../../../domain/invoices/totals';
import type { Warning } from '../../../../domain/refusal';
import { counted } from '../../../../domain/words';
import { ACCEPTED_SINCE } from '../../../../infra/read-db/accepted-since';
import type { ReadAccess } from '../../../../infra/read-db/read-db';
import { ACCOUNTS } from '../../../../projections/accounts';
import type { LedgerContext } from '../context';
import type { Job } from '../job';
import { paidLoads } from './history';
import type { MonthEnd } from './pending';

function missingParties({ seller, details }: Occasion): Warning[] {
  const lacking = (party: { address?: string; country?: string }): string =>
    (['address', 'country'] as const).filter((field) => party[field] === undefined).join(' and no ');
  const messages = [
    !seller && 'no seller is set, so the invoices name none: use set-seller',
    seller && lacking(seller) && `the seller has no ${lacking(seller)}: use set-seller`,
    lacking(details) && `distributor "${details.distributor}" has no ${lacking(details)}: use amend-distributor`,
  ];
  return messages.flatMap((message) => (message ? { code: 'missing-party', message } : []));
}

/** The month's records in suspense that are the distributor's, or are not known to be anyone's. */
async function usageInSuspense(
  db: ReadAccess,
  distributor: string,
  month: Month,
  ends: readonly MonthEnd[],
): Promise<Warning[]> {
  const zones = ends.length > 0 ? ends.map(({ zone }) => zone) : ['UTC'];
  const from = Math.min(...zones.map((zone) => startOfMonth(month, zone)));
  const to = Math.max(...zones.map((zone) => endOfMonth(month, zone)));
  const { rows } = await sql<{ own: number; unknown: number }>`
    SELECT count(CASE WHEN owner = ${distributor} THEN 1 END) AS own, count(CASE WHEN owner IS NULL THEN 1 END) AS unknown
    FROM (
      SELECT (SELECT a.distributor FROM accounts a WHERE a.account = coalesce(suspense.account, (
        SELECT s.account FROM account_sims s WHERE s.sim = suspense.sim ORDER BY s.attached_at DESC LIMIT 1))) AS owner
      FROM suspense WHERE status = 'open' AND at >= ${from} AND at < ${to} AND NOT ${sql.raw(ACCEPTED_SINCE)}
    ) AS waiting`.execute(db.query);
  const { own = 0, unknown = 0 } = rows[0] ?? {};
  const parts = [
    own && `${counted(own, 'record')} of its accounts`,
    unknown && `${counted(unknown, 'record')} of no known account`,
  ];
  if (own + unknown === 0) return [];
  const message = `usage of ${month} is still in suspense, and is not on the invoices of "${distributor}": ${parts.filter(Boolean).join(', and ')}`;
  return [{ code: 'usage-in-suspense', message }];
}

export async function issuingWarnings(
  db: ReadAccess,
  month: Month,
  occasion: Occasion,
  ends: readonly MonthEnd[],
): Promise<Warning[]> {
  return [...missingParties(occasion), ...(await usageInSuspense(db, occasion.details.distributor, month, ends))];
}

/** A reference is one payment, so only the first load that gives `paid` for it is counted. */
export async function warnOfRepeatedPayments(
  { streams, readModels }: LedgerContext,
  accepted: readonly Job[],
): Promise<void> {
  const loads = accepted.flatMap(({ command, result }) =>
    command.type === 'load-voucher' && command.paid !== undefined && command.paymentRef !== undefined && result
      ? { ...command, reference: command.paymentRef, replaces: replacedBy(command), result }
      : [],
  );
  if (loads.length === 0) return;
  await readModels.current();
  const names = [...new Set(loads.map(({ account }) => account))].map((account) => [account]);
  const owners = new Map(
    (await streams.db.lookup(ACCOUNTS, ACCOUNTS.key, names)).map((row) => [row.account, row.distributor]),
  );
  for (const [distributor, some] of groupBy(loads, ({ account }) => owners.get(account) ?? '')) {
    const known = await paidLoads(streams.db, distributor, [...new Set(some.map(({ reference }) => reference))]);
    for (const { id, account, reference, replaces, result } of some) {
      const first = known.get(reference)?.find((load) => load.stands && load.id !== replaces);
      if (!first || (first.id === id && first.account === account)) continue;
      const message = `payment "${reference}" was given as ${first.paid} ${first.currency} by load "${first.id}" of account "${first.account}", and is counted only once`;
      (result.warnings ??= []).push({ code: 'repeated-payment', message });
    }
  }
}
