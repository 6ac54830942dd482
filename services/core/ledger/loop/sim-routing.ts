/** Which account is meant by a command that names a SIM. A SIM's stream lists the accounts to ask; each account knows. */
import type { Instant } from '../../../../domain/calendar';
import { accountNamedBy, simNamedBy } from '../../../../domain/commands/schemas';
import { subjectOf } from '../../../../domain/events/streams';
import { isSameCommand } from '../../../../domain/idempotency';
import type { LedgerContext } from '../context';
import type { Job } from '../job';
import type { StreamOf } from '../streams/repository';
import type { AccountWork } from './account-work';
import { bySubject, claimsOf } from './lookups';

/** For each SIM that the jobs name, the accounts that have ever claimed it, or that do so among these jobs. */
export async function findClaimants(context: LedgerContext, jobs: readonly Job[]): Promise<Map<string, string[]>> {
  const { streams } = context;
  const claimants = new Map<string, string[]>();
  const named: { sim: string; at: Instant }[] = [];
  for (const { command, at } of jobs) {
    const sim = simNamedBy(command);
    if (sim !== undefined) named.push({ sim, at: at ?? context.now() });
  }
  if (named.length === 0) return claimants;

  const simsOf = (some: typeof named): string[] => [...new Set(some.map(({ sim }) => sim))];
  const note = (found: StreamOf<'sim'>[]): void => {
    for (const { name, value } of found)
      claimants.set(subjectOf(name), [...new Set(value.map(({ claim }) => subjectOf(claim.owner)))]);
  };
  note(await streams.cached('sim', simsOf(named)));
  // A SIM's stream is read again only if none of the accounts known to have claimed it had it at that instant.
  const owners = bySubject(await streams.cached('account', [...new Set([...claimants.values()].flat())]));
  const unplaced = named.filter(
    ({ sim, at }) => !claimants.get(sim)?.some((account) => owners.get(account)?.value?.sims.isAttachedAt(sim, at)),
  );
  note(await streams.fresh('sim', simsOf(unplaced)));

  for (const job of jobs) {
    for (const { kind, subject } of claimsOf(job)) {
      const [known, account] = [kind === 'sim' && claimants.get(subject), accountNamedBy(job.command)];
      if (known && account !== undefined && !known.includes(account)) known.push(account);
    }
  }
  return claimants;
}

/** A command without an instant may be the repeat of one from before the SIM moved. */
export function accountOfSim(
  job: Job,
  sim: string,
  candidates: readonly AccountWork[],
  now: Instant,
): AccountWork | undefined {
  const hasIt = ({ receipts }: AccountWork): boolean => {
    const receipt = receipts.get(job.command.id);
    return receipt !== undefined && isSameCommand(receipt, job);
  };
  return candidates.find(hasIt) ?? candidates.find(({ stream }) => stream.value?.sims.isAttachedAt(sim, job.at ?? now));
}
