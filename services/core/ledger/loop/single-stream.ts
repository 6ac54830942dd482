import type { CommandType } from '../../../../domain/commands/schemas';
import type { Body, Request } from '../../../../domain/events/envelope';
import type { StreamKind } from '../../../../domain/events/streams';
import { Refusal } from '../../../../domain/refusal';
import { type LedgerContext, retryOnConflict } from '../context';
import { type Job, type Result, answerRepeat, requestOf, resultOf } from '../job';
import { completeRepeats } from '../repeats';
import type { StreamOf } from '../streams/repository';

/** The events to append, a refusal, or undefined to start again because another writer got in the way. */
type Decision = Body[] | Refusal | undefined;

/** The command loop for a command that is recorded in a distributor's or the ledger's stream. */
export function runOnStream<K extends StreamKind, T extends CommandType>(
  context: LedgerContext,
  [kind, subject]: [K, string],
  job: Job<T>,
  decide: (stream: StreamOf<K>, request: Request<T>, attempt: number) => Decision | Promise<Decision>,
): Promise<Result> {
  const { streams } = context;
  return retryOnConflict(async (attempt) => {
    await streams.evict();
    const stream = await streams.one(kind, subject);
    const { end } = stream;
    const [receipt] = await streams.receipts([[stream, job.command.id]]);
    if (receipt) {
      const result = answerRepeat(job, receipt);
      if (result.status === 'refused') await completeRepeats(streams, [{ stream, job: job, result }]);
      return result;
    }
    const request = requestOf(job, context.now());
    const decision = request instanceof Refusal ? request : await decide(stream, request, attempt);
    // Deciding may have read the stream further, past a command with this very id.
    if (decision === undefined || stream.end !== end) return undefined;
    if (decision instanceof Refusal) return resultOf(job, decision);
    return (await streams.append(stream, decision)) ? resultOf(job, undefined) : undefined;
  });
}
