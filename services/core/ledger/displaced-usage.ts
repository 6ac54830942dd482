/**
 * A correction can leave a record on an account that did not have its SIM then, or was never opened. The account withdraws
 * it, and it goes to suspense, from where it reaches whichever account has the SIM. Recovery finishes a move that was cut short.
 */
import { formatInstant } from '../../../domain/calendar';
import { fingerprintOf } from '../../../domain/commands/fingerprint';
import { simNamedBy } from '../../../domain/commands/schemas';
import { decodeEvent } from '../../../domain/events/codec';
import { subjectOf } from '../../../domain/events/streams';
import { invariant } from '../../../domain/refusal';
import { PAGE_SIZE } from '../../../infra/log/reading';
import type { Tables } from '../../../infra/read-db/read-db';
import { DISPLACED_USAGE, itemDisplacedBy } from '../../../projections/displaced-usage';
import type { LedgerContext } from './context';
import type { Displacement } from './job';
import { type Suspended, keepInSuspense } from './suspense';

function suspended({ stream, revision, body: { correction, by } }: Displacement, at: string): Suspended {
  const command = correction?.of.command;
  invariant(correction && command, 'a displacement withdraws a record');
  const [account, sim] = [subjectOf(stream), simNamedBy(command)];
  return {
    type: 'usage-suspended',
    at,
    by,
    code: sim === undefined ? 'unknown-account' : 'unknown-sim',
    message:
      sim === undefined
        ? `the opening of account "${account}" was reversed`
        : `after a correction, SIM "${sim}" was not attached to account "${account}" at that time`,
    source: `event ${revision} of account "${account}"`,
    record: { ...command, at: correction.of.at },
    recordFingerprint: fingerprintOf(command),
    import: correction.of.import,
    displaced: true,
  };
}

export async function moveDisplaced(context: LedgerContext, displacements: readonly Displacement[]): Promise<void> {
  const at = formatInstant(context.now());
  for (let start = 0; start < displacements.length; start += PAGE_SIZE) {
    const some = displacements.slice(start, start + PAGE_SIZE);
    await keepInSuspense(context, new Map(some.map((each) => [itemDisplacedBy(each), suspended(each, at)])));
  }
}

export async function finishMoves(context: LedgerContext): Promise<void> {
  const { db, log } = context.streams;
  await context.readModels.current();
  const rows = await db.query
    .withTables<Tables<typeof DISPLACED_USAGE>>()
    .selectFrom(DISPLACED_USAGE.name)
    .selectAll()
    .execute();
  for (let start = 0; start < rows.length; start += PAGE_SIZE) {
    const events = await log.readEvents(rows.slice(start, start + PAGE_SIZE));
    await moveDisplaced(
      context,
      events.map((stored) => ({ ...stored, body: decodeEvent(stored) })),
    );
  }
}
