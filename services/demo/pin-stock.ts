import type { Draft, Script } from './script';

const BATCH_SIZE = 60;

/** Hands out PINs, and registers a new batch for a distributor whenever one is used up. */
export class PinStock {
  private readonly unspent = new Map<string, string[]>();
  private batches = 0;

  constructor(private readonly script: Script) {}

  take(distributor: string, amount: number): string {
    const key = `${distributor} ${amount}`;
    if (!this.unspent.get(key)?.length) this.unspent.set(key, this.register(distributor, amount));
    return this.unspent.get(key)?.pop() as string;
  }

  /** `pins` are kept back from `take`. */
  register(distributor: string, amount: number, pins = this.print()): string[] {
    const id = `usd${amount}-${String(++this.batches).padStart(3, '0')}`;
    const draft: Draft = { id, type: 'register-pins', distributor, amount, currency: 'USD', pins: [...pins] };
    this.script.add(this.script.start + this.batches * 3_600_000, draft);
    return pins;
  }

  private print(): string[] {
    return Array.from({ length: BATCH_SIZE }, () => this.script.random.digits(16));
  }
}
