/** Gathers the commands of concurrent requests into shared commits. Each is answered once its commit is on disk. */
import { setImmediate as nextTurn } from 'node:timers/promises';
import { Refusal } from '../../domain/refusal';
import { StoreUnavailableError } from '../../infra/errors';
import { PinGuard, type PinTry } from '../core/access/pin-guard';
import { type Result, type Submission, fieldOf, idOf, refused } from '../core/ledger/job';
import type { Ledger } from '../core/ledger/ledger';
import { Problem } from './problems';

/** A long array is committed in parts, so that a reservation behind it does not wait for the whole. */
const COMMANDS_PER_TURN = 1_000;
const COMMANDS_PER_COMMIT = 4_000;

export type Answer = Result & { retryAfter?: number };

interface Waiting {
  key: string;
  submissions: readonly Submission[];
  /** Those that have none yet are still to be decided, from `next` on. */
  answers: (Answer | undefined)[];
  next: number;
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
  private readonly pins: PinGuard;

  constructor(
    private readonly ledger: Ledger,
    private readonly capacity: number,
    private readonly onCommit: (commands: number) => void,
  ) {
    this.pins = new PinGuard(ledger.now);
  }

  /** `answers` has a place for each submission; those that are filled are not sent to the ledger. */
  submit(key: string, submissions: readonly Submission[], answers: (Answer | undefined)[]): Promise<Answer[]> {
    if (this.length > 0 && this.length + submissions.length > this.capacity) {
      const detail = 'too many commands are waiting, and none of these was taken: send them again';
      return Promise.reject(new Problem(503, 'overloaded', detail, { retryAfter: 1 }));
    }
    this.length += submissions.length;
    return new Promise((resolve, reject) => {
      this.waiting.push({ key, submissions, answers, next: 0, isSuspect: false, resolve, reject });
      this.running ??= this.run();
    });
  }

  async drained(): Promise<void> {
    await this.running;
  }

  private async run(): Promise<void> {
    do {
      // Every request that has reached a socket by now is read first, and so shares the commit.
      await nextTurn();
      await this.commit(this.take());
      this.waiting = this.waiting.filter((request) => {
        if (request.next < request.submissions.length) return true;
        this.length -= request.submissions.length;
        request.resolve(request.answers as Answer[]);
        return false;
      });
    } while (this.waiting.length > 0);
    this.running = undefined;
  }

  private take(): Taken[] {
    const taken: Taken[] = [];
    for (const from of this.waiting) {
      if (taken.length >= COMMANDS_PER_COMMIT || (from.isSuspect && taken.length > 0)) break;
      const end = Math.min(from.submissions.length, from.next + COMMANDS_PER_TURN);
      for (; from.next < end; from.next++) {
        const index = from.next;
        if (from.answers[index]) continue;
        const submission = from.submissions[index] as Submission;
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
    taken.forEach(({ from, index, pinTry }, place) => {
      from.answers[index] = results[place];
      if (pinTry) this.pins.end(pinTry, results[place]?.code === 'invalid-pin');
    });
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
