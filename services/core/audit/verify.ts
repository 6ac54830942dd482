/** Checks a whole ledger against itself. It writes nothing to the store, and other processes may go on writing. */
import { availableParallelism } from 'node:os';
import { setImmediate as breathe, setTimeout as sleep } from 'node:timers/promises';
import type { AcceptedLoss } from '../../../domain/events/store';
import { kindOf } from '../../../domain/events/streams';
import type { EventLog } from '../../../infra/log/event-log';
import type { ReadAccess, ReadDb, WriteAccess } from '../../../infra/read-db/read-db';
import { PROJECTED_TABLES, READ_MODEL_SHAPE } from '../../../projections';
import { CHECKPOINT, type Checkpoint, RESTORING, readCheckpoint } from '../../../projections/checkpoint';
import { SAVE_THEM, acceptedLosses, describeLoss, surveyLosses, withoutLostAccounts } from '../projector/losses';
import { AccountThreads } from './account-threads';
import { withAccountChecks } from './checks/account';
import { checkAccounts } from './checks/accounts';
import type { Head } from './checks/chain';
import { checkSims } from './checks/claims';
import { checkAcceptedOnce } from './checks/commands';
import { checkInvoices } from './checks/invoices';
import { compareTable } from './checks/read-models';
import { checkStreamReads } from './checks/stream-reads';
import { Findings, type VerifyReport } from './report';
import { Scope } from './scope';
import { withScratchDb, withScratchFolder } from './scratch';
import { type Seal, readSeal } from './seal';
import { Walk } from './walk';

export type { Fault, VerifyReport } from './report';

export interface Seals {
  /** An earlier seal, whose events the log must still begin with. */
  seal?: string;
  /** The seal of an earlier verification that passed. The log must begin with its events, whose figures are not checked again. */
  since?: string;
}

export interface VerifyOptions extends Seals {
  /** The log's address, by which other threads can open it and share the work. */
  address?: string;
  /** `done` only rises, up to `total`. `stage` says in words what is being done. */
  progress?: (done: number, total: number, stage: string) => void;
  /** Stops the work, and rejects. */
  signal?: AbortSignal;
}

/** Each stage's rough share of the time, in thousandths. */
const STAGES = {
  'reading the log': 450,
  'comparing read models': 200,
  'reading each stream': 50,
  'deciding afresh': 300,
};
type Stage = keyof typeof STAGES;

/** A shorter log is checked before a thread has started. More threads would only wait for the one pass through the log. */
const THREADS = { fromEvents: 20_000, most: 4 };

/** An open `Ledger` will do for `store`. Without `readDb`, the log alone is checked. */
export async function verifyLedger(
  store: { log: EventLog; readDb?: ReadDb },
  options: VerifyOptions = {},
): Promise<VerifyReport> {
  const since = options.since === undefined ? undefined : readSeal(options.since);
  const seals = [options.seal === undefined ? [] : readSeal(options.seal), since ?? []].flat();
  const accepted = await acceptedLosses(store.log);
  const log = withoutLostAccounts(store.log, accepted);

  const audit = (scope: Scope): Promise<VerifyReport> =>
    withScratchFolder(async (folder) => {
      const through = await log.lastPosition();
      // With a seal, this thread has little to do by the time that it meets the new events.
      const spare = Math.min(availableParallelism() - Number(scope.isWhole), THREADS.most);
      const { address = '' } = options;
      const count = address && through >= THREADS.fromEvents ? spare : 0;
      const threads = new AccountThreads(count, { accountsOf: address, through, folder });
      return withScratchDb(
        (db) => new Audit(log, db, scope, threads, options).run(store.readDb, accepted, seals),
        folder,
      ).finally(() => threads.stop());
    });

  const scope = new Scope(since?.events);
  const report = await audit(scope);
  if (scope.isWhole || !scope.hasNewInvoices || !report.ok) return report;
  const whole = await audit(new Scope());
  whole.notes.push(
    'An invoice was issued or voided since the seal. It rests on older charges, so everything was checked.',
  );
  return whole;
}

