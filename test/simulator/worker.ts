/** One process's ledger on a real embedded store, with faults put between the two. */
import { StoreUnavailableError } from '../../infra/errors';
import type { Append } from '../../infra/log/event-log';
import { type Store, type StoreAddress, openStore } from '../../infra/store';
import { Ledger } from '../../services/core/ledger/ledger';
import type { Random } from './random';
import type { Turns } from './turns';

/** The appends by which a PIN is registered and spent, a SIM is attached, either is freed, and an invoice is issued. */
export const CLAIM_STEPS = [
  ...['registration-claimed', 'pins-registered', 'spending-claimed', 'topped-up'],
  ...['attachment-claimed', 'sim-attached', 'lines-drafted', 'invoices-numbered', 'invoices-issued'],
  ...['command-reversed', 'suspense-cleared'],
];

const SIDES: Record<string, string> = { failed: 'before', unknown: 'after' };

class InjectedFault extends StoreUnavailableError {}

/** What the workers of a run share. */
export interface World {
  random: Random;
  turns: Turns;
  now(): number;
  /** Whether faults are being injected. */
  isRough: boolean;
  /** A calm run has no faults at any time. */
  isCalm?: boolean;
  recordsPerWindow?: number;
  /** The last position of each call that appended to the log. */
  commits: number[];
  tally: Record<string, number>;
  /** Counts something that happened, and adds it to the trace. */
  note(what: string): void;
  /** Breaks a worker's store on purpose, to show that the simulator notices. */
  plant?(store: Store): void;
}

export class Worker {
  private ledger: Ledger | undefined;
  private isDead = false;
  private isProjecting = false;

  constructor(
    private readonly address: StoreAddress,
    private readonly world: World,
  ) {}

  /** Undefined if a fault stopped the work. A worker that has crashed is started again only when it is next used. */
  async attempt<T>(work: (ledger: Ledger) => Promise<T>): Promise<T | undefined> {
    try {
      return await work(await this.start());
    } catch (error) {
      if (!(error instanceof InjectedFault)) throw error;
      if (this.isDead) await this.kill();
      return undefined;
    }
  }

  async start() {
    if (this.ledger) return this.ledger;
    this.isDead = false;
    const store = await openStore(this.address);
    this.world.plant?.(store);
    if (!this.world.isCalm) this.interpose(store);
    const { now, recordsPerWindow } = this.world;
    return (this.ledger = await Ledger.over(store, { now, recordsPerWindow, pinKey: 'the simulator’s PIN key' }));
  }

  /** Lets go of its files without catching the read models up. */
  async kill() {
    this.isDead = true;
    await this.ledger?.close().catch((error) => {
      if (!(error instanceof InjectedFault)) throw error;
    });
    this.ledger = undefined;
  }

  private interpose({ log, readDb }: Store) {
    const { random, turns, note } = this.world;
    const [append, lastPosition, write] = [log.append.bind(log), log.lastPosition.bind(log), readDb.write.bind(readDb)];
    log.append = (appends) =>
      this.appendBadly(appends, append).finally(async () => this.world.commits.push(await lastPosition()));
    // While it projects it holds a lock that the others would wait for.
    readDb.write = (work) => {
      this.isProjecting = true;
      return write(async (db) => {
        const result = await work(db);
        if (!this.world.isRough || !random.chance(2)) return result;
        note('read models failed to commit');
        throw new InjectedFault('the read models failed to commit');
      }).finally(() => (this.isProjecting = false));
    };
    const calls: [any, string[]][] = [
      [log, ['append', 'readStreams', 'readEvents', 'readAll', 'lastPosition']],
      [readDb, ['lookup']],
    ];
    for (const [target, names] of calls) {
      for (const name of names) {
        const call = target[name].bind(target);
        target[name] = async (...args: unknown[]) => {
          if (this.isDead) throw new InjectedFault('the process is gone');
          if (!this.isProjecting) await turns.offer();
          const result = await call(...args);
          if (!this.isProjecting) await turns.offer();
          return result;
        };
      }
    }
  }

  private async appendBadly(appends: readonly Append[], append: Store['log']['append']) {
    const { random, isRough, note, tally } = this.world;
    const step = CLAIM_STEPS.find((type) => appends.some(({ events }) => events.some((event) => event.type === type)));
    const isSplit = new Set(appends.map(({ stream }) => stream)).size < appends.length;
    // Every run tries for a crash on each side of each step, however rare the step.
    const untried = step && Object.keys(SIDES).find((fault) => !tally[`crash ${SIDES[fault]} ${step}`]);
    if (!isRough || !random.chance(isSplit || untried ? 60 : step ? 12 : 5)) return append(appends);

    const faults = ['failed', 'unknown', ...(appends.length > 1 ? ['cut short', 'cut short'] : [])];
    const fault = isSplit ? 'cut short' : (untried ?? random.pick(faults));
    const cut = new Set<string>();
    const isMade = ({ stream }: Append) => {
      if (fault === 'failed' || (fault === 'cut short' && random.chance(40))) cut.add(stream);
      return !cut.has(stream);
    };
    await append(appends.filter(isMade));
    this.isDead = Boolean(untried) || random.chance(30);
    note(`append ${fault}${isSplit ? ' within a stream' : ''}`);
    const isOfCorrection = appends.some(({ events }) => events.some(({ data }) => data.includes('"withdraws"')));
    if (isSplit && isOfCorrection && cut.size > 0) note('correction cut short');
    if (this.isDead && step && SIDES[fault]) note(`crash ${SIDES[fault]} ${step}`);
    throw new InjectedFault(`the append: ${fault}`);
  }
}
