/** What goes into the command loop, and what comes out. */
import { HasDependents } from '../../../domain/account/correction';
import { DAY_MS, type Instant, formatInstant } from '../../../domain/calendar';
import { name as nameSchema } from '../../../domain/commands/fields';
import type { ParsedCommand } from '../../../domain/commands/parse';
import type { CommandType } from '../../../domain/commands/schemas';
import type { AccountBody, Hold } from '../../../domain/events/account';
import type { Request } from '../../../domain/events/envelope';
import type { Amount, Unit } from '../../../domain/money';
import { type Receipt, idConflict, compareWith } from '../../../domain/idempotency';
import { Refusal, type RefusalCode, type Warning } from '../../../domain/refusal';

interface Unreadable {
  raw: string;
  problem: string;
  /** As much as could be read of which record it is. Its item in suspense is then cleared by the mended record. */
  names?: Partial<Record<'id' | 'account' | 'sim', string>>;
}

/** A command as it was sent, or something that could not even be read as JSON. */
export type Submission = ({ input: unknown } | Unreadable) & {
  /** Where it came from: a file and line, or a topic, partition and offset. It is kept if the usage is refused. */
  source?: string;
  /** Who sent it, if not the sender of the whole batch. */
  sender?: string;
  /** The import that brought it, which is recorded on its event. */
  import?: string;
  /** It only asks for service and reports no usage, so it is not kept in suspense if it is refused. */
  isQuestion?: true;
};

export interface Result {
  /** Null if the command had none that could be read. */
  id: string | null;
  status: 'accepted' | 'duplicate' | 'refused';
  code?: RefusalCode;
  message?: string;
  /** For a command that named a SIM: the account that it reached. */
  account?: string;
  /** For accepted usage: what it costs at its rate, before any allowance or capacity. */
  cost?: Amount;
  unit?: Unit;
  /** For accepted usage: what can still be spent, where there is a balance, and the part of its cost that nothing paid. */
  available?: Amount;
  uncovered?: Amount;
  /** For a reservation or a session: the seconds, bytes or messages granted, and when the hold ends by itself. */
  granted?: number;
  expiresAt?: string;
  /** For a session: whether nothing can be granted beyond this grant, and why if nothing at all was. */
  last?: boolean;
  denied?: Hold['denied'];
  /** For `issue-invoice`: the numbers of the invoices. */
  numbers?: number[];
  /** For `has-dependents`, and for a reversal with `cascade`: the ids of the later commands, in order. */
  dependents?: string[];
  /** What the sender of an accepted command should know. */
  warnings?: Warning[];
}

/** A valid command on its way through the loop. It is done when it has a result. */
export interface Job<T extends CommandType = CommandType> extends ParsedCommand<T> {
  by: string;
  import?: string;
  /** It was displaced from another account, where whatever it replaces was reversed. */
  wasAccepted?: boolean;
  /** When it first came, if it has no instant and has waited in suspense since. */
  arrivedAt?: Instant;
  /** Its answer, while it goes round once more to see that no other account has its record too. */
  accepted?: Result;
  /** Its account's late records changed how later ones are paid, so those must be read. */
  needsHistory?: boolean;
  /** The same record was dismissed from suspense. */
  wasDismissed?: boolean;
  /** SIMs that a correction turned out to need, beside what its declaration claims. */
  simsToClaim?: string[];
  result: Result | undefined;
}

/** An event that withdrew a record which is no longer its account's. */
export interface Displacement {
  stream: string;
  revision: number;
  body: AccountBody;
}

export const fieldOf = (submission: Submission, field: string): unknown =>
  'input' in submission ? (submission.input as Record<string, unknown> | null | undefined)?.[field] : undefined;

/** The id of what may be no valid command. */
export const idOf = (submission: Submission): string | null =>
  nameSchema.safeParse(fieldOf(submission, 'id')).data ?? null;

export function grantOf({ granted, expiresAt, through, last, denied }: Hold): Partial<Result> {
  const isSession = through !== undefined;
  return { granted, expiresAt, ...(isSession && { last: last === true }), ...(denied && { denied }) };
}

export function refused(id: string | null, refusal: Refusal): Result {
  const { code, message } = refusal;
  return {
    id,
    status: 'refused',
    code,
    message,
    ...(refusal instanceof HasDependents && { dependents: refusal.dependents }),
  };
}

export function resultOf({ command }: Job, refusal: Refusal | undefined): Result {
  return refusal ? refused(command.id, refusal) : { id: command.id, status: 'accepted' };
}

/** The answer to a command whose id has been used. */
export function answerRepeat(job: Job, receipt: Receipt): Result {
  return compareWith(receipt, job) === 'duplicate'
    ? { id: job.command.id, status: 'duplicate' }
    : resultOf(job, idConflict(receipt, job));
}

/** Dates the command, at `fallback` if it came without an instant, and refuses one too far ahead of `now`. */
export function requestOf<T extends CommandType>(
  job: Job<T>,
  now: Instant,
  fallback: Instant = now,
): Request<T> | Refusal {
  const { command, at, fingerprint, by } = job;
  const isClose = command.type === 'close-period';
  if (at !== undefined && at > now + (isClose ? 0 : DAY_MS)) {
    const ahead = isClose ? 'ahead of' : 'more than 24 hours ahead of';
    return new Refusal('future-dated', `"at" ${formatInstant(at)} is ${ahead} the present, ${formatInstant(now)}`);
  }
  return { command, at: at ?? fallback, undated: at === undefined, fingerprint, by, import: job.import };
}
