import { setImmediate as nextTurn } from 'node:timers/promises';

const MAX_BATCH = 2_000;
const MAX_TURNS = 16;

interface Waiting<T, R> {
  item: T;
  resolve(result: R): void;
  reject(error: unknown): void;
}

/** Gathers what arrives while a batch is at work into the next. An item that `work` gives no result leads that one. */
export class Batches<T, R> {
  private waiting: Waiting<T, R>[] = [];
  private isRunning = false;

  constructor(private readonly work: (items: T[]) => Promise<(PromiseSettledResult<R> | undefined)[]>) {}

  add(item: T): Promise<R> {
    return new Promise((resolve, reject) => {
      this.waiting.push({ item, resolve, reject });
      if (!this.isRunning) void this.run();
    });
  }

  private async run(): Promise<void> {
    for (this.isRunning = true; this.waiting.length > 0;) {
      // Node reads at most 32 datagrams in one turn, and all that have come should share the commit.
      for (let count = 0, turns = 0; count < this.waiting.length && turns < MAX_TURNS; turns++) {
        count = this.waiting.length;
        await nextTurn();
      }
      const batch = this.waiting.splice(0, MAX_BATCH);
      try {
        const results = await this.work(batch.map(({ item }) => item));
        batch.forEach((one, index) => {
          const result = results[index];
          if (result?.status === 'fulfilled') one.resolve(result.value);
          else if (result) one.reject(result.reason);
        });
        this.waiting.unshift(...batch.filter((_one, index) => !results[index]));
      } catch (error) {
        for (const one of batch) one.reject(error);
      }
    }
    this.isRunning = false;
  }
}
