/** Many commands for many accounts, which are loaded together, decided in order of arrival and committed together. */
import { needsCountry } from '../../../../domain/account/dialling';
import { sessionOf } from '../../../../domain/account/sessions';
import type { Window } from '../../../../domain/account/window';
import { accountNamedBy, isUsage, simNamedBy } from '../../../../domain/commands/schemas';
import { type AccountBody, isDisplacement } from '../../../../domain/events/account';
import { streamName, subjectOf } from '../../../../domain/events/streams';
import type { LedgerFacts } from '../../../../domain/ledger-facts';
import { Refusal } from '../../../../domain/refusal';
import { BEGINNING } from '../../../../domain/timeline/entry';
import { claimFor } from '../claims';
import { type LedgerContext, SYSTEM } from '../context';
import { type Displacement, type Job, resultOf } from '../job';
import { completeRepeats } from '../repeats';
import type { Staged } from '../streams/stream';
import { AccountWork, type Shared } from './account-work';
import { decide, idsNamedBy, prepare } from './handlers';
import { loadHistories } from './history';
import { CONTESTED, Lookups, claimsOf } from './lookups';
import { cappedSimOf, loadSessions, loadSimBytes, loadWithdrawn, returningRecordOf } from './meters';
import { accountOfSim, findClaimants, loadNamedSims, reversalBefore } from './sim-routing';
import type { Paused } from './windows';

export interface UnitOptions extends Partial<Pick<Shared, 'until' | 'by' | 'closeId'>> {
  /** Accounts to load beside those that the jobs name. */
  accounts?: readonly string[];
  /** Whether to end the claims that other writers have left unfinished. */
  fence?: boolean;
  /** The long reworks that it is to go on with. */
  paused?: Paused;
}

/** A job with the accounts that it may be for: one, unless it names a SIM. */
interface Routed {
  job: Job;
  candidates: AccountWork[];
}

const progressOf = ({ catalog, closes }: LedgerFacts): number => catalog.edition + closes.length;

export class UnitOfWork {
  metAnotherWriter = false;
  /** The records that its corrections took off their accounts. */
  readonly displaced: Displacement[] = [];
  private readonly conflicted = new Set<AccountWork>();
  /** Those among them whose late records turned out to need their history. */
  private readonly misjudged = new Set<AccountWork>();
  /** The streams of the PINs and SIMs that a job here has claimed, or is waiting to. */
  private readonly claimed = new Set<string>();
  private readonly progressSeen: number;

  private constructor(
    private readonly context: LedgerContext,
    private readonly shared: Shared,
    private readonly jobs: readonly Routed[],
    private readonly accounts: ReadonlyMap<string, AccountWork>,
  ) {
    this.progressSeen = progressOf(shared.facts);
  }

  static async run(context: LedgerContext, jobs: readonly Job[], options: UnitOptions): Promise<UnitOfWork> {
    try {
      const work = await UnitOfWork.load(context, jobs, options);
      work.decide();
      await work.commit();
      return work;
    } catch (error) {
      // An account whose events cannot be read is set aside, and the others go on without it.
      if (!context.streams.damage.note(error)) throw error;
      context.streams.forgetAll();
      for (const job of jobs) job.result = undefined;
      return UnitOfWork.run(context, jobs, options);
    }
  }

