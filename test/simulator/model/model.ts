/**
 * The whole ledger as lists of accepted commands. Every question is answered by living the account again from its
 * opening. Nothing in this folder may import the product.
 */
import { ALLOWANCE_PLANS, Allowance } from './allowance';
import { type Command, DAY, TOKYO_OFFSET } from './basics';
import { Commitment } from './commitment';
import type { Life } from './life';
import { Pool } from './pool';
import { rate } from './tariffs';
import { VOUCHERS, Voucher } from './voucher';

const OFF_THE_TIMELINE = ['rate-usage', 'reverse-usage', 'close-period', 'reserve'];

const timeOf = (command: Command) => Date.parse(command.at);
const isUsage = (command: Command) => command.type === 'rate-usage';
const latest = (commands: Command[]) => commands.reduce((at, command) => Math.max(at, timeOf(command)), -Infinity);

/** The sort is stable, so other commands stay in order of arrival. */
const inTimelineOrder = (a: Command, b: Command) =>
  timeOf(a) - timeOf(b) ||
  Number(isUsage(a)) - Number(isUsage(b)) ||
  (isUsage(a) ? Buffer.compare(Buffer.from(a.id), Buffer.from(b.id)) : 0);

export class Model {
  readonly accepted = new Map<string, Command>();
  /** Each account's commands in order of arrival, from its opening on. */
  readonly accounts = new Map<string, Command[]>();
  readonly pins = new Map<string, { distributor: string; amount: number; isSpent: boolean }>();
  readonly spans: { sim: string; account: string; from: number; to: number }[] = [];

  /** Later versions of plans, each with a new price for a message, in order of `from`. */
  readonly versions: { plan: string; from: number; smsPrice: number }[] = [];

  /** The account that a command is for, if it names one, or a SIM that was attached to one. */
  accountOf(command: Command): string | undefined {
    const at = timeOf(command);
    return (
      command.account ?? this.spans.find(({ sim, from, to }) => sim === command.sim && from <= at && at < to)?.account
    );
  }

  /** Whether the ledger must now accept the command. Undefined where the model leaves that open. */
  allows(command: Command): boolean | undefined {
    const { type, distributor } = command;
    if (this.accepted.has(command.id)) return false;
    if (type === 'register-pins') return !command.pins.some((pin: string) => this.pins.has(pin));
    if (type === 'open-account') return !this.accounts.has(command.account);
    if (type === 'issue-invoice') return this.monthsInvoiced(distributor).includes(command.month) ? false : undefined;
    if (command.account === undefined && command.sim === undefined) return true;
    const account = this.accountOf(command);
    return account !== undefined && this.accounts.has(account) && this.allowsOn(account, command);
  }

  accept(command: Command) {
    const { type, distributor, sim } = command;
    const [account, at] = [this.accountOf(command)!, timeOf(command)];
    this.accepted.set(command.id, command);
    if (type === 'open-account') this.accounts.set(account, []);
    if (account !== undefined) this.accounts.get(account)!.push(command);
    else if (type === 'close-period') for (const commands of this.accounts.values()) commands.push(command);
    for (const pin of command.pins ?? [])
      this.pins.set(pin, { distributor, amount: Number(command.amount), isSpent: false });
    if (type === 'top-up') this.pins.get(command.pin)!.isSpent = true;
    if (type === 'attach-sim') this.spans.push({ sim, account, from: at, to: Infinity });
    for (const span of this.spansEndedBy(command)) span.to = at;
  }

  /** The account as it stood at an instant: with that instant's usage, or else as a new command would find it. */
  lifeAt(account: string, at: number, withUsage = true): Life {
    const [opening, ...commands] = this.accounts.get(account)!;
    const { plan } = opening;
    const dayOf = (instant: number) => Math.floor((instant + (plan === 'data-pack' ? TOKYO_OFFSET : 0)) / DAY);
    const reversed = new Set(commands.map(({ usage }) => usage));
    const timeline = commands
      .filter((command) => (isUsage(command) ? !reversed.has(command.id) : !OFF_THE_TIMELINE.includes(command.type)))
      .filter((command) => timeOf(command) < at || (timeOf(command) === at && (withUsage || !isUsage(command))))
      .sort(inTimelineOrder);
    const Family =
      plan in VOUCHERS ? Voucher : plan in ALLOWANCE_PLANS ? Allowance : plan === 'data-pack' ? Pool : Commitment;
    const life = new Family(plan, dayOf(timeline[0] ? timeOf(timeline[0]) : at));
    for (const command of timeline) {
      life.liveUntil(dayOf(timeOf(command)));
      if (isUsage(command)) life.use(this.withPrices(command));
      else life.apply(this.withPin(command));
    }
    life.liveUntil(dayOf(at));
    return life;
  }

  /** The latest instant that commands and closes have shown the account. */
  clockOf(account: string) {
    return latest(this.accounts.get(account)!);
  }

  monthsInvoiced(distributor: string): string[] {
    const issues = [...this.accepted.values()].filter(({ type }) => type === 'issue-invoice');
    return issues.filter((issue) => issue.distributor === distributor).map(({ month }) => month);
  }

  private allowsOn(account: string, command: Command) {
    const { type, sim } = command;
    const [commands, at] = [this.accounts.get(account)!, timeOf(command)];
    // Plans that an account can move between have rates for the same things.
    const hasRate = () => rate(commands[0].plan, command) !== undefined;
    if (type === 'rate-usage') return hasRate();
    if (type === 'reserve') return hasRate() && this.lifeAt(account, at).inService() ? undefined : false;
    if (at < latest(commands.filter((earlier) => !OFF_THE_TIMELINE.includes(earlier.type)))) return false;
    if (type === 'close-period') return true;
    if (type === 'reverse-usage') {
      const isThere = commands.some((earlier) => isUsage(earlier) && earlier.id === command.usage);
      return isThere && !commands.some(({ usage }) => usage === command.usage);
    }

    const pin = this.pins.get(command.pin);
    if (type === 'top-up' && (!pin || pin.isSpent || pin.distributor !== commands[0].distributor)) return false;
    if (type === 'attach-sim' && this.spans.some((span) => span.sim === sim && span.to > Math.max(at, span.from)))
      return false;
    const ended = this.spansEndedBy(command).map((span) => span.sim);
    if (type === 'detach-sim' && ended.length === 0) return false;
    if (at <= latest(commands.filter((earlier) => isUsage(earlier) && ended.includes(earlier.sim)))) return false;
    return this.lifeAt(account, at, false).allows(this.withPin(command));
  }

  private spansEndedBy({ type, account, sim }: Command) {
    const open = this.spans.filter((span) => span.account === account && span.to === Infinity);
    return open.filter((span) => type === 'restore-number' || (type === 'detach-sim' && span.sim === sim));
  }

  private withPrices(usage: Command): Command {
    const inForce = this.versions.filter(({ from }) => usage.service === 'sms' && from <= timeOf(usage));
    return { ...usage, smsPrices: Object.fromEntries(inForce.map(({ plan, smsPrice }) => [plan, smsPrice])) };
  }

  private withPin(command: Command): Command {
    return { ...command, pinAmount: this.pins.get(command.pin)?.amount };
  }
}
