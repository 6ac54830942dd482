import type { Random } from './random';

/** Runs tasks one at a time, and changes between them only where they ask. The seed thus fixes how they interleave. */
export class Turns {
  private readonly waiting: (() => void)[] = [];

  constructor(private readonly random: Random) {}

  async together<T>(tasks: (() => Promise<T>)[]): Promise<T[]> {
    const running = tasks.map(async (task) => {
      await this.wait();
      return task().finally(() => this.wakeOne());
    });
    this.wakeOne();
    await Promise.allSettled(running);
    return Promise.all(running);
  }

  async offer() {
    if (this.waiting.length === 0 || !this.random.chance(30)) return;
    const turn = this.wait();
    this.wakeOne();
    await turn;
  }

  private wait() {
    return new Promise<void>((resolve) => this.waiting.push(resolve));
  }

  private wakeOne() {
    this.waiting.splice(this.random.below(this.waiting.length || 1), 1)[0]?.();
  }
}
