/**
 * The whole ledger as lists of standing commands. Every question is answered by living the account again from its
 * opening. Nothing in this folder may import the product.
 */
import { Account, type Verdict, verdict } from './account';
import { type Command, codes, isUsage, timeOf } from './basics';
import { isSameKind, judgeCommand, judgeReversal, lastCommandAt } from './changes';
import { judgeRelease, judgeReservation } from './holds';
import { type Entry, type Span, type Surroundings, reportsOf } from './replay';
import { judgeUsage, judgeUsageReversal } from './usage';

export class Model implements Surroundings {
  /** Every command that was ever accepted, in order. */
  readonly accepted: Command[] = [];
  readonly accounts = new Map<string, Account>();
  readonly pins = new Map<string, { distributor: string; amount: number }>();
  /** Later versions of plans, each with a new price for a message, in order of `from`. */
  readonly versions: { plan: string; from: number; smsPrice: number }[] = [];
  /** Usage in suspense, which must go through by itself once it has an account. */
  readonly waiting = new Set<Command>();
  /** Usage that a correction has taken off an account, with its instant. */
  readonly moved = new Map<Command, number>();
  /** The ids of commands that are for no account. */
  private readonly receipts = new Map<string, Command>();

  constructor(readonly now: () => number) {}

  /** The account that a command names, or that had its SIM at its instant. */
  accountOf(command: Command): Account | undefined {
    if (command.account !== undefined) return this.accounts.get(command.account);
    if (command.sim === undefined) return undefined;
    const accounts = [...this.accounts.values()];
    // A session is never split between accounts.
    const hasBegun = (account: Account) =>
      reportsOf(account.entries, command).some(({ at }) => account.has(command.sim, at));
    const begun = isUsage(command) ? accounts.find(hasBegun) : undefined;
    return begun ?? accounts.find((account) => account.has(command.sim, timeOf(command)));
  }

  /** How the ledger may answer the command now. Nothing changes until the verdict's `accept` is called. */
  judge(command: Command): Verdict {
    const isForAccount = command.account !== undefined || command.sim !== undefined;
    const isBySim = command.account === undefined && isForAccount;
    const receiptsOf = () => (isForAccount ? this.accountOf(command)?.receipts : this.receipts);
    const earlier = isUsage(command) || isBySim ? this.highestAmendment(command.id) : receiptsOf()?.get(command.id);
    const rise = (command.amendment ?? 0) - (earlier?.amendment ?? 0);
    if (earlier && rise <= 0)
      return {
        answers: [JSON.stringify(earlier) === JSON.stringify(command) || rise < 0 ? 'duplicate' : 'id-conflict'],
      };

    const found = isForAccount ? this.judgeOnAccount(command) : this.judgeOnLedger(command);
    const accept: Verdict['accept'] = (given) => {
      found.accept!(given);
      this.accepted.push(command);
      this.waiting.delete(command);
      receiptsOf()!.set(command.id, command);
      const account = this.accountOf(command);
      if (account && given) account.lastRequestAt = Math.max(account.lastRequestAt, timeOf(command));
      if (account && command.at !== undefined) account.clock = Math.max(account.clock, timeOf(command));
    };
    return { ...found, accept };
  }

  /** The account as it stood at the end of an instant. */
  lifeAt(account: string, at: number) {
    return this.accounts.get(account)!.replay(at).until(at).life;
  }

  monthsInvoiced(distributor: string): string[] {
    const issues = [...this.receipts.values()].filter(({ type }) => type === 'issue-invoice');
    return issues.filter((issue) => issue.distributor === distributor).map(({ month }) => month);
  }

  /** The standing top-ups that have spent a PIN. */
  topUpsWith(pin: string) {
    return [...this.accounts.values()].flatMap(({ entries }) => entries.filter(({ command }) => command.pin === pin));
  }

  /** Whether another account has the SIM for any of that time. */
  isElsewhere(account: Account, { sim, from, to }: Span) {
    const overlaps = (other: Span) => other.sim === sim && Math.max(from, other.from) < Math.min(to, other.to);
    return [...this.accounts.values()].some((other) => other !== account && other.spans.some(overlaps));
  }

  /** Takes a record that is no longer the account's into suspense. */
  free(account: Account, { command: usage, at }: Entry) {
    account.receipts.delete(usage.id);
    account.forgotten.add(usage.id);
    this.waiting.add(usage);
    this.moved.set(usage, at);
  }

  withPrices(usage: Command, at: number): Command {
    const inForce = this.versions.filter(({ from }) => usage.service === 'sms' && from <= at);
    if (inForce.length === 0) return usage;
    return { ...usage, smsPrices: Object.fromEntries(inForce.map(({ plan, smsPrice }) => [plan, smsPrice])) };
  }

  withPin(command: Command): Command {
    const pin = this.pins.get(command.pin);
    return pin ? { ...command, pinAmount: pin.amount, pinOwner: pin.distributor } : command;
  }

  /** A record by SIM is one record, whichever accounts its amendments are dated on. */
  highestAmendment(id: string): Command | undefined {
    const known = [...this.accounts.values()].flatMap(({ receipts }) => receipts.get(id) ?? []);
    return known.sort((a, b) => (b.amendment ?? 0) - (a.amendment ?? 0))[0];
  }

  private judgeOnLedger(command: Command): Verdict {
    const { type, distributor, pins = [] } = command;
    if (type === 'issue-invoice') {
      if (this.monthsInvoiced(distributor).includes(command.month)) return { answers: ['already-issued'] };
      return { answers: ['accepted', 'nothing-to-invoice', 'month-running', 'no-exchange-rate'], accept: () => {} };
    }
    return verdict(codes({ 'pin-exists': pins.some((pin: string) => this.pins.has(pin)) }), () => {
      for (const pin of pins) this.pins.set(pin, { distributor, amount: Number(command.amount) });
      if (type !== 'close-period') return;
      for (const account of this.accounts.values())
        if (account.isOpen) account.clock = Math.max(account.clock, timeOf(command));
    });
  }

  private judgeOnAccount(command: Command): Verdict {
    const { type } = command;
    const account = this.accountOf(command);
    if (type === 'open-account' && command.replaces === undefined) return this.judgeOpening(command, account);
    if (!account?.isOpen) return { answers: [command.account === undefined ? 'unknown-sim' : 'unknown-account'] };
    if (isUsage(command)) return judgeUsage(this, account, command);
    if (type === 'reverse-usage') return judgeUsageReversal(account, command);
    if (type === 'reverse-command') return judgeReversal(this, account, command);
    if (type === 'reserve') return judgeReservation(account, command, this.now());
    if (type === 'release') return judgeRelease(account, command);
    if (type === 'close-period')
      return verdict(codes({ backdated: timeOf(command) < lastCommandAt(account) }), () => {});
    return judgeCommand(this, account, command);
  }

  private judgeOpening(command: Command, old: Account | undefined): Verdict {
    const objections = codes({
      'account-exists': old?.isOpen,
      'not-on-plan': old && !isSameKind(command.plan, old.opening.command.plan),
    });
    return verdict(objections, () => {
      const opening = { command, at: timeOf(command), order: 0 };
      if (old) [old.opening, old.isOpen] = [opening, true];
      else this.accounts.set(command.account, new Account(command.account, opening, this));
    });
  }
}
