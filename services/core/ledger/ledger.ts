/** An open ledger: the one way in for commands, and what queries read from. */
import type { Instant } from '../../../domain/calendar';
import type { PinHasher } from '../../../domain/commands/parse';
import type { LedgerFacts } from '../../../domain/ledger-facts';
import { LedgerError } from '../../../infra/errors';
import { yieldToRequests } from '../../../infra/event-loop';
import type { EventLog } from '../../../infra/log/event-log';
import { Mutex } from '../../../infra/mutex';
import type { ReadDb } from '../../../infra/read-db/read-db';
import { ScratchLog } from '../../../infra/sqlite/scratch-log';
import { type Store, type StoreAddress, openStore } from '../../../infra/store';
import type { Progress } from '../projector/projector';
import { FROZEN_READ_MODELS, LiveReadModels, type ReadModels } from '../projector/read-models';
import { AlertWatch } from './alerts/watch';
import { applyBatch, holdsPins } from './batch';
import { finishCloses } from './calendar';
import type { LedgerContext } from './context';
import { finishMoves } from './displaced-usage';
import { startEpoch } from './identity';
import { finishImportReversals } from './imports/reversal';
import { finishIssuing } from './invoicing/issuing';
import type { Result, Submission } from './job';
import { RECORDS_PER_WINDOW } from './loop/windows';
import { Pacing } from './pacing';
import { type PinKeySource, pinHasher } from './pin-key';
import { publishShippedPlans, reviewAccounts } from './plans';
import { StreamRepository } from './streams/repository';
import { retryWaiting } from './suspense-retries';

export interface LedgerOptions {
  /** The key under which PINs are hashed. Without it, the embedded store keeps one in its folder. */
  pinKey?: string;
  /** The wall clock. */
  now?: () => Instant;
  /** When read models are written on a second thread. It runs compiled code, so not under a test's transform. */
  projectorThread?: 'never' | 'when-busy' | 'always';
  /** Told how it goes if the read models have to be built first. */
  progress?: Progress;
  /** Told once of each account that is set aside because its events are damaged or lost. */
  onDamage?: (stream: string, problem: string) => void;
  /** @internal A test makes windows small, to meet their edges often. */
  recordsPerWindow?: number;
}

const NO_PINS: PinHasher = () => {
  throw new Error('a PIN was met in a batch that was taken to have none');
};

export class Ledger {
  private readonly context: LedgerContext;
  private readonly writing = new Mutex();
  /** Queries follow the ledger's stream apart, so that the catalog never changes under a batch. */
  private readonly reader: StreamRepository;
  private readonly reading = new Mutex();
  private isClosed = false;
  private hashPin: PinHasher | undefined;
  /** @internal Raises alerts. A ledger whose read models are not its own to keep raises none. */
  readonly alerts: AlertWatch;
  /** @internal */
  readonly pacing = new Pacing();
  /** @internal Where another thread opens the same store. Unset if the ledger was opened without threads. */
  threadAddress: StoreAddress | undefined;

  private constructor(
    readonly log: EventLog,
    readonly readDb: ReadDb,
    private readonly readModels: ReadModels,
    readonly now: () => Instant,
    private readonly pinKey: PinKeySource,
    private readonly release: () => Promise<unknown>,
  ) {
    this.context = {
      streams: new StreamRepository(log, readDb, now),
      readModels,
      now,
      recordsPerWindow: RECORDS_PER_WINDOW,
    };
    this.context.streams.beforeFirstWrite = () => startEpoch(this.context);
    this.reader = new StreamRepository(log, readDb, now);
    this.alerts = new AlertWatch(readModels === FROZEN_READ_MODELS ? undefined : this);
  }

  static async open(address: StoreAddress, options: LedgerOptions = {}): Promise<Ledger> {
    return Ledger.over(await openStore(address), options, address);
  }

  /** @internal For queries alone, over a store whose read models another thread keeps current. */
  static forReading({ log, readDb }: Store, now: () => Instant): Ledger {
    return new Ledger(log, readDb, FROZEN_READ_MODELS, now, {}, () => Promise.all([log.close(), readDb.close()]));
  }

  /** Takes over an open store, and finishes whatever a crash cut short in it. */
  static async over(store: Store, options: LedgerOptions = {}, address?: StoreAddress): Promise<Ledger> {
    const { pinKey, now = Date.now, projectorThread = 'never', progress } = options;
    const thread =
      address && projectorThread !== 'never' ? { address, always: projectorThread === 'always' } : undefined;
    const readModels = new LiveReadModels(store, thread);
    const release = async (): Promise<unknown> =>
      readModels.close().finally(() => Promise.all([store.log.close(), store.readDb.close()]));
    const ledger = new Ledger(store.log, store.readDb, readModels, now, { key: pinKey, folder: store.folder }, release);
    ledger.context.streams.damage.onFound = options.onDamage;
    ledger.context.recordsPerWindow = options.recordsPerWindow ?? RECORDS_PER_WINDOW;
    ledger.threadAddress = thread?.address;
    try {
      await readModels.prepare(progress);
      await ledger.exclusively(publishShippedPlans);
      await ledger.recover();
      return ledger;
    } catch (error) {
      await release().catch(() => undefined);
      throw error;
    }
  }

