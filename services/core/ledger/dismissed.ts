/** A record that an operator has dismissed is not charged when it is sent again, as it is when a topic is replayed. */
import { isUsage } from '../../../domain/commands/schemas';
import type { Tables } from '../../../infra/read-db/read-db';
import { DISMISSED_USAGE } from '../../../projections/suspense';
import type { LedgerContext } from './context';
import type { Job } from './job';

export async function markDismissed({ streams: { db } }: LedgerContext, jobs: readonly Job[]): Promise<void> {
  const any = db.query
    .withTables<Tables<typeof DISMISSED_USAGE>>()
    .selectFrom(DISMISSED_USAGE.name)
    .select('item')
    .limit(1);
  if (!jobs.some(({ command }) => isUsage(command)) || !(await any.executeTakeFirst())) return;
  const keys = Array.from(new Set(jobs.map(({ fingerprint }) => fingerprint)), (fingerprint) => [fingerprint]);
  const dismissed = new Map<string, (number | null)[]>();
  for (const { fingerprint, at } of await db.lookup(DISMISSED_USAGE, ['fingerprint'], keys))
    dismissed.set(fingerprint, [...(dismissed.get(fingerprint) ?? []), at]);
  for (const job of dismissed.size > 0 ? jobs : [])
    job.wasDismissed = dismissed.get(job.fingerprint)?.some((at) => at === (job.at ?? at));
}
