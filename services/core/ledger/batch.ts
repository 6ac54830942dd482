/** A batch from end to end: parse, decide and append, keep refused usage, and release what was waiting. */
import { type PinHasher, parseCommand } from '../../../domain/commands/parse';
import type { CommandType } from '../../../domain/commands/schemas';
import { recordOf } from '../../../domain/events/envelope';
import { streamName } from '../../../domain/events/streams';
import { Refusal } from '../../../domain/refusal';
import { closeEveryAccount } from './calendar';
import type { LedgerContext } from './context';
import { registerDistributor, registerPins, voidPins } from './distributors';
import { type Job, type Result, type Submission, fieldOf, idOf, refused } from './job';
import { issueInvoices } from './invoicing/issuing';
import { runAccountJobs } from './loop/loop';
import { runOnStream } from './loop/single-stream';
import { type RefusedInput, retryWaiting, suspend } from './suspense';

/** The commands that are for no one account. Each waits for all before it, and is committed by itself. */
const HANDLERS: { [T in CommandType]?: (context: LedgerContext, job: Job<T>) => Promise<Result> } = {
  'register-distributor': registerDistributor,
  'register-pins': registerPins,
  'void-pins': voidPins,
  'close-period': closeEveryAccount,
  'issue-invoice': issueInvoices,
  'set-exchange-rate': (context, job) =>
    runOnStream(context, ['ledger', 'main'], job, (_stream, request) => [recordOf('exchange-rate-set', request)]),
};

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
    const handler = HANDLERS[job.command.type] as ((context: LedgerContext, job: Job) => Promise<Result>) | undefined;
    if (!handler || ('account' in job.command && job.command.account !== undefined)) continue;
    await runForAccounts(context, jobs.slice(start, index));
    job.result = await handler(context, job);
    start = index + 1;
  }
  await runForAccounts(context, jobs.slice(start));
}

async function runForAccounts(context: LedgerContext, jobs: readonly Job[]): Promise<void> {
  await runAccountJobs(context, jobs);
  const known: string[] = [];
  for (const { command, result } of jobs) {
    if (result?.status !== 'accepted') continue;
    if (command.type === 'open-account') known.push(streamName('account', command.account));
    if (command.type === 'attach-sim') known.push(streamName('sim', command.sim));
  }
  if (known.length > 0) await retryWaiting(context, known);
}
