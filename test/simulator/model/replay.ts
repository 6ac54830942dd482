/** Lives a list of standing commands and records from the start, in order of their instants. */
import { ALLOWANCE_PLANS, Allowance } from './allowance';
import { type Command, DAY, TOKYO_OFFSET, isUsage, quantityOf } from './basics';
import { Commitment } from './commitment';
import { type Life, Prepaid } from './life';
import { Pool } from './pool';
import { type Use, costOf, rate } from './tariffs';
import { VOUCHERS, Voucher } from './voucher';

/** At `at`, a reserved record may have paid up to `limit` in all. */
export interface Instalment {
  at: number;
  limit: number;
}

export interface Entry {
  command: Command;
  at: number;
  /** Among the commands of one instant, lower goes first. */
  order: number;
  /** For a reserved record: the first is at its start. */
  instalments?: Instalment[];
}

export interface Span {
  sim: string;
  from: number;
  to: number;
}

/** What an account needs to know of the rest of the ledger. */
export interface Surroundings {
  withPin(command: Command): Command;
  withPrices(usage: Command, at: number): Command;
}

/** A session as far as it has been lived: the plan and the record that fix its rates, and its highest total. */
export interface Session {
  plan: string;
  first: Command;
  total: number;
}

/** An entry, or with `limit` a later instalment of one. */
type Step = { entry: Entry; at: number; rank: number; id: string; limit?: number };

const [COMMAND, INSTALMENT, USAGE] = [0, 1, 2];

export const familyOf = (plan: string) =>
  plan in VOUCHERS ? Voucher : plan in ALLOWANCE_PLANS ? Allowance : plan === 'data-pack' ? Pool : Commitment;

export const sessionOf = ({ service, session, part }: Command) =>
  session === undefined || part !== undefined ? undefined : `${service} ${session}`;

/** The reports of the session that this usage belongs to, if it belongs to one. */
export const reportsOf = (entries: Entry[], usage: Command) =>
  entries.filter(({ command }) => command.type === 'report-session' && sessionOf(command) === sessionOf(usage));

const inOrder = (a: Step, b: Step) =>
  a.at - b.at ||
  a.rank - b.rank ||
  (a.rank === COMMAND ? a.entry.order - b.entry.order : Buffer.compare(Buffer.from(a.id), Buffer.from(b.id)));

export function spansOf(entries: Entry[]): Span[] {
  const spans: Span[] = [];
  const commands = entries.filter(({ command }) => !isUsage(command)).sort((a, b) => a.at - b.at || a.order - b.order);
  for (const { command, at } of commands) {
    const { type, sim } = command;
    if (type === 'attach-sim') spans.push({ sim, from: at, to: Infinity });
    for (const span of spans)
      if (span.to === Infinity && (type === 'restore-number' || (type === 'detach-sim' && span.sim === sim)))
        span.to = at;
  }
  return spans;
}

export class Replay {
  readonly life: Life;
  readonly sessions = new Map<string, Session>();
  /** What each record that has been lived costs, and how much of that is paid. */
  readonly bills = new Map<Entry, { cost: number; paid: number }>();
  private readonly steps: Step[];
  /** Each session's last report. */
  private readonly reported = new Map<string | undefined, Step>();
  private readonly offset: number;
  private next = 0;

  constructor(
    opening: Command,
    entries: Entry[],
    private readonly surroundings: Surroundings,
    start: number,
  ) {
    const reports = entries.filter(({ command }) => command.type === 'report-session');
    for (const step of reports.flatMap((entry) => this.stepsOf(entry)).sort(inOrder))
      this.reported.set(sessionOf(step.entry.command), step);
    this.steps = entries.flatMap((entry) => this.stepsOf(entry)).sort(inOrder);
    this.offset = opening.plan === 'data-pack' ? TOKYO_OFFSET : 0;
    this.life = new (familyOf(opening.plan))(opening.plan, this.dayOf(Math.min(start, this.steps[0]?.at ?? start)));
    this.life.owner = opening.distributor;
  }

  /** To the end of that instant. `admit` is shown each command with its objections, and may leave it out. */
  until(at: number, admit?: (entry: Entry, objections: string[]) => boolean) {
    while (this.steps[this.next]?.at <= at) {
      this.take(this.steps[this.next++], admit);
      this.life.noteFunds();
    }
    this.life.liveUntil(this.dayOf(at));
    return this;
  }

  /** The instants of the steps still to come. */
  ahead() {
    return this.steps.slice(this.next).map(({ at }) => at);
  }

  private stepsOf(entry: Entry): Step[] {
    const { command, at, instalments = [] } = entry;
    const own = { entry, at, rank: isUsage(command) ? USAGE : COMMAND, id: command.id };
    // The record of a reported session is paid no earlier than its last report.
    const last = command.type === 'rate-usage' ? this.reported.get(sessionOf(command)) : undefined;
    if (last) return [inOrder(own, last) > 0 ? own : { ...last, entry, id: `${last.id}\0` }];
    return [own, ...instalments.slice(1).map((due) => ({ ...own, rank: INSTALMENT, ...due }))];
  }

  private take({ entry, at, rank, limit }: Step, admit?: (entry: Entry, objections: string[]) => boolean) {
    const { life } = this;
    life.liveUntil(this.dayOf(at));
    if (rank === COMMAND) {
      const command = this.surroundings.withPin(entry.command);
      if (!admit || admit(entry, life.objections(command))) life.apply(command, at);
      return;
    }
    if (rank !== INSTALMENT) {
      const use = this.useOf(entry);
      this.bills.set(entry, { cost: use.cost, paid: 0 });
      life.use(use);
    }
    const bill = this.bills.get(entry)!;
    const due = Math.min(bill.cost, limit ?? entry.instalments?.[0].limit ?? Infinity) - bill.paid;
    if (life instanceof Prepaid && due > 0) bill.paid += life.collect(due, at);
  }

  private useOf({ command, at }: Entry): Use {
    const name = this.reported.has(sessionOf(command)) ? sessionOf(command) : undefined;
    const fresh = { plan: this.life.plan, first: this.surroundings.withPrices(command, at), total: 0 };
    const session = name === undefined ? fresh : (this.sessions.get(name) ?? fresh);
    if (name !== undefined) this.sessions.set(name, session);
    const [from, to] = [session.total, Math.max(session.total, quantityOf(command))];
    const [before, rated] = [from, to].map((total) => rate(session.plan, session.first, total)!);
    session.total = to;
    const cost = costOf(rated, rated.rate) - costOf(before, rated.rate);
    return { usage: session.first, rated, quantity: to - from, cost, session, billedBefore: before.billed };
  }

  private dayOf(instant: number) {
    return Math.floor((instant + this.offset) / DAY);
  }
}
