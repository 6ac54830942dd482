/** Delivers what is due. Each webhook has work of its own, so one that is dead or slow delays no other. */
import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Attempt } from '../../domain/events/webhooks';
import type { Transport } from '../../infra/webhooks/post';
import type { Ledger } from '../core/ledger/ledger';
import { readWebhooks } from '../core/reports/webhooks';
import { LEASE_MS, Leases } from './leases';
import { ROUND_SIZE, deliver, dueDeliveries } from './round';

const POLL_MS = 250;
/** An endpoint that fails a whole round is down, and its backlog is not worked through against it. */
const FIRST_REST_MS = 1_000;
const LONGEST_REST_MS = 60_000;
/** After a fault of our own, such as a missing PIN key. */
const FAULT_REST_MS = 10_000;

export interface CourierOptions extends Omit<Transport, 'signal'> {
  onAttempt?(webhook: string, attempt: Attempt): void;
}

export class Courier {
  private readonly stopping = new AbortController();
  private readonly leases: Leases;
  private readonly working = new Map<string, Promise<void>>();
  private readonly rests = new Map<string, { ms: number; until: number }>();
  private running: Promise<void> | undefined;

  constructor(
    private readonly ledger: Ledger,
    private readonly options: CourierOptions = {},
  ) {
    this.leases = new Leases(ledger.readDb);
    setMaxListeners(0, this.stopping.signal);
  }

  /** Delivers all that is due now, unless another process is at it. */
  async deliverDue(): Promise<void> {
    await this.ledger.current();
    const names = [...(await readWebhooks(this.ledger)).keys()];
    const outcomes = await Promise.allSettled(names.map((name) => this.workOn(name)));
    for (const outcome of outcomes) if (outcome.status === 'rejected') throw outcome.reason;
  }

  /** Goes on until it is stopped. Something else, such as the clock, must keep the read models current. */
  start(onError: (error: unknown) => void): void {
    this.running ??= this.run(onError);
  }

  /** Requests under way are cut off, and are made again by whoever goes on. */
  async stop(): Promise<void> {
    this.stopping.abort();
    await this.running;
    await Promise.all(this.working.values());
  }

  private async run(onError: (error: unknown) => void): Promise<void> {
    const { working, stopping } = this;
    const pause = (ms: number): Promise<void> =>
      sleep(ms, undefined, { signal: stopping.signal }).catch(() => undefined);
    const recover = (error: unknown): Promise<void> => {
      onError(error);
      return pause(FAULT_REST_MS);
    };
    const poll = async (): Promise<void> => {
      for (const [name, { disabled }] of await readWebhooks(this.ledger)) {
        if (disabled !== undefined || working.has(name) || (this.rests.get(name)?.until ?? 0) > Date.now()) continue;
        const work = this.workOn(name).catch(recover);
        working.set(
          name,
          work.finally(() => working.delete(name)),
        );
      }
    };
    for (; !stopping.signal.aborted; await pause(POLL_MS)) await poll().catch(recover);
  }

  private async workOn(name: string): Promise<void> {
    const { ledger, leases } = this;
    if ((await dueDeliveries(ledger.readDb, name, ledger.now())).length === 0 || !(await leases.take(name))) return;
    let isHeld = true;
    let renewing = Promise.resolve();
    const renew = async (): Promise<void> => void (isHeld &&= await leases.take(name).catch(() => false));
    const timer = setInterval(() => void (renewing = renewing.then(renew)), LEASE_MS / 3);
    try {
      while (isHeld && !this.stopping.signal.aborted && (await this.round(name)));
    } finally {
      clearInterval(timer);
      await renewing;
      await leases.release(name);
    }
  }

  /** Says whether to go on. */
  private async round(name: string): Promise<boolean> {
    const { ledger, options, rests } = this;
    const due = await dueDeliveries(await ledger.current(), name, ledger.now());
    const webhook = (await readWebhooks(ledger)).get(name);
    if (due.length === 0 || !webhook || webhook.disabled !== undefined || this.stopping.signal.aborted) return false;
    const attempts = await deliver(ledger, webhook, due, { ...options, signal: this.stopping.signal });
    for (const attempt of attempts) options.onAttempt?.(name, attempt);
    const failures = attempts.filter(({ problem }) => problem !== undefined).length;
    if (failures < attempts.length) rests.delete(name);
    if (failures < ROUND_SIZE) return true;
    const ms = Math.min(2 * (rests.get(name)?.ms ?? FIRST_REST_MS / 2), LONGEST_REST_MS);
    rests.set(name, { ms, until: Date.now() + ms });
    return false;
  }
}
