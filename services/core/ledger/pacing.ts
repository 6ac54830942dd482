/**
 * A gateway holds a call while it waits for a grant. While gateways are asking, bulk loads are committed in short slices, so
 * that the next one waits for a slice and not for a whole batch. At other times long batches are faster.
 */
import { type Submission, fieldOf } from './job';

/** The most commands of a bulk load in one commit: while grants are being asked for, and while they might be. */
const SLICES = { asked: 100, listening: 1_000 };
const QUIET_AFTER_MS = 10_000;

function asksForGrant(submission: Submission): boolean {
  const type = fieldOf(submission, 'type');
  return type === 'reserve' || type === 'report-session';
}

export class Pacing {
  /** Set by whatever takes requests from gateways in this process. */
  isListening = false;
  private askedAt = -Infinity;

  /** Call it with each request as it arrives. */
  note(submissions: readonly Submission[]): void {
    if (submissions.length <= SLICES.asked && submissions.some(asksForGrant)) this.askedAt = performance.now();
  }

  /** About how many commands of a bulk load one commit should now take. */
  get slice(): number {
    if (performance.now() - this.askedAt < QUIET_AFTER_MS) return SLICES.asked;
    return this.isListening ? SLICES.listening : Infinity;
  }
}
