/** Limits guesses at PINs, by key and by account. A try counts from when it is let through, so haste gains nothing. */
import type { Instant } from '../../../domain/calendar';

const PIN_LIMITS = { perKey: 20, perAccount: 5, windowMinutes: 15 } as const;

const WINDOW_MS = PIN_LIMITS.windowMinutes * 60_000;

export interface PinTry {
  key: string;
  account: string;
}

class Tally {
  /** When each wrong PIN of the window was tried, oldest first. The subject that failed last comes last. */
  private readonly wrong = new Map<string, Instant[]>();
  private readonly undecided = new Map<string, number>();

  constructor(private readonly limit: number) {}

  /** Milliseconds until it may try again; 0 if it may now. */
  barredFor(subject: string, now: Instant): number {
    return Math.max(0, (this.wrong.get(subject)?.at(-this.limit) ?? -Infinity) + WINDOW_MS - now);
  }

  hasRoom(subject: string, now: Instant): boolean {
    return this.recent(subject, now).length + (this.undecided.get(subject) ?? 0) < this.limit;
  }

  begin(subject: string): void {
    this.undecided.set(subject, (this.undecided.get(subject) ?? 0) + 1);
  }

  end(subject: string, wasWrong: boolean, now: Instant): void {
    const left = (this.undecided.get(subject) as number) - 1;
    if (left > 0) this.undecided.set(subject, left);
    else this.undecided.delete(subject);
    if (!wasWrong) return;
    const times = [...this.recent(subject, now), now];
    this.wrong.delete(subject);
    this.wrong.set(subject, times);
    for (const other of this.wrong.keys()) {
      if (this.recent(other, now).length > 0) break;
      this.wrong.delete(other);
    }
  }

  private recent(subject: string, now: Instant): Instant[] {
    return this.wrong.get(subject)?.filter((at) => at > now - WINDOW_MS) ?? [];
  }
}

export class PinGuard {
  private readonly keys = new Tally(PIN_LIMITS.perKey);
  private readonly accounts = new Tally(PIN_LIMITS.perAccount);

  constructor(private readonly now: () => Instant) {}

  /** Seconds until the try may be made; 0 if it may now. */
  barredFor({ key, account }: PinTry): number {
    const now = this.now();
    return Math.ceil(Math.max(this.keys.barredFor(key, now), this.accounts.barredFor(account, now)) / 1000);
  }

  /** False if the tries under way could use up the limit, so that this one must wait for their answers. */
  begin({ key, account }: PinTry): boolean {
    const now = this.now();
    if (!this.keys.hasRoom(key, now) || !this.accounts.hasRoom(account, now)) return false;
    this.keys.begin(key);
    this.accounts.begin(account);
    return true;
  }

  end({ key, account }: PinTry, wasWrong: boolean): void {
    this.keys.end(key, wasWrong, this.now());
    this.accounts.end(account, wasWrong, this.now());
  }
}
