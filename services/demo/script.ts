/** The demo's history as it is written: commands, each with the instant at which the ledger is to hear of it. */
import { DAY_MS, type Instant, formatInstant } from '../../domain/calendar';
import type { CommandInput } from '../../domain/commands/schemas';
import { Random } from './random';

type Without<T, K extends string> = T extends unknown ? Omit<T, K> : never;

/** A command before it has an id and an instant. */
export type Draft = Without<CommandInput, 'id' | 'at'> & { id?: string };

export interface Line {
  arrives: Instant;
  input: CommandInput;
  sender: string;
  /** Meant to be refused, and so to wait in suspense. */
  stray?: true;
}

const FROM_THE_NETWORK = ['rate-usage', 'report-session', 'reserve'];
const HISTORY_DAYS = 730;
const SEED = 20_060_526;

export class Script {
  readonly random = new Random(SEED);
  readonly start: Instant;
  private readonly written: Line[] = [];

  constructor(readonly today: Instant) {
    this.start = this.daysAgo(HISTORY_DAYS);
  }

  daysAgo(days: number): Instant {
    return this.today - days * DAY_MS;
  }

  /** Returns the command's id, or nothing if it would arrive after today and so is left out. */
  add(at: Instant, draft: Draft, { arrives = at, stray }: Partial<Line> = {}): string | undefined {
    if (arrives > this.today) return undefined;
    const isUsage = FROM_THE_NETWORK.includes(draft.type);
    const id = draft.id ?? `${isUsage ? 'cdr' : 'op'}-${100_000 + this.written.length}`;
    const input = { ...draft, id, at: formatInstant(Math.floor(at / 1000) * 1000) } as CommandInput;
    this.written.push({
      arrives: Math.floor(arrives),
      input,
      sender: isUsage ? 'demo:network' : 'demo:operations',
      stray,
    });
    return id;
  }

  /** In order of arrival. */
  lines(): Line[] {
    return this.written.toSorted((a, b) => a.arrives - b.arrives);
  }
}