  private static async load(context: LedgerContext, jobs: readonly Job[], options: UnitOptions): Promise<UnitOfWork> {
    const { streams } = context;
    const { fence = false, until = BEGINNING, by = SYSTEM, closeId } = options;
    await streams.evict();
    const { value: facts } = await streams.ledger();
    // First, because it may read a SIM's stream further, and no claim may appear there once the rivals have been weighed.
    const sims = await loadNamedSims(context, jobs);
    const lookups = await Lookups.load(context, jobs, fence);
    const claimants = await findClaimants(context, sims, jobs);
    const shared: Shared = { facts, lookups, now: context.now(), until, by, closeId };

    const namesFor = ({ command }: Job): readonly string[] => {
      const account = accountNamedBy(command);
      return account === undefined ? (claimants.get(simNamedBy(command) ?? '') ?? []) : [account];
    };
    const names = new Set(options.accounts);
    for (const job of jobs) for (const name of namesFor(job)) names.add(name);
    const accounts = new Map<string, AccountWork>();
    for (const stream of await streams.cached('account', [...names]))
      accounts.set(subjectOf(stream.name), new AccountWork(stream, shared));
    const routed = jobs.map((job) => ({
      job,
      candidates: namesFor(job).map((name) => accounts.get(name) as AccountWork),
    }));

    await lookups.loadDistributors(context, distributorsDialledFrom(routed));
    await loadReceipts(context, routed);
    await loadSessions(
      streams,
      namedBy(routed, (_work, { command }) => sessionOf(command)),
    );
    await loadWithdrawn(streams, namedBy(routed, returningRecordOf));
    await loadSimBytes(context, namedBy(routed, cappedSimOf));
    for (const { job, candidates } of routed) for (const work of candidates) prepare(work, job);
    await loadHistories(context, accounts.values(), options.paused);
    return new UnitOfWork(context, shared, routed, accounts);
  }

  /** A job that cannot be decided yet is left without a result, and holds up all after it for the same accounts. */
  private decide(): void {
    for (const { job, candidates } of this.jobs) {
      const claims = claimsOf(job);
      const rivals = claims.length === 0 ? [] : this.rivalsOf(job, candidates);
      const mustWait =
        candidates.some((work) => work.mustWait(job)) ||
        claims.some(({ kind, subject }) => this.claimed.has(streamName(kind, subject))) ||
        rivals.some((work) => work.isBlocked || work.hasAcceptedCommand);
      const result = mustWait ? undefined : this.decideOne(job, candidates);
      this.metAnotherWriter ||= result === CONTESTED;
      if (result !== undefined && result !== CONTESTED) job.result = result;
      else for (const work of [...candidates, ...rivals]) work.isBlocked = true;
      if (job.result && job.result.status !== 'accepted') continue;
      for (const { kind, subject } of claims) this.claimed.add(streamName(kind, subject));
    }
  }

  /** Appends the claims, then the events of the accounts whose claims succeeded. A conflict takes back their results. */
  private async commit(): Promise<void> {
    const { streams } = this.context;
    const staged = new Map<AccountWork, Staged>();
    for (const work of this.accounts.values()) {
      if (work.stream.damage !== undefined) continue;
      if (work.isBehind) this.discard(work);
      else if (work.needed?.skipsSteadyRun && !work.aggregate?.fitsSteadyRun()) this.retryWithHistory(work);
      else staged.set(work, work.stage(streams));
    }

    const claims: [AccountWork, Staged][] = [];
    for (const [work, completion] of staged) {
      for (const { target, job, at } of work.claims) {
        const type = target.kind === 'pin' ? 'spending-claimed' : 'attachment-claimed';
        claims.push([work, streams.stage(this.shared.lookups.streamOf(target), [claimFor(type, job, at, completion)])]);
      }
    }
    const outbid = await streams.commit(claims.map(([, claim]) => claim));
    for (const [work, claim] of claims) if (outbid.has(claim.stream) && staged.delete(work)) this.discard(work);

    const conflicts = await streams.commit([...staged.values()]);
    if (conflicts.size > 0) for (const work of staged.keys()) if (conflicts.has(work.stream)) this.discard(work);
    if (this.conflicted.size > 0) this.takeBackResults();
    const repeats = [];
    for (const [work, { stream, bodies, end }] of staged) {
      if (this.conflicted.has(work)) continue;
      for (const repeat of work.repeats) repeats.push(repeat);
      bodies.forEach((body: AccountBody, index) => {
        if (isDisplacement(body))
          this.displaced.push({ stream: stream.name, revision: end.revision - bodies.length + 1 + index, body });
      });
    }
    await completeRepeats(streams, repeats);
  }

  async hasLedgerMovedOn(): Promise<boolean> {
    return progressOf((await this.context.streams.ledger()).value) !== this.progressSeen;
  }

  accountNames(): string[] {
    return [...this.accounts.keys()];
  }

