/** An account as its events leave it. Folding them needs no catalog and no clock. */
import { type Instant, instantOf } from '../calendar';
import { type Command, isUsage } from '../commands/schemas';
import { type AccountBody, tieOf } from '../events/account';
import { familyNamed } from '../families';
import type { Unit } from '../money';
import { BEGINNING, type Key, before, compareKeys, isUsageTie } from '../timeline/entry';
import type { Family } from '../timeline/family';
import type { Outcome } from '../timeline/outcome';
import { State, type StoredState } from '../timeline/state';
import { type Head, openingFacts } from './head';
import { foldHolds } from './holds';
import { applyRestated, noteMove } from './outline';
import { Sims } from './sims';
import { runAfter } from './steady-run';

export type { Head };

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
    const { id, account, distributor, plan, msisdn } = event.command as Command<'open-account'>;
    const { family, currency, zone, closes } = event.opened as NonNullable<AccountBody['opened']>;
    const at = Date.parse(event.at);
    const head: Head = {
      account,
      distributor,
      openedFor: distributor,
      family,
      currency,
      zone,
      msisdn: msisdn ?? null,
      openedAt: at,
      openings: [id],
      isVoid: false,
      wasRestated: false,
      closes,
      plans: [{ plan, from: BEGINNING }],
      owners: [{ distributor, from: BEGINNING }],
      clock: at,
      lastCommandAt: at,
      lastSeq: 0,
      frontier: before(BEGINNING),
      lastStepAt: BEGINNING,
      steady: { since: BEGINNING, paid: '' },
      edition: event.edition ?? 0,
      sims: 0,
      attachments: 0,
      holds: [],
      unfinished: null,
      withdrawing: [],
    };
    return new Account(head, new State(openingFacts(head), zone));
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
      this.noteSteadiness(at, event, outcome);
      this.noteEntry({ at, tie: tieOf(event) });
    }
    if (correction) this.noteSteadiness(instantOf(correction.of.at), event, undefined);
    // A correction's facts lie in the past. What they come to in the present is on the rework's last event.
    if (correction) this.state.addAmounts(correction.was, -1);
    if (correction?.now) this.state.addAmounts(correction.now, 1);
    for (const name in facts) this.state.setFact(name, facts[name]);
    if (event.withdraws || this.head.withdrawing.length > 0) this.noteWithdrawals(event);
    this.noteProgress(event);
  }

  /** What an accepted command changes whatever its outcome. */
  noteCommand(event: AccountBody, at: Instant): void {
    this.noteOutline(event, at);
    this.noteActivity(event, at);
  }

  /** Its effect on the account's opening, plans, owners and SIMs. */
  noteOutline(event: AccountBody, at: Instant): void {
    const { head, sims } = this;
    const { seq, restated, detached } = event;
    const command = event.command as Command;
    if (seq !== undefined) head.lastSeq = seq;
    if (restated) {
      if (command.type === 'open-account') head.openings = [...head.openings, command.id];
      applyRestated(this, restated);
    } else if (seq !== undefined) {
      head.lastCommandAt = at;
      for (const { sim, from } of detached ?? []) sims.detach(sim, Date.parse(from), at);
      head.sims -= detached?.length ?? 0;
      if (command.type === 'attach-sim') {
        sims.attach(command.sim, at);
        [head.sims, head.attachments] = [head.sims + 1, head.attachments + 1];
      }
      noteMove(head, command, at);
    }
  }

  /** Its effect on the clock and the holds. */
  noteActivity(event: AccountBody, at: Instant): void {
    const { head } = this;
    const command = event.command as Command;
    head.clock = Math.max(head.clock, at);
    if (head.isVoid) head.holds = [];
    else if (event.hold || head.holds.length > 0) head.holds = foldHolds(head.holds, event, at);
    if (command.type === 'set-cap' && command.sim !== undefined) head.cappedSims = true;
    if (isUsage(command) && command.sim !== undefined) this.sims.noteUsage(command.sim, at);
  }

  /** Call it before `noteEntry`. Without `outcome`, the entry is corrected or withdrawn. */
  noteSteadiness(at: Instant, entry: Pick<AccountBody, 'resolved'>, outcome: Outcome | undefined): void {
    const { head, family } = this;
    if (family.paysSteadily) head.steady = runAfter(head.steady, head.frontier.at, at, entry, outcome);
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

  private noteWithdrawals({ withdraws = [], correction }: AccountBody): void {
    const done = correction && !correction.now && { at: instantOf(correction.of.at), tie: tieOf(correction.of) };
    this.head.withdrawing = [...this.head.withdrawing, ...withdraws].filter(
      (key) => !done || compareKeys(key, done) !== 0,
    );
  }
}

/** A stream may be fenced before its account is opened. */
export function foldAccount(account: Account | undefined, event: AccountBody, at?: Instant): Account | undefined {
  if (event.opened) return Account.open(event);
  account?.fold(event, at);
  return account;
}
