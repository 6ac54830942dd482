/** What a round needs to know beyond its accounts: distributors, PINs and SIMs, and who else has a claim on them. */
import type { Account } from '../../../../domain/account/account';
import type { Instant } from '../../../../domain/calendar';
import type { Command } from '../../../../domain/commands/schemas';
import type { Distributor } from '../../../../domain/distributor';
import type { Claim, ClaimBody } from '../../../../domain/events/claims';
import { streamName, subjectOf } from '../../../../domain/events/streams';
import { Refusal } from '../../../../domain/refusal';
import type { Resolved } from '../../../../domain/timeline/family';
import { type Standing, isMadeBy, standingsOf } from '../claims';
import type { LedgerContext } from '../context';
import type { Job } from '../job';
import type { StreamOf } from '../streams/repository';

/** Another writer is in the middle of claiming it, so the command is tried again in a moment. */
export const CONTESTED = Symbol('contested');

const claimsIn = (stream: StreamOf<'pin'> | undefined, type: ClaimBody['type']): Claim[] =>
  stream?.value.filter((body) => body.type === type).map(({ claim }) => claim) ?? [];

const bySubject = <S extends { name: string }>(streams: S[]): Map<string, S> =>
  new Map(streams.map((stream) => [subjectOf(stream.name), stream]));

const INVALID_PIN = new Refusal('invalid-pin', "the PIN is not a valid one of this account's distributor");

export class Lookups {
  private pins = new Map<string, StreamOf<'pin'>>();
  private sims = new Map<string, StreamOf<'sim'>>();
  private distributors = new Map<string, StreamOf<'distributor'>>();
  private standings = new Map<Claim, Standing>();
  /** The accounts that have claimed each SIM, or ask for it in this round. */
  private readonly claimants = new Map<string, string[]>();
  private others = new Map<string, StreamOf<'account'>>();

  static async load(context: LedgerContext, jobs: readonly Job[], fence: boolean): Promise<Lookups> {
    const things = new Lookups();
    const { streams } = context;
    const [topUps, attachments, distributors] = [[] as Job<'top-up'>[], [] as Job<'attach-sim'>[], new Set<string>()];
    const naming: Job<'rate-usage'>[] = [];
    for (const job of jobs) {
      const { command } = job;
      if (command.type === 'top-up') topUps.push(job as Job<'top-up'>);
      else if (command.type === 'attach-sim') attachments.push(job as Job<'attach-sim'>);
      else if (command.type === 'open-account') distributors.add(command.distributor);
      else if (simNamedBy(command) !== undefined) naming.push(job as Job<'rate-usage'>);
    }
    if (topUps.length + attachments.length + distributors.size + naming.length === 0) return things;

    // First, because it may read a SIM's stream further, and no claim may appear there once the rivals have been weighed.
    await things.findClaimants(context, naming, attachments);
    things.pins = bySubject(
      await streams.fresh(
        'pin',
        topUps.map(({ command }) => command.pin),
      ),
    );
    things.sims = bySubject(
      await streams.fresh(
        'sim',
        attachments.map(({ command }) => command.sim),
      ),
    );
    for (const pin of things.pins.values())
      for (const { owner } of claimsIn(pin, 'registration-claimed')) distributors.add(subjectOf(owner));
    things.distributors = bySubject(await streams.fresh('distributor', [...distributors]));

    const rivals = [
      ...topUps.flatMap((job) => things.rivalsOf(job)),
      ...attachments.flatMap((job) => things.rivalsOf(job)),
    ];
    things.standings = await standingsOf(context, [...new Set(rivals)], fence);
    things.others = bySubject(
      await streams.cached(
        'account',
        rivals.map(({ owner }) => subjectOf(owner)),
      ),
    );
    return things;
  }

  /** The accounts that a command naming this SIM may be for. */
  claimantsOf(sim: string): readonly string[] {
    return this.claimants.get(sim) ?? [];
  }

