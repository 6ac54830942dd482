/**
 * Keeps the read models current, fires the calendar rules that fall due, and raises alerts. Any number may run: a rule
 * is appended at its account's expected revision, so whoever comes second finds it fired.
 */
import { setTimeout as sleep } from 'node:timers/promises';
import type { Instant } from '../../../domain/calendar';
import { yieldToRequests } from '../../../infra/event-loop';
import type { Tables } from '../../../infra/read-db/read-db';
import type { ACCOUNTS } from '../../../projections/accounts';
import { fireDueRules } from './calendar';
import type { Ledger } from './ledger';

const TICK_MS = 1_000;
/** Under load the clock rests this many times as long as its turn took: fewer, larger catch-ups cost less. */
const REST_FACTOR = 10;
const MAX_REST_MS = 5_000;
const RECOVER_EVERY_MS = 60_000;
/** Commands wait while rules are fired, so a month's end is taken in small turns. */
const ACCOUNTS_PER_TURN = 200;

export interface ClockOptions {
  /** False only keeps the read models current. */
  firesRules: boolean;
  tickMs?: number;
  onFired(accounts: number): void;
  onError: (error: unknown) => void;
}

/** When the earliest rule that has not fired is due, from the index. */
export async function earliestDue(ledger: Ledger): Promise<Instant | undefined> {
  const row = await ledger.readDb.query
    .withTables<Tables<typeof ACCOUNTS>>()
    .selectFrom('accounts')
    .select('due_at')
    .where('due_at', 'is not', null)
    .orderBy('due_at')
    .limit(1)
    .executeTakeFirst();
  return row?.due_at ?? undefined;
}

export class Clock {
  private readonly stopping = new AbortController();
  private readonly running: Promise<void>;
  private recoveredAt = performance.now();

  constructor(
    private readonly ledger: Ledger,
    private readonly options: ClockOptions,
  ) {
    ledger.alerts.watch();
    this.running = this.run();
  }

  /** Finishes the turn that is under way. */
  stop(): Promise<void> {
    this.stopping.abort();
    return this.running;
  }

  private async run(): Promise<void> {
    const { signal } = this.stopping;
    const { tickMs = TICK_MS, onError } = this.options;
    while (!signal.aborted) {
      const startedAt = performance.now();
      const hasMore = await this.turn().catch((error: unknown) => void onError(error));
      const rest = Math.max(tickMs, Math.min(REST_FACTOR * (performance.now() - startedAt), MAX_REST_MS));
      await (hasMore ? yieldToRequests() : sleep(rest, undefined, { signal }).catch(() => undefined));
    }
  }

  private async turn(): Promise<boolean> {
    const { ledger, options } = this;
    await ledger.current();
    if (performance.now() - this.recoveredAt >= RECOVER_EVERY_MS) {
      this.recoveredAt = performance.now();
      await ledger.recover();
    }
    const hasMore = options.firesRules && (await this.fireRules());
    if (!hasMore) await ledger.alerts.check();
    return hasMore;
  }

  private async fireRules(): Promise<boolean> {
    const { ledger, options } = this;
    const until = ledger.now();
    if (((await earliestDue(ledger)) ?? Infinity) > until) return false;
    const accounts = await ledger.upkeep((context) => fireDueRules(context, { until, limit: ACCOUNTS_PER_TURN }));
    options.onFired(accounts);
    return accounts >= ACCOUNTS_PER_TURN;
  }
}
