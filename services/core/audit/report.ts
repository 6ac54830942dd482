/** What `verify` found, as plain JSON. */
import type { AcceptedLoss } from '../../../domain/events/store';
import { subjectOf } from '../../../domain/events/streams';
import type { Amount, Unit } from '../../../domain/money';
import { LedgerError } from '../../../infra/errors';
import type { EventRef } from '../../../infra/log/event-log';

/** Each check, with what holds when it passes: in few enough words for a row of an 80-column terminal. */
const CHECKS = {
  chain: 'every event is in its place, with the right hash',
  seal: 'the log begins with exactly the events that were sealed',
  commands: 'each command fits its fingerprint and was accepted once',
  decisions: 'deciding the commands afresh gives the recorded figures',
  conservation: 'money and units are conserved',
  claims: 'PINs are genuine and spent once, and no SIM is shared',
  invoices: 'invoices have no gaps, add up, and hold each charge once',
  'read-models': 'the read models equal a fresh fold of the log',
} as const;

export type CheckName = keyof typeof CHECKS;

/** It has `stream`, `revision` and `position` when an event is at fault, and `table` when a row of a read model is. */
export interface Fault extends Partial<EventRef> {
  check: CheckName;
  message: string;
  table?: string;
}

/** What went into and out of all balances of one unit. The other figures add up to `balance`. */
export interface Flows {
  unit: Unit;
  deposited: Amount;
  adjusted: Amount;
  used: Amount;
  fees: Amount;
  writtenOff: Amount;
  balance: Amount;
}

export interface VerifyReport {
  ok: boolean;
  events: number;
  streams: number;
  accounts: number;
  /** The seal of what was read. Null unless all is well. */
  seal: string | null;
  checks: { check: CheckName; claim: string; status: 'passed' | 'failed' | 'skipped' }[];
  /** The earliest in the log first, and at most `MAX_FAULTS_LISTED` of `faultCount`. */
  faults: Fault[];
  faultCount: number;
  /** What is worth knowing and is no fault, such as work that was cut short and will be finished. */
  notes: string[];
  flows: Flows[];
  /** The losses of events that an operator has accepted. The rest of the report speaks of the log without those accounts. */
  losses: Pick<AcceptedLoss, 'lost' | 'revisions' | 'figures' | 'at' | 'by'>[];
}

const MAX_FAULTS_LISTED = 20;

/** A row that differs comes after every event at fault, which may well be its cause. */
const rankOf = ({ position, table }: Fault): number =>
  table === undefined ? position || Number.MAX_SAFE_INTEGER - 1 : Number.MAX_SAFE_INTEGER;

export class Findings {
  faults: Fault[] = [];
  count = 0;
  readonly notes: string[] = [];
  losses: VerifyReport['losses'] = [];
  private readonly failed = new Set<CheckName>();
  private readonly finished = new Set<CheckName>();

  add(fault: Fault): void {
    // An invoice's lines for a lost account have nothing to be held against.
    if (
      fault.check === 'invoices' &&
      this.losses.some(({ lost }) => [lost, subjectOf(lost)].some((name) => fault.message.includes(`"${name}"`)))
    )
      return;
    this.count++;
    this.failed.add(fault.check);
    this.faults = [...this.faults, fault].sort((a, b) => rankOf(a) - rankOf(b)).slice(0, MAX_FAULTS_LISTED);
  }

  /** `problem` goes on from the event's name: "has ...", "is ...". */
  blame(check: CheckName, event: EventRef, problem: string): void {
    this.add(faultOf(check, event, problem));
  }

  /** These checks have seen everything that they should. */
  finish(...checks: CheckName[]): void {
    for (const check of checks) this.finished.add(check);
  }

  hasPassed(check: CheckName): boolean {
    return this.finished.has(check) && !this.failed.has(check);
  }

  /** `totals` are what was read, as far as the work came. */
  report(totals: Partial<Pick<VerifyReport, 'events' | 'streams' | 'accounts' | 'seal' | 'flows'>> = {}): VerifyReport {
    const { events = 0, streams = 0, accounts = 0, seal = null, flows = [] } = totals;
    const { faults, count: faultCount, notes, losses } = this;
    const ok = faultCount === 0;
    const checks = (Object.keys(CHECKS) as CheckName[]).map((check): VerifyReport['checks'][number] => ({
      check,
      claim: CHECKS[check],
      status: this.failed.has(check) ? 'failed' : this.finished.has(check) ? 'passed' : 'skipped',
    }));
    return { ok, events, streams, accounts, seal: ok ? seal : null, checks, faults, faultCount, notes, flows, losses };
  }
}

export function faultOf(check: CheckName, { stream, revision, position }: EventRef, problem: string): Fault {
  return { check, message: `event ${revision} of stream "${stream}" ${problem}`, stream, revision, position };
}

/** What a malformed event made the rules throw. A failure of a store is no finding, and is thrown on. */
export function complaintOf(error: unknown): string {
  if (error instanceof LedgerError || (error as { code?: unknown }).code !== undefined) throw error;
  return (error as Error).message;
}
