/** Limits guesses at PINs, by key and by account, over all the servers of a ledger. */
import type { Instant } from '../../../domain/calendar';
import type { Ledger } from '../ledger/ledger';
import { Tally, WINDOW_MS } from './tally';
import { WrongPins } from './wrong-pins';

const PIN_LIMITS = { perKey: 20, perAccount: 5 } as const;

export interface PinTry {
  key: string;
  account: string;
}

export class PinGuard {
  private readonly keys = new Tally(PIN_LIMITS.perKey);
  private readonly accounts = new Tally(PIN_LIMITS.perAccount);
  private readonly shared: WrongPins;
  private readonly now: () => Instant;

  constructor({ readDb, now }: Pick<Ledger, 'readDb' | 'now'>) {
    this.shared = new WrongPins(readDb);
    this.now = now;
  }

  /** Counts the wrong PINs that other servers have met. */
  async catchUp(): Promise<void> {
    for (const { api_key: key, account, at } of await this.shared.news(this.now() - WINDOW_MS))
      this.fail({ key, account }, at);
  }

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

  /** `wrong` are among the tries. */
  async end(tries: readonly PinTry[], wrong: readonly PinTry[]): Promise<void> {
    const now = this.now();
    for (const { key, account } of tries) {
      this.keys.end(key);
      this.accounts.end(account);
    }
    for (const pinTry of wrong) this.fail(pinTry, now);
    if (wrong.length > 0) await this.shared.tell(wrong, now, now - WINDOW_MS);
  }

  private fail({ key, account }: PinTry, at: Instant): void {
    this.keys.fail(key, at);
    this.accounts.fail(account, at);
  }
}
