/**
 * A PIN or a SIM is claimed in its own stream, then used in its owner's. The owner's event is what completes the claim,
 * so a crash between the two leaves nothing to clean up: the next claimant finds the claim void, or fences it.
 * Withdrawing the owner's command makes its claim void too, so freeing a PIN takes no second step.
 */
import { formatInstant } from '../../../domain/calendar';
import type { Claim, ClaimBody } from '../../../domain/events/claims';
import { kindOf, subjectOf } from '../../../domain/events/streams';
import { type LedgerContext, SYSTEM } from './context';
import type { Job } from './job';
import type { Staged, Stream } from './streams/stream';

/** A `pending` claim may yet be completed by a writer that is still at work. */
export type Standing = 'holds' | 'void' | 'pending';

/** A live claimant is given this many of the next one's attempts to finish, before it is fenced. */
export const PATIENCE = 3;

export function isMadeBy(claim: Claim, { command, fingerprint }: Job): boolean {
  return claim.id === command.id && claim.fingerprint === fingerprint;
}

export function claimFor(type: ClaimBody['type'], job: Job, at: number, completion: Staged): ClaimBody {
  const { stream, end } = completion;
  const claim = {
    owner: stream.name,
    after: stream.end.revision,
    through: end.revision,
    id: job.command.id,
    fingerprint: job.fingerprint,
  };
  return { type, at: formatInstant(at), by: job.by, claim };
}

/** Reads each claim's owner afresh. With `fence`, none is left pending unless its owner moves at that very moment. */
export async function standingsOf(
  context: LedgerContext,
  claims: readonly Claim[],
  fence: boolean,
): Promise<Map<Claim, Standing>> {
  const { streams } = context;
  const owners = new Map<string, Stream<unknown>>();
  for (const kind of ['account', 'distributor'] as const) {
    const subjects = claims.filter(({ owner }) => kindOf(owner) === kind).map(({ owner }) => subjectOf(owner));
    if (subjects.length > 0) for (const stream of await streams.fresh(kind, subjects)) owners.set(stream.name, stream);
  }
  const ownerOf = (claim: Claim): Stream<unknown> => owners.get(claim.owner) as Stream<unknown>;
  const receipts = await streams.receipts(claims.map((claim) => [ownerOf(claim), claim.id]));
  const standings = new Map(
    claims.map((claim, index): [Claim, Standing] => {
      const [receipt, { end, fencedAt }] = [receipts[index], ownerOf(claim)];
      // What cannot be read may have spent it.
      if (ownerOf(claim).damage !== undefined) return [claim, 'holds'];
      if (receipt?.ended) return [claim, 'void'];
      // A receipt can be newer than the owner as just read, which then does not show what the claim has become.
      if (receipt?.fingerprint === claim.fingerprint && receipt.revision <= end.revision) return [claim, 'holds'];
      return [claim, end.revision >= claim.through || fencedAt > claim.after ? 'void' : 'pending'];
    }),
  );

  const doubtful = new Set(claims.filter((claim) => standings.get(claim) === 'pending').map(ownerOf));
  if (!fence || doubtful.size === 0) return standings;
  const body = { type: 'claim-fenced', at: formatInstant(context.now()), by: SYSTEM };
  await streams.commit([...doubtful].map((owner) => streams.stage(owner, [body])));
  return standingsOf(context, claims, false);
}
