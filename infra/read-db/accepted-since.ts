/**
 * SQL that holds for a row of `suspense` whose record has since been sent again and accepted: as it was, or put right under
 * the same id. A conflict is with a record that was there before it, so only a higher amendment ends one. The ledger's
 * own queries and PostgreSQL's views must agree on it.
 */
export const ACCEPTED_SINCE = `EXISTS (
  SELECT 1 FROM receipts r WHERE r.id = suspense.id AND r.is_usage = 1
  AND (suspense.code <> 'id-conflict' OR r.amendment > suspense.amendment)
  AND r.amendment >= suspense.amendment AND coalesce(r.ended, '') <> 'freed'
  AND (r.fingerprint = suspense.fingerprint AND r.at = suspense.at OR r.stream = 'account-' || suspense.account
    OR r.stream IN (SELECT 'account-' || a.account FROM account_sims a WHERE a.sim = suspense.sim)))`;