  distributor(name: string): Distributor | undefined {
    return this.distributors.get(name)?.value;
  }

  streamClaimedBy({ command }: Job<'top-up' | 'attach-sim'>): StreamOf<'pin'> {
    return (command.type === 'top-up' ? this.pins.get(command.pin) : this.sims.get(command.sim)) as StreamOf<'pin'>;
  }

  /** The caller cannot tell an unknown PIN from another distributor's, even a spent one. */
  judgePin(job: Job<'top-up'>, { head }: Account): Resolved | Refusal | typeof CONTESTED {
    const batches = this.distributor(head.distributor)?.batches;
    const registration = claimsIn(this.streamClaimedBy(job), 'registration-claimed').findLast(
      ({ owner, id, fingerprint }) =>
        owner === streamName('distributor', head.distributor) && batches?.get(id)?.fingerprint === fingerprint,
    );
    const batch = registration && batches?.get(registration.id);
    if (!batch) return INVALID_PIN;
    const standings = this.rivalsOf(job).map((claim) => this.standings.get(claim));
    if (standings.includes('holds')) return new Refusal('pin-used', 'the PIN has been used');
    if (standings.includes('pending')) return CONTESTED;
    return batch.voided ? INVALID_PIN : { pin: { batch: batch.batch, amount: batch.amount, currency: batch.currency } };
  }

  judgeSim(job: Job<'attach-sim'>, at: Instant): Refusal | typeof CONTESTED | undefined {
    const { sim } = job.command;
    const rivals = this.rivalsOf(job);
    const holder = rivals.find(({ owner }) => this.others.get(subjectOf(owner))?.value?.sims.isAttachedFrom(sim, at));
    if (holder)
      return new Refusal(
        'sim-in-use',
        `SIM "${sim}" is attached to account "${subjectOf(holder.owner)}" at that time or later`,
      );
    return rivals.some((claim) => this.standings.get(claim) === 'pending') ? CONTESTED : undefined;
  }

  /** The claims that could stand in the way. A command's own earlier claim cannot: its id lets it succeed only once. */
  private rivalsOf(job: Job<'top-up' | 'attach-sim'>): Claim[] {
    const stream = this.streamClaimedBy(job);
    if (job.command.type === 'top-up')
      return claimsIn(stream, 'spending-claimed').filter((claim) => !isMadeBy(claim, job));
    return claimsIn(stream, 'attachment-claimed').filter(
      ({ owner }) => owner !== streamName('account', job.command.account),
    );
  }

  /** A SIM's stream is read again only if none of the accounts known to have claimed it had it at that instant. */
  private async findClaimants(
    { streams, now }: LedgerContext,
    naming: Job<'rate-usage'>[],
    attachments: Job<'attach-sim'>[],
  ): Promise<void> {
    const note = (found: StreamOf<'sim'>[]): void => {
      for (const { name, value } of found)
        this.claimants.set(subjectOf(name), [...new Set(value.map(({ claim }) => subjectOf(claim.owner)))]);
    };
    const simsOf = (jobs: Job<'rate-usage'>[]): string[] => [
      ...new Set(jobs.map(({ command }) => command.sim as string)),
    ];
    note(await streams.cached('sim', simsOf(naming)));
    const owners = bySubject(await streams.cached('account', [...new Set([...this.claimants.values()].flat())]));
    const unplaced = naming.filter(
      ({ command: { sim = '' }, at = now() }) =>
        !this.claimantsOf(sim).some((account) => owners.get(account)?.value?.sims.isAttachedAt(sim, at)),
    );
    note(await streams.fresh('sim', simsOf(unplaced)));
    for (const { command } of attachments) {
      const known = this.claimants.get(command.sim);
      if (known && !known.includes(command.account)) known.push(command.account);
    }
  }
}

/** The SIM by which a command names its account, if it does. */
export function simNamedBy(command: Command): string | undefined {
  return command.type === 'rate-usage' || command.type === 'reserve' || command.type === 'release'
    ? command.sim
    : undefined;
}
