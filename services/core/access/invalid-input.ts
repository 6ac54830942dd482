/** What cannot be read is kept in suspense for good, so each key may add only so much of it. The rest is refused all the same. */
import type { Instant } from '../../../domain/calendar';
import { parseCommand } from '../../../domain/commands/parse';
import { isCommandType } from '../../../domain/commands/schemas';
import { Refusal } from '../../../domain/refusal';
import { type Result, type Submission, fieldOf, idOf, refused } from '../ledger/job';
import { Tally, WINDOW_MINUTES } from './tally';

export const INVALID_PER_KEY = 100;

const NOT_KEPT = `not kept in suspense: this key has sent ${INVALID_PER_KEY} invalid commands within ${WINDOW_MINUTES} minutes`;

export class InvalidInputGuard {
  private readonly keys = new Tally(INVALID_PER_KEY);
  private readonly screened = new WeakSet<Submission>();

  constructor(private readonly now: () => Instant) {}

  /**
   * Answers what is invalid once its key has no room left. Parsing twice would slow every record, so a key is trusted
   * until the ledger has refused something of it, and so gains at most one commit's worth.
   */
  screen(key: string, submission: Submission): Result | undefined {
    if (!this.keys.hasFailed(key, this.now()) && isCommandType(fieldOf(submission, 'type'))) return undefined;
    const parsed =
      'raw' in submission ? new Refusal('invalid-command', submission.problem) : parseCommand(submission.input, String);
    if (!(parsed instanceof Refusal)) return undefined;
    if (!this.keys.hasRoom(key, this.now()))
      return refused(idOf(submission), new Refusal(parsed.code, `${parsed.message} (${NOT_KEPT})`));
    this.keys.fail(key, this.now());
    this.screened.add(submission);
    return undefined;
  }

  /** Counts what was trusted, and turned out to be invalid. */
  note(key: string, submission: Submission, { code }: Result): void {
    if (code === 'invalid-command' && !this.screened.has(submission)) this.keys.fail(key, this.now());
  }
}
