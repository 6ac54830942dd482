import type { AccountAggregate } from '../../../../../domain/account/aggregate';
import type { HistoryNeeded } from '../../../../../domain/account/history-needed';
import type { Instant } from '../../../../../domain/calendar';
import type { Command, CommandType } from '../../../../../domain/commands/schemas';
import type { Request } from '../../../../../domain/events/envelope';
import type { Refusal, Warning } from '../../../../../domain/refusal';
import type { Job, Result } from '../../job';
import type { AccountWork } from '../account-work';
import type { CONTESTED } from '../lookups';

/** The command must see this unit of work in the log first, or needs something that was not loaded for it. */
export const NEXT_UNIT = Symbol('next unit of work');

/** A refusal, the result of a command that is accepted (undefined if it has nothing to add), or a call to try again. */
export type Decision = Refusal | Result | undefined | typeof CONTESTED | typeof NEXT_UNIT;

/** What the loop does for one of the ways of handling that a declaration can name. */
export interface Handler<T extends CommandType = CommandType> {
  /** The id of an earlier command that it speaks of. */
  names?(command: Command<T>): string | undefined;
  /** When it takes effect if it does not say, where that is not simply now. */
  defaultInstant?(command: Command<T>, work: AccountWork): Instant | undefined;
  /** Asks for the history that deciding it will need. */
  prepare?(needed: HistoryNeeded, command: Command<T>, at: Instant, work: AccountWork, job: Job): void;
  decide(aggregate: AccountAggregate, request: Request<T>, work: AccountWork, job: Job): Decision;
}

export function accepted({ command }: Request, warnings: Warning[]): Result {
  return { id: command.id, status: 'accepted', ...(warnings.length > 0 && { warnings }) };
}