class Audit {
  private readonly findings = new Findings();
  private readonly shares = new Map<Stage, number>();
  private breathedAt = Date.now();

  constructor(
    private readonly log: EventLog,
    private readonly db: WriteAccess,
    private readonly scope: Scope,
    private readonly threads: AccountThreads,
    private readonly options: VerifyOptions,
  ) {}

  async run(stored: ReadDb | undefined, accepted: readonly AcceptedLoss[], seals: Seal[]): Promise<VerifyReport> {
    const { log, db, findings, scope } = this;
    const readDb = scope.isWhole ? stored : undefined;
    findings.losses = accepted.map(({ lost, revisions, figures, at, by }) => ({ lost, revisions, figures, at, by }));
    for (const { lost, revisions, figures, at, by } of accepted) {
      const known = figures
        ? `, with a last known balance of ${figures.balance as string} ${figures.unit as string}`
        : '';
      findings.notes.push(
        `Accepted loss: ${describeLoss({ stream: lost, revisions })}${known}. ${by} accepted that at ${at}.`,
      );
    }
    const walk = await Walk.start(log, db, findings, scope, seals);
    if (readDb) await this.checkReadModels(walk, readDb);
    await this.walkTo(walk, await log.lastPosition());
    await walk.chains.finish();

    const { sealer, streams } = walk.chains;
    const totals = walk.isSound ? await this.checkStreams(walk) : undefined;
    if (readDb && !findings.hasPassed('read-models')) await this.blameLosses(readDb);
    for (const stage of Object.keys(STAGES) as Stage[]) this.shares.set(stage, 1);
    this.tell('deciding afresh', 1);

    if (sealer.events === 0) findings.notes.push('The log is empty.');
    if (!scope.isWhole && findings.count === 0) {
      findings.notes.push(
        `The ${scope.sealed} sealed events are unchanged, and their figures were not checked again. ${sealer.events - scope.sealed} are new, and only accounts that have some are counted.`,
      );
    }
    return findings.report({ ...totals, events: sealer.events, streams, seal: sealer.seal() });
  }

  /** What needs the whole log to have been walked. It stops early if a stream cannot be read as the log has it. */
  private async checkStreams(walk: Walk): Promise<Pick<VerifyReport, 'accounts' | 'flows'> | undefined> {
    const { log, db, findings, scope, threads } = this;
    const [{ events }, { position: through, commands, facts }] = [walk.chains.sealer, walk];
    for (const finished = threads.finish().then(() => true); !(await Promise.race([finished, sleep(100)]));)
      this.tell('deciding afresh', threads.events / events);

    const reached = threads.verdicts;
    const isUnread = (head: Head): boolean =>
      kindOf(head.stream) === 'account' ? scope.accounts.has(head.stream) && !reached.on(head) : scope.isWhole;
    const faultsBefore = findings.count;
    await checkStreamReads(log, db, isUnread, findings, this.meter('reading each stream', events));
    if (findings.count > faultsBefore) return undefined;

    await checkAcceptedOnce(log, db, findings, { commands, through, scope });
    await checkSims(db, findings);
    if (scope.isWhole) await checkInvoices({ log, db, through }, findings);
    const totals = await withAccountChecks({ log, through, facts }, (check) =>
      checkAccounts({ db, scope, reached, check }, findings, this.meter('deciding afresh', events)),
    );
    findings.finish('commands', 'claims', 'decisions', 'conservation');
    return totals;
  }

