/** Views of the read models for Grafana and psql, in a schema of their own. docs/stores.md describes each. */
import { DatabaseError, escapeLiteral } from 'pg';
import { ACCEPTED_SINCE } from '../read-db/accepted-since';
import type { Run } from './database';

export const VIEW_SCHEMA = 'reports';

/** Read models keep hundredths with a rest in millionths, and milliseconds. An amount shows at least two places. */
const amount = (hundredths: string, rest: string): string =>
  `(trim_scale((${hundredths}) * 0.01 + (${rest}) * 0.000001) + 0.00)`;
const instant = (ms: string): string => `to_timestamp(${ms} * 0.001)`;

/** People build on these, so a column is only ever added, and at the end. */
const VIEWS: Record<string, string> = {
  distributors: `
    SELECT distributor, name, tax_rate::numeric AS tax_rate, ${instant('registered_at')} AS registered_at
    FROM distributors`,
  accounts: `
    SELECT account, distributor, family, plan, status, msisdn, unit, ${amount('balance', 'balance_rest')} AS balance,
      ${amount('uncovered', 'uncovered_rest')} AS uncovered, ${amount('written_off', 'written_off_rest')} AS written_off, grace_through::date AS grace_through,
      ${instant('opened_at')} AS opened_at, ${instant('clock')} AS as_of
    FROM accounts`,
  charges: `
    SELECT distributor, account, kind, month, (month || '-01')::date AS month_start, currency,
      ${amount('sum(amount)', 'sum(rest)')} AS amount
    FROM charges GROUP BY distributor, month, account, kind, currency HAVING sum(amount) * 10000 + sum(rest) <> 0`,
  invoices: `
    SELECT number, s.type, distributor, month, (month || '-01')::date AS month_start, s."issuedOn" AS issued_on,
      currency, s.net, s.tax, s.total, s.due
    FROM invoices,
      json_to_record(summary::json) AS s(type text, "issuedOn" date, net numeric, tax numeric, total numeric, due numeric)`,
  write_offs: `
    SELECT distributor, account, ${instant('at')} AS at, cause, unit, ${amount('amount', 'rest')} AS amount
    FROM write_offs WHERE amount <> 0`,
  suspense: `
    SELECT item, CASE WHEN status = 'open' AND ${ACCEPTED_SINCE} THEN 'cleared' ELSE status END AS status, code, message,
      ${instant('received_at')} AS received_at, sender, source, id, account, sim, ${instant('at')} AS at, note
    FROM suspense`,
  pin_stock: `
    SELECT distributor, batch, ${instant('registered_at')} AS registered_at, currency, ${amount('amount', 'rest')} AS face_value,
      count AS pins, coalesce(spent, 0) AS spent, coalesce(voided, 0) > 0 AS voided,
      ${amount('amount', 'rest')} * CASE WHEN voided > 0 THEN 0 ELSE count - coalesce(spent, 0) END AS unspent_value
    FROM pin_batches LEFT JOIN pin_use USING (distributor, batch)`,
};

/** SQLSTATEs: a table or column is not built yet, or a newer release has given the view more columns. */
const LEAVE_BE = new Set(['42P01', '42703', '42P16']);

/** Makes the views that are missing or out of date. Replacing one keeps its grants and whatever is built on it. */
export async function syncViews(run: Run): Promise<void> {
  const { rows } = await run<{ name: string; source: string | null }>(
    `SELECT relname AS name, obj_description(oid, 'pg_class') AS source FROM pg_class WHERE relnamespace = $1::regnamespace`,
    [VIEW_SCHEMA],
  );
  for (const [name, source] of Object.entries(VIEWS)) {
    if (rows.some((row) => row.name === name && row.source === source)) continue;
    const view = `${VIEW_SCHEMA}.${name}`;
    await run('SAVEPOINT view');
    try {
      await run(`CREATE OR REPLACE VIEW ${view} AS ${source}; COMMENT ON VIEW ${view} IS ${escapeLiteral(source)}`);
    } catch (error) {
      if (!(error instanceof DatabaseError && LEAVE_BE.has(error.code ?? ''))) throw error;
      await run('ROLLBACK TO view');
    }
  }
}
