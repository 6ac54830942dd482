/** Answers to commands whose id has been used, where the answer needs the event that used it. */
import type { AccountEvent } from '../../../domain/events/account';
import { decodeEvent } from '../../../domain/events/codec';
import { idConflict, withdrawnBy } from '../../../domain/idempotency';
import { type Job, type Result, grantOf } from './job';
import type { StreamRepository } from './streams/repository';
import type { Stream } from './streams/stream';

export interface Repeat {
  stream: Stream<unknown>;
  job: Job;
  result: Result;
}

/**
 * Tells a conflict which fields differ, and a duplicate what was granted, since its sender has lost the first answer.
 * Call it once the earlier command is in the log.
 */
export async function completeRepeats(streams: StreamRepository, repeats: readonly Repeat[]): Promise<void> {
  if (repeats.length === 0) return;
  const receipts = await streams.receipts(repeats.map(({ stream, job }) => [stream, job.command.id]));
  const known = repeats.flatMap((repeat, index) => {
    const receipt = receipts[index];
    return receipt ? { ...repeat, receipt } : [];
  });
  const events = await streams.log.readEvents(
    known.map(({ stream, receipt: { revision, position } }) => ({ stream: stream.name, revision, position })),
  );
  known.forEach(({ job, result, receipt }, index) => {
    const stored = events[index];
    const event = stored && (decodeEvent(stored) as AccountEvent);
    if (!event) return;
    if (result.status === 'duplicate') Object.assign(result, event.hold && grantOf(event.hold));
    else result.message = idConflict(receipt, job, receipt.ended ? withdrawnBy(event) : event.command).message;
  });
}
