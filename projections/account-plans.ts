/** Which accounts are on this plan, or once were? */
import type { Head } from '../domain/account/head';
import type { Table } from '../infra/read-db/read-db';
import { PendingRows, type Projection } from './projection';

/** `left_at` is when the account last left the plan, and null while it is on it. */
export const ACCOUNT_PLANS = {
  name: 'account_plans',
  columns: { plan: 'text', account: 'text', left_at: 'integer?' },
  key: ['account', 'plan'],
  indexes: [['plan', 'account']],
} as const satisfies Table;

export const accountPlans: Projection = {
  tables: [ACCOUNT_PLANS],
  start() {
    const moved = new Set<Head>();
    return {
      add(event, _stored, account) {
        if (account && ('restated' in event || (event.command && 'plan' in event.command))) moved.add(account.head);
      },
      async flush(db) {
        const rows = new PendingRows(ACCOUNT_PLANS);
        for (const { account, plans, isVoid } of moved) {
          if (isVoid) continue;
          plans.forEach(({ plan }, index) => rows.put({ plan, account, left_at: plans[index + 1]?.from ?? null }));
        }
        const restated = [...moved].filter((head) => head.wasRestated).map(({ account }) => [account]);
        if (restated.length > 0) await db.remove(ACCOUNT_PLANS, ['account'], restated);
        await rows.flush(db);
      },
    };
  },
};