  /** Read models that differ from the log may be the ones that are right. */
  private async blameLosses(readDb: ReadDb): Promise<void> {
    const tables = await readDb.tableNames();
    const { losses } = await readDb.snapshot((stored) => surveyLosses(this.log, stored, tables));
    for (const { stream, revisions, hasGap, canBeSaved } of losses) {
      if (canBeSaved ? this.findings.faults.some((fault) => fault.stream === stream) : hasGap) continue;
      const remedy = canBeSaved
        ? `. ${SAVE_THEM}`
        : ', which the read models had seen. Get them back with `airledger recover`';
      const message = describeLoss({ stream, revisions }) + remedy;
      this.findings.add({ check: 'chain', message, stream, revision: revisions[0]?.[0] });
    }
  }

  private async walkTo(walk: Walk, position: number): Promise<void> {
    const end = await this.log.lastPosition();
    await walk.through(position, (accounts) => {
      this.threads.add(accounts);
      this.tell('reading the log', walk.position / end);
    });
  }

  /**
   * The read models are compared as of their own checkpoint, however far they lag. Most of the way there is walked before
   * the snapshot is taken, so that it is held for the comparison alone.
   */
  private async checkReadModels(walk: Walk, readDb: ReadDb): Promise<void> {
    const { findings } = this;
    const names = await readDb.tableNames();
    if (![CHECKPOINT, ...PROJECTED_TABLES].some(({ name }) => names.includes(name)))
      return void findings.notes.push('There are no read models to compare. They are built when the ledger is opened.');
    const checkpoint = this.usable(names.includes(CHECKPOINT.name) ? await readCheckpoint(readDb) : undefined);
    if (!checkpoint) return;
    await this.walkTo(walk, checkpoint.position);

    await readDb.snapshot(async (stored) => {
      const latest = this.usable(await readCheckpoint(stored));
      if (!latest) return;
      await this.walkTo(walk, latest.position);
      if (walk.isSound) await this.compare(stored, latest, walk.chains.sealer.events);
    });
  }

  private usable(checkpoint: Checkpoint | undefined): Checkpoint | undefined {
    const { findings } = this;
    if (checkpoint?.shape === READ_MODEL_SHAPE) return checkpoint;
    if (!checkpoint) {
      findings.add({
        check: 'read-models',
        table: CHECKPOINT.name,
        message: 'the read models have lost their checkpoint',
      });
    } else if (checkpoint.shape === RESTORING) {
      findings.add({ check: 'chain', message: 'a restore into this store has not finished: run it again' });
    } else {
      findings.notes.push(
        "The read models are another release's, and were not compared. Opening the ledger rebuilds them.",
      );
    }
    return undefined;
  }

  private async compare(stored: ReadAccess, checkpoint: Checkpoint, events: number): Promise<void> {
    const { db: fresh, findings } = this;
    const reached = (await readCheckpoint(fresh)) as Checkpoint;
    if (reached.position < checkpoint.position) {
      // The store itself says what became of it, which `blameLosses` tells.
      if ((await this.log.hiddenBelow?.([checkpoint.stream]))?.[0]) return;
      return findings.blame(
        'read-models',
        checkpoint,
        'is the last that the read models were built from, and the log does not have it there: its tail has been cut, or they belong to another log',
      );
    }
    const advance = this.meter('comparing read models', 2 * events);
    for (const table of [...PROJECTED_TABLES, CHECKPOINT])
      await compareTable(table, { stored, fresh }, findings, advance);
    findings.finish('read-models');
  }

  /** Counts a stage's work towards `total`, and now and then lets other work in this process run. */
  private meter(stage: Stage, total: number): (amount: number) => Promise<void> {
    let done = 0;
    return async (amount) => {
      done += amount;
      if (Date.now() - this.breathedAt < 20) return;
      this.tell(stage, done / total);
      await breathe();
      this.breathedAt = Date.now();
    };
  }

  private tell(stage: Stage, share: number): void {
    const { shares, options } = this;
    options.signal?.throwIfAborted();
    shares.set(stage, Math.min(1, Math.max(share, shares.get(stage) ?? 0)));
    const done = [...shares].reduce((sum, [name, part]) => sum + STAGES[name] * part, 0);
    options.progress?.(Math.round(done), 1000, stage);
  }
}
