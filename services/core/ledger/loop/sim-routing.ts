/** Which account is meant by a command that names a SIM. A SIM's stream lists the accounts to ask; each account knows. */
import { isSessionOf, sessionOf } from '../../../../domain/account/sessions';
import type { Instant } from '../../../../domain/calendar';
import { fingerprintOf } from '../../../../domain/commands/fingerprint';
import { type Command, accountNamedBy, amendmentOf, simNamedBy } from '../../../../domain/commands/schemas';
import { subjectOf } from '../../../../domain/events/streams';
import { compareWith } from '../../../../domain/idempotency';
import type { LedgerContext } from '../context';
import type { Job } from '../job';
import type { StreamOf } from '../streams/repository';
import type { AccountWork } from './account-work';
import { bySubject, claimsOf } from './lookups';

const ownersIn = ({ value }: StreamOf<'sim'>): string[] => [
  ...new Set(value.map(({ claim }) => subjectOf(claim.owner))),
];

/**
 * Loads the streams of the SIMs that the jobs name. One in memory is read again only if none of the accounts known to have
 * claimed it had it at that instant.
 */
export async function loadNamedSims({ streams, now }: LedgerContext, jobs: readonly Job[]): Promise<string[]> {
  const named: { sim: string; at: Instant }[] = [];
  for (const { command, at, arrivedAt } of jobs) {
    const sim = simNamedBy(command);
    if (sim !== undefined) named.push({ sim, at: at ?? arrivedAt ?? now() });
  }
  if (named.length === 0) return [];

  const sims = [...new Set(named.map(({ sim }) => sim))];
  const claimants = new Map(
    (await streams.cached('sim', sims)).map((stream) => [subjectOf(stream.name), ownersIn(stream)]),
  );
  const owners = bySubject(await streams.cached('account', [...new Set([...claimants.values()].flat())]));
  const unplaced = named.filter(
    ({ sim, at }) => !claimants.get(sim)?.some((account) => owners.get(account)?.value?.sims.isAttachedAt(sim, at)),
  );
  await streams.fresh('sim', [...new Set(unplaced.map(({ sim }) => sim))]);
  return sims;
}

/** For each of those SIMs, the accounts that have ever claimed it, or that do so among these jobs. */
export async function findClaimants(
  { streams }: LedgerContext,
  sims: readonly string[],
  jobs: readonly Job[],
): Promise<Map<string, string[]>> {
  const claimants = new Map<string, string[]>();
  if (sims.length === 0) return claimants;
  for (const stream of await streams.cached('sim', sims)) claimants.set(subjectOf(stream.name), ownersIn(stream));
  for (const job of jobs) {
    for (const { kind, subject } of claimsOf(job)) {
      const [known, account] = [kind === 'sim' && claimants.get(subject), accountNamedBy(job.command)];
      if (known && account !== undefined && !known.includes(account)) known.push(account);
    }
  }
  return claimants;
}

/** The instant of the record that a job amends, which an amendment keeps unless it gives its own. */
function amendedInstant(job: Job, candidates: readonly AccountWork[]): Instant | undefined {
  const amended = candidates.flatMap((work) =>
    comparedOn(work, job) === 'amends' ? (work.receipts.get(job.command.id) ?? []) : [],
  );
  return amended.sort((a, b) => b.amendment - a.amendment)[0]?.at;
}

/** The account with the highest amendment of the job's record first. */
function byAmendment({ command: { id } }: Job, candidates: readonly AccountWork[]): AccountWork[] {
  return candidates.toSorted((a, b) => amendmentOn(b, id) - amendmentOn(a, id));
}

function amendmentOn({ receipts }: AccountWork, id: string): number {
  const receipt = receipts.get(id);
  return receipt && receipt.ended !== 'freed' ? receipt.amendment : 0;
}

/** An account that the SIM has left may have the command already, or a higher amendment of it, or its session. */
export function accountOfSim(
  job: Job,
  sim: string,
  candidates: readonly AccountWork[],
  now: Instant,
): AccountWork | undefined {
  const hasIt = (work: AccountWork): boolean => comparedOn(work, job) === 'duplicate';
  const [at, session] = [job.at ?? amendedInstant(job, candidates) ?? job.arrivedAt ?? now, sessionOf(job.command)];
  const hasSession = ({ meters, stream: { value: account } }: AccountWork): boolean =>
    account !== undefined && isSessionOf(account.sims, sim, meters.sessions?.get(session ?? '') ?? []);
  return (
    (candidates.length > 1 ? byAmendment(job, candidates) : candidates).find(hasIt) ??
    (session === undefined ? undefined : candidates.find(hasSession)) ??
    candidates.find(({ stream }) => stream.value?.sims.isAttachedAt(sim, at))
  );
}

/**
 * An amendment may be dated when its SIM was on another account than the one that has the record. That one's is reversed
 * first, by the command that this gives, so that a crash between the two leaves nothing charged twice. The same puts right
 * two amendments that two writers accepted at once, on two accounts.
 */
export function reversalBefore(
  job: Job,
  chosen: AccountWork,
  candidates: readonly AccountWork[],
): [AccountWork, Job] | undefined {
  const { id } = job.command;
  const highest = Math.max(amendmentOf(job.command), amendmentOn(chosen, id));
  const work = candidates.find((other) => other !== chosen && other.usageNamed(id) && amendmentOn(other, id) < highest);
  const head = work?.stream.value?.head;
  if (!work || !head) return undefined;
  const command: Command<'reverse-usage'> = {
    id: `amended-${work.stream.end.revision}-${job.fingerprint}`,
    type: 'reverse-usage',
    account: head.account,
    usage: id,
    reason: `amendment ${highest} puts it on account "${subjectOf(chosen.stream.name)}"`,
  };
  return [work, { command, at: head.clock, fingerprint: fingerprintOf(command), by: job.by, result: undefined }];
}

function comparedOn({ receipts }: AccountWork, job: Job): ReturnType<typeof compareWith> {
  const receipt = receipts.get(job.command.id);
  return receipt ? compareWith(receipt, job) : 'unused';
}
