/** One account, lived a day at a time from its opening. It only ever goes forward. */
import { type Command, addTo, firstOfMonth, monthOf } from './basics';

export abstract class Life {
  status = 'idle';
  suspended = false;
  uncovered = 0;
  /** By `kind month`. */
  readonly charges: Record<string, number> = {};
  private hasStaticIp = false;
  private staticIpPaidFor = '';

  constructor(
    public plan: string,
    public today: number,
    private readonly staticIpFee?: number,
  ) {}

  protected abstract startDay(): void;
  protected abstract permits(command: Command): boolean;
  protected abstract carryOut(command: Command): void;
  abstract use(usage: Command): void;
  /** The family's fields of the account, as the ledger must show them. */
  abstract figures(): object;

  liveUntil(day: number) {
    while (this.today < day) {
      this.today++;
      this.startDay();
      if (this.hasStaticIp && this.isFirstOfMonth()) this.chargeStaticIp();
    }
  }

  /** For a command other than usage. */
  allows(command: Command) {
    const { type } = command;
    if (type === 'suspend') return !this.suspended && this.is('active', 'grace', 'lapsed');
    if (type === 'resume') return this.suspended;
    if (type === 'detach-sim') return true;
    if (type === 'attach-sim' || type === 'deactivate') return !this.is('deactivated');
    if (type !== 'add-option' && type !== 'remove-option') return this.permits(command);
    return this.staticIpFee !== undefined && !this.is('deactivated') && this.hasStaticIp === (type === 'remove-option');
  }

  apply(command: Command) {
    const { type } = command;
    if (type === 'suspend' || type === 'resume') this.suspended = type === 'suspend';
    else if (type === 'add-option' || type === 'remove-option') this.hasStaticIp = type === 'add-option';
    else this.carryOut(command);
    if (type === 'add-option') this.chargeStaticIp();
    if (type === 'deactivate') this.end();
  }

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
    addTo(this.charges, `${kind} ${monthOf(day)}`, amount);
  }

  private chargeStaticIp() {
    if (this.staticIpPaidFor !== monthOf(this.today)) this.charge('option', this.staticIpFee!);
    this.staticIpPaidFor = monthOf(this.today);
  }
}
