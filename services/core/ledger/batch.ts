/** A batch from end to end: parse, decide and append, keep refused usage, and release what was waiting. */
import { type PinHasher, parseCommand } from '../../../domain/commands/parse';
import { type CommandType, accountNamedBy, isUsage } from '../../../domain/commands/schemas';
import { Refusal } from '../../../domain/refusal';
import { setThresholds } from './alerts/thresholds';
import { closeEveryAccount } from './calendar';
import type { LedgerContext } from './context';
import { registerDistributor, registerPins, voidPins } from './distributors';
import { type Job, type Result, type Submission, fieldOf, idOf, refused } from './job';
import { BILLING_HANDLERS } from './invoicing/handlers';
import { warnOfRepeatedPayments } from './invoicing/warnings';
import { runAccountJobs } from './loop/loop';
import { PLAN_HANDLERS } from './plans';
import { type RefusedInput, suspend } from './suspense';
import { retryAfter } from './suspense-retries';
import { markDismissed } from './dismissed';
import { moveDisplaced } from './displaced-usage';
import { warnOfSharedNumbers } from './number-warnings';

type Handler<T extends CommandType> = (context: LedgerContext, job: Job<T>) => Promise<Result>;

/** The commands that are for no one account. Each waits for all before it, and is committed by itself. */
const HANDLERS: { [T in CommandType]?: Handler<T> } = {
  'register-distributor': registerDistributor,
  'register-pins': registerPins,
  'void-pins': voidPins,
  'close-period': closeEveryAccount,
  'set-thresholds': setThresholds,
  ...PLAN_HANDLERS,
  ...BILLING_HANDLERS,
};

const handlerOf = <T extends CommandType>(type: T): Handler<T> | undefined => HANDLERS[type];

export function holdsPins(submission: Submission): boolean {
  const type = fieldOf(submission, 'type');
  return type === 'top-up' || type === 'register-pins';
}

export async function applyBatch(
  context: LedgerContext,
  submissions: readonly Submission[],
  sender: string,
  hashPin: PinHasher,
): Promise<Result[]> {
  const read = submissions.map((submission): Job | Refusal => {
    const parsed =
      'raw' in submission
        ? new Refusal('invalid-command', submission.problem)
        : parseCommand(submission.input, hashPin);
    if (parsed instanceof Refusal) return parsed;
    return {
      command: parsed.command,
      at: parsed.at,
      fingerprint: parsed.fingerprint,
      by: submission.sender ?? sender,
      import: submission.import,
      result: undefined,
    };
  });
  const jobs = read.filter((job): job is Job => !(job instanceof Refusal));
  await runJobs(context, jobs);

  const refusals: RefusedInput[] = [];
  const results = read.map((job, index) => {
    const submission = submissions[index] as Submission;
    const result = job instanceof Refusal ? refused(idOf(submission), job) : (job.result as Result);
    if (result.status === 'refused')
      refusals.push({
        submission,
        job: job instanceof Refusal ? undefined : job,
        result,
        by: submission.sender ?? sender,
      });
    return result;
  });
  await suspend(context, refusals);
  return results;
}

async function runJobs(context: LedgerContext, jobs: readonly Job[]): Promise<void> {
  let start = 0;
  for (let index = 0; index < jobs.length; index++) {
    const job = jobs[index] as Job;
    const handler = handlerOf(job.command.type);
    if (!handler || (job.command.type === 'close-period' && accountNamedBy(job.command) !== undefined)) continue;
    await runForAccounts(context, jobs.slice(start, index));
    job.result = await handler(context, job);
    start = index + 1;
  }
  await runForAccounts(context, jobs.slice(start));
}

async function runForAccounts(context: LedgerContext, jobs: readonly Job[]): Promise<void> {
  await markDismissed(context, jobs);
  await moveDisplaced(context, await runAccountJobs(context, jobs));
  const accepted = jobs.filter(({ command, result }) => result?.status === 'accepted' && !isUsage(command));
  if (accepted.length === 0) return;
  await retryAfter(context, accepted);
  await warnOfSharedNumbers(context, accepted);
  await warnOfRepeatedPayments(context, accepted);
}
