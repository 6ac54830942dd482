/** One account, lived a day at a time from its opening. It only ever goes forward. */
import { type Command, addTo, codes, firstOfMonth, monthOf } from './basics';
import type { Use } from './tariffs';

export abstract class Life {
  status = 'idle';
  suspended = false;
  uncovered = 0;
  /** What a cap leaves is not modelled. The gateway checks that none is passed. */
  isCapped = false;
  /** The distributor who owes what is charged now. */
  owner = '';
  /** By `distributor kind month`. */
  readonly charges: Record<string, number> = {};
  private readonly sims = new Set<string>();
  private hasStaticIp = false;
  private staticIpPaidFor = '';

  constructor(
    public plan: string,
    public today: number,
    private readonly staticIpFee?: number,
  ) {}

  protected abstract startDay(): void;
  protected abstract objectionsOfFamily(command: Command): string[];
  protected abstract carryOut(command: Command, at: number): void;
  abstract use(use: Use): void;
  /** The family's fields of the account, as the ledger must show them. */
  abstract figures(): object;

  liveUntil(day: number) {
    while (this.today < day) {
      this.today++;
      this.startDay();
      this.noteFunds();
      if (this.hasStaticIp && this.isFirstOfMonth()) this.chargeStaticIp();
    }
  }

  /** The codes with which a command other than usage may be refused. None if it must be accepted. */
  objections(command: Command): string[] {
    const { type, sim } = command;
    const isOver = this.is('deactivated');
    if (type === 'suspend') return codes({ 'wrong-status': this.suspended || !this.is('active', 'grace', 'lapsed') });
    if (type === 'resume') return codes({ 'wrong-status': !this.suspended });
    if (type === 'deactivate') return codes({ 'wrong-status': isOver });
    if (type === 'attach-sim') return codes({ 'wrong-status': isOver, 'sim-in-use': this.sims.has(sim) });
    if (type === 'detach-sim') return codes({ 'unknown-sim': !this.sims.has(sim) });
    if (type === 'set-cap') return codes({ 'wrong-status': isOver, 'not-on-plan': this instanceof Prepaid });
    if (type === 'transfer-account') return codes({ 'wrong-status': command.distributor === this.owner });
    if (type === 'add-option' || type === 'remove-option') {
      const isWrong = isOver || this.hasStaticIp === (type === 'add-option');
      return codes({ 'not-on-plan': this.staticIpFee === undefined, 'wrong-status': isWrong });
    }
    const isForeignPin = type === 'top-up' && command.pinOwner !== this.owner;
    return [...this.objectionsOfFamily(command), ...codes({ 'invalid-pin': isForeignPin })];
  }

  apply(command: Command, at: number) {
    const { type } = command;
    if (type === 'suspend' || type === 'resume') this.suspended = type === 'suspend';
    else if (type === 'add-option' || type === 'remove-option') this.hasStaticIp = type === 'add-option';
    else if (type === 'attach-sim') this.sims.add(command.sim);
    else if (type === 'detach-sim') this.sims.delete(command.sim);
    else if (type === 'set-cap') this.isCapped = true;
    else if (type === 'transfer-account') this.owner = command.distributor;
    else this.carryOut(command, at);
    if (type === 'add-option') this.chargeStaticIp();
    if (type === 'restore-number') this.sims.clear();
    if (type === 'deactivate') this.end();
  }

  noteFunds() {}

  inService() {
    return !this.suspended && this.is('active');
  }

  protected end() {
    [this.status, this.suspended, this.hasStaticIp] = ['deactivated', false, false];
  }

  protected is(...statuses: string[]) {
    return statuses.includes(this.status);
  }

  protected isFirstOfMonth() {
    return this.today === firstOfMonth(this.today);
  }

  protected charge(kind: string, amount: number, day = this.today) {
    addTo(this.charges, `${this.owner} ${kind} ${monthOf(day)}`, amount);
  }

  private chargeStaticIp() {
    if (this.staticIpPaidFor !== monthOf(this.today)) this.charge('option', this.staticIpFee!);
    this.staticIpPaidFor = monthOf(this.today);
  }
}

/** An account that pays for usage from a balance. */
export abstract class Prepaid extends Life {
  /** The least that it has had since this was last set. */
  lowest = 0;

  abstract funds(): number;
  /** Returns how much of it could be paid. */
  protected abstract spend(amount: number, at: number): number;

  noteFunds() {
    this.lowest = Math.min(this.lowest, this.funds());
  }

  /** It is uncovered until it is collected. */
  use({ cost }: Use) {
    this.uncovered += cost;
  }

  /** Pays what it can of an amount that stands as uncovered, and returns how much that was. */
  collect(amount: number, at: number) {
    const paid = this.spend(amount, at);
    this.uncovered -= paid;
    return paid;
  }
}
