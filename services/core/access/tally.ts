import type { Instant } from '../../../domain/calendar';

export const WINDOW_MINUTES = 15;
export const WINDOW_MS = WINDOW_MINUTES * 60_000;

/** Counts each subject's failures over a sliding window. A try counts from when it begins, so haste gains nothing. */
export class Tally {
  /** When each failure of the window was, oldest first. The subject that failed last comes last. */
  private readonly failures = new Map<string, Instant[]>();
  private readonly undecided = new Map<string, number>();

  constructor(private readonly limit: number) {}

  /** Milliseconds until it may try again; 0 if it may now. */
  barredFor(subject: string, now: Instant): number {
    return Math.max(0, (this.failures.get(subject)?.at(-this.limit) ?? -Infinity) + WINDOW_MS - now);
  }

  hasFailed(subject: string, now: Instant): boolean {
    return (this.failures.get(subject)?.at(-1) ?? -Infinity) > now - WINDOW_MS;
  }

  hasRoom(subject: string, now: Instant): boolean {
    return this.recent(subject, now).length + (this.undecided.get(subject) ?? 0) < this.limit;
  }

  begin(subject: string): void {
    this.undecided.set(subject, (this.undecided.get(subject) ?? 0) + 1);
  }

  end(subject: string): void {
    const left = (this.undecided.get(subject) ?? 0) - 1;
    if (left > 0) this.undecided.set(subject, left);
    else this.undecided.delete(subject);
  }

  fail(subject: string, at: Instant): void {
    const times = [...this.recent(subject, at), at].sort((a, b) => a - b).slice(-this.limit);
    this.failures.delete(subject);
    this.failures.set(subject, times);
    for (const other of this.failures.keys()) {
      if (this.recent(other, at).length > 0) break;
      this.failures.delete(other);
    }
  }

  private recent(subject: string, now: Instant): Instant[] {
    return this.failures.get(subject)?.filter((at) => at > now - WINDOW_MS) ?? [];
  }
}
