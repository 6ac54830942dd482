/** An account as its events leave it. Folding them needs no catalog and no clock. */
import { DAY_MS, type Instant, instantOf } from '../calendar';
import type { Command } from '../commands/schemas';
import { type AccountBody, type Hold, type ResumePoint, tieOf } from '../events/account';
import { familyNamed } from '../families';
import type { Unit } from '../money';
import type { FamilyName } from '../plans/schema';
import { BEGINNING, type Key, before, compareKeys, isUsageTie } from '../timeline/entry';
import type { Family } from '../timeline/family';
import { State, type StoredState } from '../timeline/state';
import { Sims } from './sims';

/** All that is known of an account beside its state and its SIMs. No late command changes any of it backwards. */
export interface Head {
  account: string;
  distributor: string;
  family: FamilyName;
  currency: string;
  zone: string;
  msisdn: string | null;
  openedAt: Instant;
  /** How many ledger-wide closes came before it. */
  closes: number;
  /** Each plan that it has been on, from when. */
  plans: { plan: string; from: Instant }[];
  /** The latest instant in its own stream. A ledger-wide close may have brought it further. */
  clock: Instant;
  /** Commands other than usage may not be dated before this. */
  lastCommandAt: Instant;
  lastSeq: number;
  /** The place of its last entry, and the instant of the last that is not usage: what lies beyond needs no history. */
  frontier: Key;
  lastStepAt: Instant;
  edition: number;
  /** How many SIMs are attached now, and how many attachments there have been. */
  sims: number;
  attachments: number;
  holds: ({ reservation: string } & Hold)[];
  unfinished: ResumePoint | null;
}

export interface StoredAccount {
  head: Head;
  state: StoredState;
}

export class Account {
  readonly family: Family;
  readonly sims = new Sims();

  private constructor(
    readonly head: Head,
    readonly state: State,
  ) {
    this.family = familyNamed(head.family);
  }

  static open(event: AccountBody): Account {
    const { account, distributor, plan, msisdn } = event.command as Command<'open-account'>;
    const { family, currency, zone, closes } = event.opened as NonNullable<AccountBody['opened']>;
    const at = Date.parse(event.at);
    const head: Head = {
      account,
      distributor,
      family,
      currency,
      zone,
      msisdn: msisdn ?? null,
      openedAt: at,
      closes,
      plans: [{ plan, from: BEGINNING }],
      clock: at,
      lastCommandAt: at,
      lastSeq: 0,
      frontier: before(BEGINNING),
      lastStepAt: BEGINNING,
      edition: event.edition ?? 0,
      sims: 0,
      attachments: 0,
      holds: [],
      unfinished: null,
    };
    return new Account(head, new State({ plan, status: 'idle' }, zone));
  }

  static restore({ head, state }: StoredAccount): Account {
    return new Account({ ...head }, State.restore(state, head.zone));
  }

  /** Without its SIMs, of which a pool has thousands: they are stored one by one. */
  store(): StoredAccount {
    return { head: this.head, state: this.state.store() };
  }

  /** The unit of its balance and of its records' costs. */
  get unit(): Unit {
    return this.family.unit === 'units' ? 'units' : this.head.currency;
  }

  planAt(at: Instant): string {
    const { plans } = this.head;
    let index = plans.length - 1;
    while ((plans[index] as Head['plans'][number]).from > at) index--;
    return (plans[index] as Head['plans'][number]).plan;
  }

  fold(event: AccountBody, at: Instant = instantOf(event.at)): void {
    const { outcome, correction, facts } = event;
    if (event.fingerprint !== undefined) this.noteCommand(event, at);
    if (outcome) {
      this.state.apply(outcome);
      this.noteEntry({ at, tie: tieOf(event) });
    }
    // A correction's facts lie in the past. What they come to in the present is on the rework's last event.
    if (correction) this.state.addAmounts(correction.was, -1);
    if (correction?.now) this.state.addAmounts(correction.now, 1);
    for (const name in facts) this.state.setFact(name, facts[name]);
    this.noteProgress(event);
  }

  /** What an accepted command changes whatever its outcome. */
  noteCommand(event: AccountBody, at: Instant): void {
    const { head } = this;
    const command = event.command as Command;
    head.clock = Math.max(head.clock, at);
    if (event.seq !== undefined) [head.lastSeq, head.lastCommandAt] = [event.seq, at];
    for (const { sim, from } of event.detached ?? []) {
      this.sims.detach(sim, Date.parse(from), at);
      head.sims--;
    }
    switch (command.type) {
      case 'rate-usage':
        if (command.sim !== undefined) this.sims.noteUsage(command.sim, at);
        if (command.reservation !== undefined)
          head.holds = head.holds.filter((hold) => hold.reservation !== command.reservation);
        return;
      case 'reserve':
      case 'release':
        // A dated command may be a day ahead of the present, where holds that have ended by its instant are still live.
        head.holds = head.holds.filter(
          (hold) =>
            hold.reservation !== command.reservation && Date.parse(hold.expiresAt) > (event.undated ? at : at - DAY_MS),
        );
        if (event.hold) head.holds.push({ reservation: command.reservation, ...event.hold });
        return;
      case 'attach-sim':
        this.sims.attach(command.sim, at);
        [head.sims, head.attachments] = [head.sims + 1, head.attachments + 1];
        return;
      case 'change-plan':
      case 'convert-account':
        head.plans = [...head.plans, { plan: command.plan, from: at }];
    }
  }

  noteEntry(key: Key): void {
    const { head } = this;
    head.clock = Math.max(head.clock, key.at);
    if (compareKeys(key, head.frontier) > 0) head.frontier = { at: key.at, tie: key.tie };
    if (!isUsageTie(key.tie)) head.lastStepAt = Math.max(head.lastStepAt, key.at);
  }

  noteProgress({ type, edition, resume }: AccountBody): void {
    if (edition !== undefined) this.head.edition = edition;
    if (resume) this.head.unfinished = resume;
    else if (type === 'rework-finished') this.head.unfinished = null;
  }
}

/** A stream may be fenced before its account is opened. */
export function foldAccount(account: Account | undefined, event: AccountBody, at?: Instant): Account | undefined {
  if (event.opened) return Account.open(event);
  account?.fold(event, at);
  return account;
}
