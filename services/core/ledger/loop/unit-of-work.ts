/**
 * The command loop for accounts: load, decide, claim, append. A round takes many commands for many accounts and commits
 * them together. A command that must see an earlier one in the log first, or whose account another writer got to, is
 * left without a result, for the next round.
 */
import type { Instant } from '../../../../domain/calendar';
import type { AccountEvent } from '../../../../domain/events/account';
import { decodeEvent } from '../../../../domain/events/codec';
import { subjectOf } from '../../../../domain/events/streams';
import { type Receipt, isSameCommand } from '../../../../domain/idempotency';
import { Refusal } from '../../../../domain/refusal';
import { BEGINNING } from '../../../../domain/timeline/entry';
import { PATIENCE, claimFor } from '../claims';
import { type LedgerContext, SYSTEM, backOff, retryOnConflict } from '../context';
import { Desk, type Setting } from './account-work';
import { loadHistories } from './history';
import { type Job, answerRepeat, resultOf } from '../job';
import { CONTESTED, Lookups, simNamedBy } from './lookups';
import type { Staged } from '../streams/stream';

const MIN_ROUND_SIZE = 64;

export async function runAccountJobs(context: LedgerContext, jobs: readonly Job[]): Promise<void> {
  let [waiting, size, attempt] = [jobs, jobs.length, 0];
  while (waiting.length > 0) {
    const round = await Round.load(context, waiting.slice(0, size), [], { fence: attempt >= PATIENCE });
    round.decide();
    const wasContested = await round.commit();
    const left = waiting.filter((job) => !job.result);
    const done = waiting.length - left.length;
    // Loading is wasted on commands that then wait, so a round that finishes few is followed by a small one.
    [waiting, size] = [left, Math.max(MIN_ROUND_SIZE, 4 * done)];
    attempt = wasContested && done === 0 ? attempt + 1 : 0;
    await backOff(attempt);
  }
}

/** Fires the rules that are due on these accounts, and finishes whatever was cut short on them. */
export async function advanceAccounts(
  context: LedgerContext,
  accounts: readonly string[],
  options: Options,
): Promise<void> {
  await retryOnConflict(async () => {
    const round = await Round.load(context, [], accounts, options);
    await round.commit();
    accounts = round.lostAccounts();
    return accounts.length === 0 || undefined;
  });
}

type Options = Partial<Pick<Setting, 'until' | 'by' | 'closeId'>> & { fence?: boolean };

const progressOf = ({ catalog, closes }: Setting['facts']): number => catalog.edition + closes.length;

class Round {
  private readonly lost = new Set<Desk>();
  /** The PINs and SIMs whose holder this round changes, or that a waiting command names. */
  private readonly inPlay = new Set<string>();
  private readonly repeatedReservations: [Job, Desk][] = [];
  private readonly factsSeen: number;
  private wasContested = false;

  private constructor(
    private readonly context: LedgerContext,
    private readonly setting: Setting,
    private readonly jobs: readonly Job[],
    /** For each job, the accounts that it may be for: one, unless it names a SIM. */
    private readonly candidates: readonly (readonly Desk[])[],
    private readonly desks: ReadonlyMap<string, Desk>,
  ) {
    this.factsSeen = progressOf(setting.facts);
  }

  static async load(
    context: LedgerContext,
    jobs: readonly Job[],
    accounts: readonly string[],
    options: Options,
  ): Promise<Round> {
    const { streams } = context;
    const { fence = false, until = BEGINNING, by = SYSTEM, closeId } = options;
    await streams.evict();
    const { value: facts } = await streams.ledger();
    const things = await Lookups.load(context, jobs, fence);
    const setting: Setting = { facts, things, now: context.now(), until, by, closeId };

    const named = jobs.map(({ command }): readonly string[] => {
      const sim = simNamedBy(command);
      return sim === undefined ? [(command as { account: string }).account] : things.claimantsOf(sim);
    });
    const subjects = new Set(accounts);
    for (const some of named) for (const account of some) subjects.add(account);
    const names = [...subjects];
    const desks = new Map(
      (await streams.cached('account', names)).map((stream, index) => [
        names[index] as string,
        new Desk(stream, setting),
      ]),
    );
    const round = new Round(
      context,
      setting,
      jobs,
      named.map((some) => some.map((account) => desks.get(account) as Desk)),
      desks,
    );
    await round.loadReceipts();
    jobs.forEach((job, index) => round.candidates[index]?.forEach((desk) => desk.expect(job)));
    await loadHistories(streams, desks.values());
    return round;
  }

  decide(): void {
    this.jobs.forEach((job, index) => {
      const desks = this.candidates[index] as Desk[];
      const { command } = job;
      const claimed =
        command.type === 'top-up'
          ? `pin-${command.pin}`
          : command.type === 'attach-sim' || command.type === 'detach-sim'
            ? `sim-${command.sim}`
            : undefined;
      const waits = (claimed !== undefined && this.inPlay.has(claimed)) || desks.some((desk) => desk.mustWait(job));
      const result = waits ? undefined : this.take(job, desks);
      this.wasContested ||= result === CONTESTED;
      if (result === undefined || result === CONTESTED) for (const desk of desks) desk.isBlocked = true;
      else job.result = result;
      if (claimed !== undefined && job.result?.status !== 'refused' && job.result?.status !== 'duplicate')
        this.inPlay.add(claimed);
      if (command.type === 'restore-number')
        for (const sim of desks[0]?.stream.value?.sims.names() ?? []) this.inPlay.add(`sim-${sim}`);
    });
  }

