/** Which accounts had this status at an earlier time? */
import { type RawBuilder, sql } from 'kysely';
import { type Instant, instantOf } from '../domain/calendar';
import { effectOf, tieOf } from '../domain/events/account';
import type { Status } from '../domain/timeline/state';
import type { Table, Value } from '../infra/read-db/read-db';
import type { Projection } from './projection';

/** Each entry of a timeline that changes one of `FACTS`, as last corrected. `value` is null where it removes the fact. */
const STATUS_CHANGES = {
  name: 'status_changes',
  columns: { account: 'text', fact: 'text', at: 'integer', tie: 'text', value: 'text?' },
  key: ['account', 'fact', 'at', 'tie'],
} as const satisfies Table;

const FACTS = ['status', 'suspended'] as const;

/**
 * A condition on `accounts` that every account with that status at that instant meets, and few others: those whose
 * suspension hid it, and those with a rule due by then that has not been recorded yet.
 */
export function mayHaveHad(status: Status, asOf: Instant): RawBuilder<boolean> {
  const [fact, value] = status === 'suspended' ? ['suspended', 'true'] : ['status', status];
  return sql`(due_at <= ${asOf} OR ${value} = coalesce((
    SELECT c.value FROM status_changes c WHERE c.account = accounts.account AND c.fact = ${fact} AND c.at <= ${asOf}
    ORDER BY c.at DESC, c.tie DESC LIMIT 1), 'idle'))`;
}

export const statuses: Projection = {
  tables: [STATUS_CHANGES],
  start() {
    /** Without a value, the entry no longer changes that fact. */
    const changes = new Map<string, { key: Value[]; value?: string | null }>();
    return {
      add(event, _stored, account) {
        const effect = account && effectOf(event);
        if (!account || !effect) return;
        for (const fact of FACTS) {
          const change = effect.now?.facts?.[fact];
          if (!change && !effect.was?.facts?.[fact]) continue;
          const key = [account.head.account, fact, instantOf(effect.entry.at), tieOf(effect.entry)];
          const value = change && ((change[1] as Status | true | null)?.toString() ?? null);
          changes.set(key.join('\n'), { key, value });
        }
      },
      async flush(db) {
        const [rows, gone]: [Value[][], Value[][]] = [[], []];
        for (const { key, value } of changes.values()) {
          if (value === undefined) gone.push(key);
          else rows.push([...key, value]);
        }
        await db.upsert(STATUS_CHANGES, rows);
        if (gone.length > 0) await db.remove(STATUS_CHANGES, STATUS_CHANGES.key, gone);
      },
    };
  },
};
