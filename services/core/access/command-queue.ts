/** Gathers the commands of concurrent requests into shared commits. Each is answered once its commit is on disk. */
import { setImmediate as nextTurn } from 'node:timers/promises';
import { Refusal } from '../../../domain/refusal';
import { StoreUnavailableError } from '../../../infra/errors';
import { yieldToRequests } from '../../../infra/event-loop';
import { type Result, type Submission, fieldOf, idOf, refused } from '../ledger/job';
import type { Ledger } from '../ledger/ledger';
import { type Preview, previewOf } from '../reports/preview';
import { InvalidInputGuard } from './invalid-input';
import { PinGuard, type PinTry } from './pin-guard';

const COMMANDS_PER_COMMIT = 4_000;

export type Answer = Result & { retryAfter?: number };

export class OverloadedError extends Error {
  override name = 'OverloadedError';
  override message = 'too many commands are waiting, and none of these was taken: send them again';
}

type Answers = (Answer | undefined)[];

interface Waiting {
  key: string;
  submissions: readonly Submission[];
  /** Those that have none yet are still to be decided, from `next` on. */
  answers: Answers;
  next: number;
  hasPins: boolean;
  /** It was in a commit that failed, and may be the cause. */
  isSuspect: boolean;
  resolve(answers: Answer[]): void;
  reject(error: unknown): void;
}

interface Taken {
  from: Waiting;
  index: number;
  pinTry: PinTry | undefined;
}

function pinTryOf(key: string, submission: Submission): PinTry | undefined {
  const account = fieldOf(submission, 'type') === 'top-up' ? fieldOf(submission, 'account') : undefined;
  return typeof account === 'string' ? { key, account } : undefined;
}

export class CommandQueue {
  /** How many commands belong to requests that are not yet answered. */
  length = 0;
  private waiting: Waiting[] = [];
  private running: Promise<void> | undefined;
  private readonly invalid: InvalidInputGuard;
  private readonly dryRuns: (() => Promise<void>)[] = [];

  constructor(
    private readonly ledger: Ledger,
    private readonly capacity: number,
    private readonly onCommit: (commands: number) => void = () => undefined,
    private readonly pins = new PinGuard(ledger),
  ) {
    this.invalid = new InvalidInputGuard(ledger.now);
    ledger.pacing.isListening = true;
  }

  /** `answers` has a place for each submission; those that are filled are not sent to the ledger. */
  submit(key: string, submissions: readonly Submission[], answers: Answers = []): Promise<Answer[]> {
    if (!this.admit(submissions)) return Promise.reject(new OverloadedError());
    this.ledger.pacing.note(submissions);
    return new Promise((resolve, reject) => {
      const hasPins = submissions.some((submission) => pinTryOf(key, submission));
      this.waiting.push({ key, submissions, answers, next: 0, hasPins, isSuspect: false, resolve, reject });
      this.running ??= this.run();
    });
  }

  /** As `submit`, in a sandbox. A wrong PIN counts as one, or a dry run would be a way to guess without limit. */
  preview(
    key: string,
    submissions: readonly Submission[],
    answers: Answers = [],
  ): Promise<{ answer: Answer[]; preview: Preview }> {
    if (!this.admit(submissions)) return Promise.reject(new OverloadedError());
    const run = (sandbox: Ledger): Promise<Answer[]> =>
      new CommandQueue(sandbox, Infinity, undefined, this.pins).submit(key, submissions, answers);
    return new Promise((resolve, reject) => {
      this.dryRuns.push(async () => {
        await previewOf(this.ledger, run).then(resolve, reject);
        this.length -= submissions.length;
      });
      this.running ??= this.run();
    });
  }

  async drained(): Promise<void> {
    await this.running;
  }

  private admit(submissions: readonly Submission[]): boolean {
    if (this.length > 0 && this.length + submissions.length > this.capacity) return false;
    this.length += submissions.length;
    return true;
  }

  private async run(): Promise<void> {
    do {
      // Every request that has reached a socket by now is read first, and so shares the commit.
      await (this.waiting.some(({ next }) => next > 0) ? yieldToRequests() : nextTurn());
      if (this.waiting.some(({ hasPins }) => hasPins)) await this.pins.catchUp();
      await this.commit(this.take());
      this.waiting = this.waiting.filter((request) => {
        if (request.next < request.submissions.length) return true;
        this.length -= request.submissions.length;
        request.resolve(request.answers as Answer[]);
        return false;
      });
      // Between commits no PIN is undecided, so a dry run never waits for one while it holds the ledger.
      await this.dryRuns.shift()?.();
    } while (this.waiting.length > 0 || this.dryRuns.length > 0);
    this.running = undefined;
  }

  /** Long arrays share one slice, so that a request behind them does not wait for the whole. */
  private take(): Taken[] {
    const taken: Taken[] = [];
    const { slice } = this.ledger.pacing;
    const arrays = this.waiting.filter(({ submissions }) => submissions.length > slice).length;
    const share = Math.ceil(slice / Math.max(1, arrays));
    for (const from of this.waiting) {
      if (taken.length >= COMMANDS_PER_COMMIT || (from.isSuspect && taken.length > 0)) break;
      const { length } = from.submissions;
      const end = length > slice ? Math.min(length, from.next + share) : length;
      for (; from.next < end; from.next++) {
        const index = from.next;
        const submission = from.submissions[index] as Submission;
        if ((from.answers[index] ??= this.invalid.screen(from.key, submission))) continue;
        const pinTry = pinTryOf(from.key, submission);
        const retryAfter = pinTry ? this.pins.barredFor(pinTry) : 0;
        if (retryAfter > 0) {
          const refusal = new Refusal('rate-limited', `too many wrong PINs: try again in ${retryAfter} seconds`);
          from.answers[index] = { ...refused(idOf(submission), refusal), retryAfter };
        } else if (!pinTry || this.pins.begin(pinTry)) taken.push({ from, index, pinTry });
        else break;
      }
      if (from.isSuspect) break;
    }
    return taken;
  }

  private async commit(taken: readonly Taken[]): Promise<void> {
    if (taken.length === 0) return;
    let results: Result[] = [];
    try {
      const submissions = taken.map(({ from, index }) => from.submissions[index] as Submission);
      results = await this.ledger.apply(submissions, { sender: 'http' });
      this.onCommit(taken.length);
    } catch (error) {
      this.fail(taken, error);
    }
    const [tries, wrong]: [PinTry[], PinTry[]] = [[], []];
    taken.forEach(({ from, index, pinTry }, place) => {
      const result = (from.answers[index] = results[place]);
      if (result) this.invalid.note(from.key, from.submissions[index] as Submission, result);
      if (pinTry) tries.push(pinTry);
      if (pinTry && result?.code === 'invalid-pin') wrong.push(pinTry);
    });
    if (tries.length > 0) await this.pins.end(tries, wrong);
  }

  /** One account's damaged stream must not fail the requests that happened to share its commit: each goes again alone. */
  private fail(taken: readonly Taken[], error: unknown): void {
    const requests = new Set(taken.map(({ from }) => from));
    const isFinal = requests.size === 1 || error instanceof StoreUnavailableError;
    for (const request of requests) {
      request.isSuspect = true;
      request.next = isFinal ? request.submissions.length : 0;
      if (isFinal) request.reject(error);
    }
  }
}