  /** Says whether another writer got in the way of anything. */
  async commit(): Promise<boolean> {
    const { streams } = this.context;
    const staged = new Map<Desk, Staged>();
    for (const desk of this.desks.values()) {
      if (desk.isBehind) this.lose(desk);
      else staged.set(desk, desk.stage(streams));
    }

    const claims: [Desk, Staged][] = [];
    for (const [desk, completion] of staged) {
      for (const { type, job, at } of desk.claims) {
        claims.push([
          desk,
          streams.stage(this.setting.things.streamClaimedBy(job), [claimFor(type, job, at, completion)]),
        ]);
      }
    }
    const outbid = await streams.commit(claims.map(([, claim]) => claim));
    for (const [desk, claim] of claims) if (outbid.has(claim.stream) && staged.delete(desk)) this.lose(desk);

    const conflicted = await streams.commit([...staged.values()]);
    if (conflicted.size > 0) for (const desk of staged.keys()) if (conflicted.has(desk.stream)) this.lose(desk);
    if (this.lost.size > 0) {
      this.jobs.forEach((job, index) => {
        // What was accepted on one account stands, whatever became of the others that its SIM has been on.
        const desks =
          job.result?.status === 'accepted' && job.result.account
            ? [this.desks.get(job.result.account) as Desk]
            : this.candidates[index];
        if (desks?.some((desk) => this.lost.has(desk))) job.result = undefined;
      });
    }
    await this.repeatGrants();
    await this.heedLateFacts([...staged.keys()]);
    return this.wasContested || this.lost.size > 0;
  }

  lostAccounts(): string[] {
    return [...this.lost].map(({ stream }) => subjectOf(stream.name));
  }

  private take(job: Job, desks: readonly Desk[]): ReturnType<Desk['take']> {
    const { command } = job;
    const sim = simNamedBy(command);
    const desk = sim === undefined ? desks[0] : this.deskOfSim(job, sim, desks);
    if (!desk) return resultOf(job, new Refusal('unknown-sim', `SIM "${sim}" was attached to no account at that time`));
    const receipt = desk.receipts.get(command.id);
    if (receipt && command.type === 'reserve' && isSameCommand(receipt, job))
      this.repeatedReservations.push([job, desk]);
    const result = receipt ? answerRepeat(job, receipt) : desk.take(job);
    if (sim !== undefined && result !== CONTESTED) result.account = desk.stream.value?.head.account;
    return result;
  }

  /** A command without an instant may be the repeat of one from before the SIM moved. */
  private deskOfSim(job: Job, sim: string, desks: readonly Desk[]): Desk | undefined {
    const at: Instant = job.at ?? this.setting.now;
    const hasIt = ({ receipts }: Desk): boolean =>
      receipts.has(job.command.id) && isSameCommand(receipts.get(job.command.id) as Receipt, job);
    return desks.find(hasIt) ?? desks.find(({ stream }) => stream.value?.sims.isAttachedAt(sim, at));
  }

  private async loadReceipts(): Promise<void> {
    const [wanted, desks]: [[Desk['stream'], string][], Desk[]] = [[], []];
    this.jobs.forEach(({ command }, index) => {
      for (const desk of this.candidates[index] as Desk[]) {
        wanted.push([desk.stream, command.id]);
        if (command.type === 'reverse-usage') wanted.push([desk.stream, command.usage]);
        while (desks.length < wanted.length) desks.push(desk);
      }
    });
    (await this.context.streams.receipts(wanted)).forEach((receipt, index) => {
      if (!receipt) return;
      const desk = desks[index] as Desk;
      desk.receipts.set(wanted[index]?.[1] as string, receipt);
      desk.isBehind ||= receipt.revision > desk.stream.end.revision;
    });
  }

  /** Whoever repeats a reservation has lost the first answer, and needs to hear what was granted. */
  private async repeatGrants(): Promise<void> {
    for (const [{ result, command }, { stream }] of this.repeatedReservations) {
      if (!result) continue;
      const [{ revision, position }] = (await this.context.streams.receipts([[stream, command.id]])) as [Receipt];
      const [stored] = await this.context.streams.log.readEvents([{ stream: stream.name, revision, position }]);
      const hold = stored && (decodeEvent(stored) as AccountEvent).hold;
      Object.assign(result, { granted: hold?.granted, expiresAt: hold?.expiresAt });
    }
  }

  /** Whoever recorded a plan version or a close during this round may have looked at its accounts too early. */
  private async heedLateFacts(desks: readonly Desk[]): Promise<void> {
    if (progressOf((await this.context.streams.ledger()).value) === this.factsSeen) return;
    const accounts = desks.map(({ stream }) => subjectOf(stream.name));
    await advanceAccounts(this.context, accounts, {});
  }

  private lose(desk: Desk): void {
    this.lost.add(desk);
    this.context.streams.forget(desk.stream);
  }
}
