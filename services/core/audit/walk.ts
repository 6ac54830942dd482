/** The one pass through the log in order: checks each event, and folds it afresh into a temporary database. */
import { type LedgerEvent, isOf } from '../../../domain/events/codec';
import { LedgerFacts } from '../../../domain/ledger-facts';
import type { EventLog, StoredEvent } from '../../../infra/log/event-log';
import type { WriteAccess } from '../../../infra/read-db/read-db';
import { PROJECTED_TABLES, PROJECTIONS } from '../../../projections';
import { accountSims } from '../../../projections/account-sims';
import { CHECKPOINT, writeCheckpoint } from '../../../projections/checkpoint';
import { receipts } from '../../../projections/receipts';
import { snapshots } from '../../../projections/snapshots';
import { pointerOf } from '../../../projections/timelines';
import { Dispatcher } from '../projector/dispatcher';
import type { AccountTask } from './checks/account';
import { Chains } from './checks/chain';
import { CLAIM_TABLES, followClaims } from './checks/claims';
import { problemWithEvent } from './checks/commands';
import { Withdrawals } from './checks/withdrawals';
import { pagesBetween } from './reader';
import { type Findings, complaintOf } from './report';
import type { Scope } from './scope';
import type { Seal } from './seal';

const EVENTS_PER_FLUSH = 100_000;
/** What the checks of commands and claims read. It is all that can be folded when usage is skimmed. */
const NEEDED_BY_CHECKS = [receipts, snapshots, accountSims];

export class Walk {
  readonly facts = new LedgerFacts();
  /** How far it has come. */
  position = 0;
  commands = 0;
  private readonly dispatcher: Dispatcher;
  private readonly withdrawals = new Withdrawals();
  private isMalformed = false;

  private constructor(
    private readonly log: EventLog,
    private readonly db: WriteAccess,
    private readonly findings: Findings,
    readonly chains: Chains,
    private readonly scope: Scope,
  ) {
    this.dispatcher = new Dispatcher(0, false, scope.isWhole ? PROJECTIONS : NEEDED_BY_CHECKS);
  }

  static async start(log: EventLog, db: WriteAccess, findings: Findings, scope: Scope, seals: Seal[]): Promise<Walk> {
    await db.recreate([CHECKPOINT, ...PROJECTED_TABLES, ...CLAIM_TABLES]);
    await writeCheckpoint(db, undefined);
    return new Walk(log, db, findings, await Chains.start(db, findings, seals), scope);
  }

  /** False once there is an event that cannot be folded. From there on, only the chains are followed. */
  get isSound(): boolean {
    return !this.chains.isBroken && !this.isMalformed;
  }

  /** Leaves in the database the fold of every event up to a position. `onPage` is given the accounts that each page brings in. */
  async through(position: number, onPage: (accounts: AccountTask[]) => void): Promise<void> {
    const { scope } = this;
    for await (const whole of pagesBetween(this.log, this.position, position)) {
      const accounts = scope.add(whole);
      const events = await this.chains.add(whole, scope.isSkimmed);
      const page = whole.filter((stored) => !scope.isSkimmed(stored));
      for (let index = 0; index < events.length && !this.isMalformed; index++) {
        const [event, stored] = [events[index] as LedgerEvent, page[index] as StoredEvent];
        try {
          const claims = this.take(event, stored);
          const problem = claims && (await claims);
          if (problem) this.findings.blame('claims', stored, problem);
        } catch (error) {
          this.giveUp(error, stored);
        }
      }
      if (this.isSound) await this.fold(page, events);
      if (this.dispatcher.pending >= EVENTS_PER_FLUSH) await this.flush();
      this.position = (whole.at(-1) as StoredEvent).position;
      onPage(accounts);
    }
    await this.flush();
  }

  private take(event: LedgerEvent, stored: StoredEvent): ReturnType<typeof followClaims> {
    const problem = problemWithEvent(event, this.facts);
    if (problem !== undefined) this.findings.blame('commands', stored, problem);
    const unjustified = isOf(event, 'account') ? this.withdrawals.problemWith(event) : undefined;
    if (unjustified !== undefined) this.findings.blame('decisions', stored, unjustified);
    if (event.command && event.fingerprint !== undefined) this.commands++;
    if (isOf(event, 'ledger')) this.facts.fold(event);
    const pointer = isOf(event, 'account') ? pointerOf(event, stored.revision, stored.position) : undefined;
    if (Number.isNaN(pointer?.at)) throw new Error('its entry has no instant');
    return followClaims(this.db, event, stored);
  }

  private async fold(page: readonly StoredEvent[], events: readonly LedgerEvent[]): Promise<void> {
    try {
      await this.dispatcher.add(this.db, page, events);
    } catch (error) {
      // The fold is spoilt now, but the same event will fail it again.
      for (const stored of page) {
        await this.dispatcher.add(this.db, [stored]).catch((again: unknown) => this.giveUp(again, stored));
        if (this.isMalformed) return;
      }
      this.giveUp(error);
    }
  }

  private async flush(): Promise<void> {
    if (this.isSound) await this.dispatcher.flush(this.db).catch((error: unknown) => this.giveUp(error));
  }

  private giveUp(error: unknown, culprit?: StoredEvent): void {
    const complaint = complaintOf(error);
    this.isMalformed = true;
    if (culprit) this.findings.blame('commands', culprit, `is malformed: ${complaint}`);
    else this.findings.add({ check: 'commands', message: `the log cannot be folded: ${complaint}` });
  }
}
