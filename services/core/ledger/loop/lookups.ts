/** What a unit of work needs to know beyond its accounts: distributors, PINs and SIMs, and who has a claim on them. */
import type { Span } from '../../../../domain/account/sims';
import { accountNamedBy, declarationOf, replacedBy } from '../../../../domain/commands/schemas';
import type { Distributor } from '../../../../domain/distributor';
import type { Claim, ClaimBody } from '../../../../domain/events/claims';
import { streamName, subjectOf } from '../../../../domain/events/streams';
import { Refusal } from '../../../../domain/refusal';
import type { Resolved } from '../../../../domain/timeline/resolved';
import { type Standing, isMadeBy, standingsOf } from '../claims';
import type { LedgerContext } from '../context';
import type { Job } from '../job';
import type { StreamOf } from '../streams/repository';

/** Another writer is in the middle of claiming it, so the command is tried again in a moment. */
export const CONTESTED = Symbol('contested');

/** A PIN, by its hash, or a SIM. */
export interface ClaimTarget {
  kind: 'pin' | 'sim';
  subject: string;
}

const NO_CLAIMS: readonly ClaimTarget[] = [];

/** What a job must claim before it is recorded. */
export function claimsOf({ command, simsToClaim }: Job): readonly ClaimTarget[] {
  const kind = declarationOf(command.type).claims;
  const declared = kind ? [{ kind, subject: Reflect.get(command, kind) as string }] : NO_CLAIMS;
  return simsToClaim ? [...declared, ...simsToClaim.map((subject) => ({ kind: 'sim' as const, subject }))] : declared;
}

export const bySubject = <S extends { name: string }>(streams: S[]): Map<string, S> =>
  new Map(streams.map((stream) => [subjectOf(stream.name), stream]));

const claimsIn = ({ value }: StreamOf<'pin'>, type: ClaimBody['type']): Claim[] =>
  value.filter((body) => body.type === type).map(({ claim }) => claim);

const INVALID_PIN = new Refusal('invalid-pin', "the PIN is not a valid one of this account's distributor");

export class Lookups {
  private readonly targets = { pin: new Map<string, StreamOf<'pin'>>(), sim: new Map<string, StreamOf<'sim'>>() };
  private readonly distributors = new Map<string, StreamOf<'distributor'>>();
  private standings = new Map<Claim, Standing>();
  private rivalAccounts = new Map<string, StreamOf<'account'>>();

  static async load(context: LedgerContext, jobs: readonly Job[], fence: boolean): Promise<Lookups> {
    const lookups = new Lookups();
    const { streams } = context;
    const claims: { target: ClaimTarget; job: Job }[] = [];
    const distributors = new Set<string>();
    for (const job of jobs) {
      for (const target of claimsOf(job)) claims.push({ target, job });
      if ('distributor' in job.command && job.command.distributor) distributors.add(job.command.distributor);
    }
    if (claims.length + distributors.size === 0) return lookups;

    for (const kind of ['pin', 'sim'] as const) {
      const subjects = claims.flatMap(({ target }) => (target.kind === kind ? target.subject : []));
      lookups.targets[kind] = bySubject(await streams.fresh(kind, subjects));
    }
    for (const pin of lookups.targets.pin.values())
      for (const { owner } of claimsIn(pin, 'registration-claimed')) distributors.add(subjectOf(owner));
    await lookups.loadDistributors(context, distributors);

    const rivals = [...new Set(claims.flatMap(({ target, job }) => lookups.rivalsOf(target, job)))];
    lookups.standings = await standingsOf(context, rivals, fence);
    const owners = rivals.map(({ owner }) => subjectOf(owner));
    lookups.rivalAccounts = bySubject(await streams.cached('account', owners));
    return lookups;
  }

  async loadDistributors({ streams }: LedgerContext, names: Iterable<string>): Promise<void> {
    const missing = [...names].filter((name) => !this.distributors.has(name));
    if (missing.length === 0) return;
    for (const stream of await streams.fresh('distributor', missing))
      this.distributors.set(subjectOf(stream.name), stream);
  }

  distributor(name: string): Distributor | undefined {
    return this.distributors.get(name)?.value;
  }

  streamOf({ kind, subject }: ClaimTarget): StreamOf<'pin'> {
    return this.targets[kind].get(subject) as StreamOf<'pin'>;
  }

  rivalAccountsOf(job: Job): string[] {
    return claimsOf(job).flatMap((target) => this.rivalsOf(target, job).map(({ owner }) => subjectOf(owner)));
  }

  /** What the PIN is worth, if an account of this distributor may spend it. The caller cannot tell an unknown PIN from another distributor's, even a spent one. */
  judgePin(target: ClaimTarget, job: Job, distributor: string): Resolved | Refusal | typeof CONTESTED {
    const batches = this.distributor(distributor)?.batches;
    const registration = claimsIn(this.streamOf(target), 'registration-claimed').findLast(
      ({ owner, id, fingerprint }) =>
        owner === streamName('distributor', distributor) && batches?.get(id)?.fingerprint === fingerprint,
    );
    const batch = registration && batches?.get(registration.id);
    if (!batch) return INVALID_PIN;
    const standings = this.rivalsOf(target, job).map((claim) => this.standings.get(claim));
    if (standings.includes('holds')) return new Refusal('pin-used', 'the PIN has been used');
    if (standings.includes('pending')) return CONTESTED;
    return batch.voided ? INVALID_PIN : { pin: { batch: batch.batch, amount: batch.amount, currency: batch.currency } };
  }

  /** Whether the job's account may have the SIM during these spans. */
  judgeSim(target: ClaimTarget, job: Job, spans: readonly Span[]): Refusal | typeof CONTESTED | undefined {
    const sim = target.subject;
    const rivals = this.rivalsOf(target, job);
    const holder = rivals
      .map(({ owner }) => subjectOf(owner))
      .find((account) => this.rivalAccounts.get(account)?.value?.sims.overlaps(sim, spans));
    if (holder !== undefined)
      return new Refusal('sim-in-use', `SIM "${sim}" is attached to account "${holder}" at that time or later`);
    return rivals.some((claim) => this.standings.get(claim) === 'pending') ? CONTESTED : undefined;
  }

  /**
   * The claims that could stand in the way. A command's own earlier claim cannot, since its id lets it succeed only once;
   * nor can that of the command that it replaces.
   */
  private rivalsOf(target: ClaimTarget, job: Job): Claim[] {
    const stream = this.streamOf(target);
    const isOwn = ({ owner }: Claim): boolean => subjectOf(owner) === accountNamedBy(job.command);
    if (target.kind === 'sim') return claimsIn(stream, 'attachment-claimed').filter((claim) => !isOwn(claim));
    return claimsIn(stream, 'spending-claimed').filter(
      (claim) => !isMadeBy(claim, job) && !(isOwn(claim) && claim.id === replacedBy(job.command)),
    );
  }
}