  /**
   * Decides the commands as if one by one, and resolves with a result for each once they are on disk. If it rejects, any
   * of them may have been recorded: send them again, and those that were are duplicates.
   */
  async apply(submissions: readonly Submission[], { sender }: { sender: string }): Promise<Result[]> {
    this.pacing.note(submissions);
    if (submissions.length < 2 * this.pacing.slice) return this.commit(submissions, sender);
    const results: Result[] = [];
    while (results.length < submissions.length) {
      results.push(
        ...(await this.commit(submissions.slice(results.length, results.length + this.pacing.slice), sender)),
      );
      await yieldToRequests();
    }
    return results;
  }

  private commit(submissions: readonly Submission[], sender: string): Promise<Result[]> {
    return this.exclusively((context) =>
      this.alerts.around(context, submissions, async () =>
        applyBatch(context, submissions, sender, submissions.some(holdsPins) ? await this.hasher() : NO_PINS),
      ),
    );
  }

  /** Rejects, saying why, if a command with a PIN would make `apply` reject. */
  async checkPinKey(): Promise<void> {
    if (!this.hashPin) await this.exclusively(() => this.hasher());
  }

  /** For an id that must follow from PINs without giving them away. */
  pinHasher(): Promise<PinHasher> {
    return this.exclusively(() => this.hasher());
  }

  /** Runs work that appends. In one process, one such piece runs at a time. */
  exclusively<T>(work: (context: LedgerContext) => Promise<T>): Promise<T> {
    const { streams } = this.context;
    return this.writing.run(async () => {
      try {
        this.refuseIfClosed();
        await this.readModels.keepUp(streams.appended);
        await streams.evict();
        return await work(this.context);
      } catch (error) {
        streams.forgetAll();
        throw error;
      }
    });
  }

  /**
   * The same for work that no command asked for. It lets the read models catch up before it takes the ledger, and waits
   * for them again only once it has written: during a bulk load that wait takes seconds, and would hold up every grant.
   */
  async upkeep<T>(work: (context: LedgerContext) => Promise<T>): Promise<T> {
    await this.current();
    return this.exclusively((context) => {
      const { streams, readModels } = context;
      const before = streams.appended;
      const current = async (): Promise<void> => (streams.appended > before ? readModels.current() : undefined);
      return work({ ...context, readModels: { current, keepUp: (appended) => readModels.keepUp(appended) } });
    });
  }

  /** Finishes what a crash, here or in another process, cut short. It writes nothing if there is nothing. */
  async recover(): Promise<void> {
    await this.upkeep(async (context) => {
      await finishCloses(context);
      await reviewAccounts(context);
      await finishIssuing(context);
      await finishMoves(context);
      await retryWaiting(context);
    });
    await finishImportReversals(this);
  }

  /** The read models, once they hold every append acknowledged so far. */
  async current(): Promise<ReadDb> {
    this.refuseIfClosed();
    await this.readModels.current();
    return this.readDb;
  }

  /** The read models as they are, which may be behind the log. */
  asProjected(): ReadDb {
    this.refuseIfClosed();
    return this.readDb;
  }

  /** The streams of the accounts that are known to be set aside. */
  setAside(): string[] {
    return this.context.streams.damage.streams();
  }

  /** The catalog, closes and exchange rates as they now stand. */
  facts(): Promise<LedgerFacts> {
    return this.reading.run(async () => (await this.reader.ledger()).value);
  }

  rebuild(progress?: Progress): Promise<void> {
    return this.writing.run(async () => {
      this.context.streams.forgetAll();
      await this.readModels.rebuild(progress);
    });
  }

  /** A ledger over the same data whose writes are thrown away when it is closed. Its read models never show them. */
  async sandbox(): Promise<Ledger> {
    const log = new ScratchLog(this.log);
    return new Ledger(log, await this.current(), FROZEN_READ_MODELS, this.now, { ...this.pinKey, isDryRun: true }, () =>
      log.close(),
    );
  }

  /** Raises the alerts that its writes have caused, and leaves the read models current. */
  close(): Promise<void> {
    return this.alerts.finish(this.context).finally(() =>
      this.writing.run(async () => {
        if (this.isClosed) return;
        try {
          await this.readModels.current();
        } finally {
          this.isClosed = true;
          await this.release();
        }
      }),
    );
  }

  private refuseIfClosed(): void {
    if (this.isClosed) throw new LedgerError('the ledger has been closed: open it again');
  }

  private async hasher(): Promise<PinHasher> {
    return (this.hashPin ??= await pinHasher(this.context, this.pinKey));
  }
}
