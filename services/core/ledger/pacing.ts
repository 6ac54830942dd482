/**
 * A gateway holds a call while it waits for a grant. While gateways are asking, bulk loads are committed in short slices, so
 * that the next one waits for a slice and not for a whole batch. At other times long batches are faster.
 */
import { type Submission, fieldOf } from './job';

const COMMANDS_PER_SLICE = 150;
const QUIET_AFTER_MS = 10_000;

function asksForGrant(submission: Submission): boolean {
  const type = fieldOf(submission, 'type');
  return type === 'reserve' || type === 'report-session';
}

export class Pacing {
  private askedAt = -Infinity;

  /** Call it with each request as it arrives. */
  note(submissions: readonly Submission[]): void {
    if (submissions.length <= COMMANDS_PER_SLICE && submissions.some(asksForGrant)) this.askedAt = performance.now();
  }

  /** About how many commands of a bulk load one commit should now take. */
  get slice(): number {
    return performance.now() - this.askedAt < QUIET_AFTER_MS ? COMMANDS_PER_SLICE : Infinity;
  }
}
