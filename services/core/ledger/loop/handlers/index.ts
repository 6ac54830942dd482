/** The steps that every command for an account goes through, around those of its handler. */
import { isPlainRecord } from '../../../../../domain/account/history-needed';
import type { Instant } from '../../../../../domain/calendar';
import type { AccountHandling } from '../../../../../domain/commands/declare';
import { type Command, accountNamedBy, declarationOf, replacedBy } from '../../../../../domain/commands/schemas';
import { compareWith } from '../../../../../domain/idempotency';
import { Refusal } from '../../../../../domain/refusal';
import { type Job, type Result, answerRepeat, requestOf, resultOf } from '../../job';
import type { AccountWork } from '../account-work';
import { CONTESTED } from '../lookups';
import { close, entry } from './commands';
import { reversal } from './corrections';
import { type Handler, NEXT_UNIT } from './handler';
import { open, opening } from './opening';
import { release, reserve } from './reservations';
import { usage, usageNote, usageReversal } from './usage';

const HANDLERS = {
  opening,
  entry,
  usage,
  reversal,
  'usage-reversal': usageReversal,
  'usage-note': usageNote,
  reserve,
  release,
  close,
} satisfies Record<AccountHandling, unknown>;

const handlerOf = ({ type }: Command): Handler => HANDLERS[declarationOf(type).handling as AccountHandling];

/** The ids whose receipts must be loaded before a command is decided. */
export function idsNamedBy(command: Command): string[] {
  const other = handlerOf(command).names?.(command);
  return other === undefined ? [command.id] : [command.id, other];
}

/** The receipt that makes the job a duplicate or a conflict, if there is one. */
function receiptAgainst({ receipts }: AccountWork, job: Job): ReturnType<typeof receipts.get> {
  const receipt = receipts.get(job.command.id);
  return receipt && ['duplicate', 'conflict'].includes(compareWith(receipt, job)) ? receipt : undefined;
}

const instantOf = (handler: Handler, work: AccountWork, { command, at, arrivedAt }: Job): Instant =>
  at ?? handler.defaultInstant?.(command, work) ?? arrivedAt ?? work.shared.now;

export function prepare(work: AccountWork, job: Job): void {
  const handler = handlerOf(job.command);
  if (!work.needed || receiptAgainst(work, job)) return;
  const [{ command }, at] = [job, instantOf(handler, work, job)];
  handler.prepare?.(work.needed, command, at, work, job);
  const isNewRecord = isPlainRecord(command) && replacedBy(command) === undefined && !work.receipts.has(command.id);
  work.reach = isNewRecord ? Math.max(work.reach, at) : Infinity;
}

/** Undefined if the job is left for the next unit of work. */
export function decide(work: AccountWork, job: Job): Result | undefined | typeof CONTESTED {
  const { command } = job;
  const handler = handlerOf(command);
  const receipt = receiptAgainst(work, job);
  if (receipt) {
    const result = answerRepeat(job, receipt);
    if (declarationOf(command.type).grants || result.status === 'refused')
      work.repeats.push({ stream: work.stream, job, result });
    return result;
  }
  // An entry can be withdrawn only once it is in the log.
  if (work.hasTouched(command.id) || work.hasTouched(handler.names?.(command))) return undefined;

  const request = requestOf(job, work.shared.now, instantOf(handler, work, job));
  if (request instanceof Refusal) return resultOf(job, request);
  const { aggregate } = work;
  const exists = aggregate !== undefined && !aggregate.account.head.isVoid;
  const decision = exists
    ? handler.decide(aggregate, request, work, job)
    : request.command.type === 'open-account'
      ? open({ ...request, command: request.command }, work, job)
      : new Refusal('unknown-account', `there is no account "${accountNamedBy(command)}"`);
  if (decision === CONTESTED) return decision;
  if (decision === NEXT_UNIT) return undefined;
  if (decision instanceof Refusal) return resultOf(job, decision);
  work.noteAccepted(request);
  return decision ?? resultOf(job, undefined);
}
