/** Checks a whole ledger against itself. It writes nothing to the store, and other processes may go on writing. */
import { setImmediate as breathe } from 'node:timers/promises';
import type { AcceptedLoss } from '../../../domain/events/store';
import type { EventLog } from '../../../infra/log/event-log';
import type { ReadAccess, ReadDb, WriteAccess } from '../../../infra/read-db/read-db';
import { PROJECTED_TABLES, READ_MODEL_SHAPE } from '../../../projections';
import { CHECKPOINT, type Checkpoint, RESTORING, readCheckpoint } from '../../../projections/checkpoint';
import { SAVE_THEM, acceptedLosses, describeLoss, surveyLosses, withoutLostAccounts } from '../projector/losses';
import { checkAccounts } from './checks/accounts';
import { checkSims } from './checks/claims';
import { checkAcceptedOnce } from './checks/commands';
import { checkInvoices } from './checks/invoices';
import { compareTable } from './checks/read-models';
import { checkStreamReads } from './checks/stream-reads';
import { Findings, type VerifyReport } from './report';
import { withScratchDb } from './scratch';
import { readSeal } from './seal';
import { Walk } from './walk';

export type { Fault, VerifyReport } from './report';

export interface VerifyOptions {
  /** An earlier seal, whose events the log must still begin with. */
  seal?: string;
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

/** An open `Ledger` will do for `store`. Without `readDb`, the log alone is checked. */
export function verifyLedger(
  store: { log: EventLog; readDb?: ReadDb },
  options: VerifyOptions = {},
): Promise<VerifyReport> {
  return withScratchDb(async (db) => {
    const accepted = await acceptedLosses(store.log);
    return new Audit(withoutLostAccounts(store.log, accepted), db, options).run(store.readDb, accepted);
  });
}

class Audit {
  private readonly findings = new Findings();
  private readonly shares = new Map<Stage, number>();
  private breathedAt = Date.now();

  constructor(
    private readonly log: EventLog,
    private readonly db: WriteAccess,
    private readonly options: VerifyOptions,
  ) {}

  async run(readDb: ReadDb | undefined, accepted: readonly AcceptedLoss[]): Promise<VerifyReport> {
    const { log, db, findings, options } = this;
    findings.losses = accepted.map(({ lost, revisions, figures, at, by }) => ({ lost, revisions, figures, at, by }));
    for (const { lost, revisions, figures, at, by } of accepted) {
      const known = figures
        ? `, with a last known balance of ${figures.balance as string} ${figures.unit as string}`
        : '';
      findings.notes.push(
        `Accepted loss: ${describeLoss({ stream: lost, revisions })}${known}. ${by} accepted that at ${at}.`,
      );
    }
    const walk = await Walk.start(log, db, findings, options.seal === undefined ? undefined : readSeal(options.seal));
    if (readDb) await this.checkReadModels(walk, readDb);
    await this.walkTo(walk, await log.lastPosition());
    await walk.chains.finish();

    const { sealer, streams } = walk.chains;
    let totals: Pick<VerifyReport, 'accounts' | 'flows'> = { accounts: 0, flows: [] };
    const faultsBefore = findings.count;
    if (walk.isSound) await checkStreamReads(log, db, findings, this.meter('reading each stream', sealer.events));
    if (walk.isSound && findings.count === faultsBefore) {
      await checkAcceptedOnce(log, db, findings, { commands: walk.commands, through: walk.position });
      await checkSims(db, findings);
      await checkInvoices({ log, db, through: walk.position }, findings);
      totals = await checkAccounts({ log, db }, walk.facts, findings, this.meter('deciding afresh', sealer.events));
      findings.finish('commands', 'claims', 'decisions', 'conservation');
    }
    if (readDb && !findings.hasPassed('read-models')) await this.blameLosses(readDb);
    for (const stage of Object.keys(STAGES) as Stage[]) this.shares.set(stage, 1);
    this.tell('deciding afresh', 1);

    if (sealer.events === 0) findings.notes.push('The log is empty.');
    return findings.report({ ...totals, events: sealer.events, streams, seal: sealer.seal() });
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
    await walk.through(position, () => this.tell('reading the log', walk.position / end));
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
