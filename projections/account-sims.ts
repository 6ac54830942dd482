/** Which account had this SIM, and when? */
import type { Account } from '../domain/account/account';
import type { AccountBody } from '../domain/events/account';
import type { ReadAccess, Table } from '../infra/read-db/read-db';
import type { Projection } from './projection';

/** `last_usage_at` is the SIM's latest on this account, in whichever span; -1 if it has none. */
export const ACCOUNT_SIMS = {
  name: 'account_sims',
  columns: { account: 'text', sim: 'text', attached_at: 'integer', detached_at: 'integer?', last_usage_at: 'integer' },
  key: ['account', 'sim', 'attached_at'],
  indexes: [['sim']],
} as const satisfies Table;

export async function restoreSims(db: ReadAccess, accounts: readonly Account[]): Promise<void> {
  const owners = new Map(
    accounts.filter(({ head }) => head.attachments > 0).map((account) => [account.head.account, account]),
  );
  if (owners.size === 0) return;
  for (const row of await db.lookup(
    ACCOUNT_SIMS,
    ['account'],
    [...owners.keys()].map((account) => [account]),
  )) {
    const { sims } = owners.get(row.account) as Account;
    sims.attach(row.sim, row.attached_at);
    if (row.detached_at !== null) sims.detach(row.sim, row.attached_at, row.detached_at);
    sims.noteUsage(row.sim, row.last_usage_at);
  }
}

export const accountSims: Projection = {
  tables: [ACCOUNT_SIMS],
  start() {
    const changed = new Map<Account, Set<string>>();
    const restatedSims = new Map<string, string[]>();
    const note = (account: Account, sim: string): unknown =>
      changed.get(account)?.add(sim) ?? changed.set(account, new Set([sim]));
    return {
      add(event, _stored, account) {
        if (!account) return;
        const { command, detached, restated } = event as AccountBody;
        if (command && 'sim' in command && command.sim !== undefined) note(account, command.sim);
        if (detached) for (const { sim } of detached) note(account, sim);
        for (const { sim } of restated?.sims ?? []) {
          note(account, sim);
          restatedSims.set(`${account.head.account}\n${sim}`, [account.head.account, sim]);
        }
      },
      async flush(db) {
        if (restatedSims.size > 0) await db.remove(ACCOUNT_SIMS, ['account', 'sim'], [...restatedSims.values()]);
        const rows = [...changed].flatMap(([{ head, sims }, names]) =>
          [...names].flatMap((sim) => {
            const { spans = [], lastUsageAt = -1 } = sims.get(sim) ?? {};
            return spans.map(({ from, to }) => [head.account, sim, from, to ?? null, lastUsageAt]);
          }),
        );
        await db.upsert(ACCOUNT_SIMS, rows);
      },
    };
  },
};