  /** The long reworks that it has committed a window of, and that are not done. */
  paused(): Paused {
    const paused = new Map<string, { window: Window; revision: number }>();
    for (const work of this.accounts.values()) {
      const window = work.window && !this.conflicted.has(work) && work.aggregate?.nextWindow;
      if (window) paused.set(subjectOf(work.stream.name), { window, revision: work.stream.end.revision });
    }
    return paused;
  }

  conflictedAccounts(): string[] {
    return [...this.conflicted].map(({ stream }) => subjectOf(stream.name));
  }

  private decideOne(job: Job, candidates: readonly AccountWork[]): ReturnType<typeof decide> {
    const sim = simNamedBy(job.command);
    const work = sim === undefined ? candidates[0] : accountOfSim(job, sim, candidates, this.shared.now);
    const damaged = (work ? [work] : candidates).find(({ stream }) => stream.damage !== undefined)?.stream;
    if (job.accepted && (damaged || !work)) return job.accepted;
    if (damaged) {
      const message = `account "${subjectOf(damaged.name)}" is set aside until its events are recovered: ${damaged.damage}`;
      return resultOf(job, new Refusal('account-damaged', message));
    }
    if (!work) return resultOf(job, new Refusal('unknown-sim', `SIM "${sim}" was attached to no account at that time`));
    const reversal = candidates.length > 1 ? reversalBefore(job, work, candidates) : undefined;
    if (reversal) return void decide(...reversal);
    if (job.accepted) return job.accepted;
    const result = decide(work, job);
    if (sim !== undefined && typeof result === 'object') result.account = subjectOf(work.stream.name);
    return result;
  }

  /** The other accounts of this unit that have a claim on what the job claims. They may be about to give it up. */
  private rivalsOf(job: Job, own: readonly AccountWork[]): AccountWork[] {
    return this.shared.lookups
      .rivalAccountsOf(job)
      .flatMap((name) => this.accounts.get(name) ?? [])
      .filter((work) => !own.includes(work));
  }

  private discard(work: AccountWork): void {
    this.metAnotherWriter = true;
    this.conflicted.add(work);
    this.context.streams.forget(work.stream);
  }

  private retryWithHistory(work: AccountWork): void {
    this.conflicted.add(work);
    this.misjudged.add(work);
    this.context.streams.forget(work.stream);
  }

  private takeBackResults(): void {
    for (const { job, candidates } of this.jobs) {
      job.needsHistory ||= candidates.some((work) => this.misjudged.has(work));
      // What was accepted on one account stands, whatever became of the others that its SIM has been on.
      const acceptedOn = job.result?.status === 'accepted' ? this.accounts.get(job.result.account ?? '') : undefined;
      if ((acceptedOn ? [acceptedOn] : candidates).some((work) => this.conflicted.has(work))) job.result = undefined;
      else if (acceptedOn && isUsage(job.command) && candidates.some((work) => this.conflicted.has(work)))
        [job.accepted, job.result] = [job.result, undefined];
    }
  }
}

/** What each job names on each account that it may be for. */
function namedBy(
  jobs: readonly Routed[],
  nameOf: (work: AccountWork, job: Job) => string | undefined,
): [AccountWork, string][] {
  const named: [AccountWork, string][] = [];
  for (const { job, candidates } of jobs) {
    for (const work of candidates) {
      const name = nameOf(work, job);
      if (name !== undefined) named.push([work, name]);
    }
  }
  return named;
}

function distributorsDialledFrom(jobs: readonly Routed[]): Set<string> {
  const names = new Set<string>();
  for (const {
    job: { command },
    candidates,
  } of jobs) {
    if (!('service' in command && needsCountry(command))) continue;
    for (const { stream } of candidates)
      for (const { distributor } of stream.value?.head.owners ?? []) names.add(distributor);
  }
  return names;
}

async function loadReceipts({ streams }: LedgerContext, jobs: readonly Routed[]): Promise<void> {
  const wanted: [stream: AccountWork['stream'], id: string, work: AccountWork][] = [];
  for (const { job, candidates } of jobs) {
    for (const work of candidates) for (const id of idsNamedBy(job.command)) wanted.push([work.stream, id, work]);
  }
  const receipts = await streams.receipts(wanted);
  wanted.forEach(([, id, work], index) => {
    const receipt = receipts[index];
    if (receipt) work.noteReceipt(id, receipt);
  });
}
