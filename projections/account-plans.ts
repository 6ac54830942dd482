/** Which accounts are on this plan, or once were? */
import type { Table } from '../infra/read-db/read-db';
import { PendingRows, type Projection } from './projection';

/** `left_at` is when the account last left the plan, and null while it is on it. */
export const ACCOUNT_PLANS = {
  name: 'account_plans',
  columns: { plan: 'text', account: 'text', left_at: 'integer?' },
  key: ['plan', 'account'],
} as const satisfies Table;

export const accountPlans: Projection = {
  tables: [ACCOUNT_PLANS],
  start() {
    const rows = new PendingRows(ACCOUNT_PLANS);
    return {
      add({ command }, _stored, account) {
        if (!account || !command || !('plan' in command)) return;
        const { plans } = account.head;
        plans.forEach(({ plan }, index) =>
          rows.put({ plan, account: account.head.account, left_at: plans[index + 1]?.from ?? null }),
        );
      },
      flush: (db) => rows.flush(db),
    };
  },
};
