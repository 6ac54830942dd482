/** Which of the servers that share a store is sending to each webhook. A dead one's lease runs out in seconds. */
import { randomUUID } from 'node:crypto';
import type { ReadDb, Table } from '../../infra/read-db/read-db';
import { ensureTable } from '../../infra/read-db/side-tables';

/** No projection owns it, and nothing is lost with it: at worst an alert is sent twice. */
const LEASES = {
  name: 'webhook_leases',
  columns: { webhook: 'text', holder: 'text', until: 'integer' },
  key: ['webhook'],
} as const satisfies Table;

export const LEASE_MS = 5_000;

export class Leases {
  private readonly holder = randomUUID();
  private hasTable = false;

  constructor(private readonly db: ReadDb) {}

  /** Takes or renews the lease, and says whether this process has it. */
  take(webhook: string): Promise<boolean> {
    return this.set(webhook, LEASE_MS);
  }

  async release(webhook: string): Promise<void> {
    await this.set(webhook, 0);
  }

  private async set(webhook: string, ms: number): Promise<boolean> {
    const { db, holder } = this;
    if (!this.hasTable) await ensureTable(db, LEASES);
    this.hasTable = true;
    return db.write(async (access) => {
      const [lease] = await access.lookup(LEASES, LEASES.key, [[webhook]]);
      if (lease && lease.holder !== holder && lease.until > Date.now()) return false;
      await access.upsert(LEASES, [[webhook, holder, Date.now() + ms]]);
      return true;
    });
  }
}
