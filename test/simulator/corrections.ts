/** Makes up corrections. They need not mend anything: any standing command may be taken back, replaced or slipped in. */
import { withQuantity } from './calls';
import type { Account } from './model/account';
import { type Command, isUsage, quantityOf } from './model/basics';
import type { Model } from './model/model';
import type { Random } from './random';
import { DISTRIBUTORS, SIMS, type Workload, plansLike } from './workload';

const reason = 'keyed in wrongly';

export class Corrections {
  private readonly amendments = new Map<string, number>();

  constructor(
    private readonly random: Random,
    private readonly model: Model,
    private readonly workload: Workload,
  ) {}

  next(name: string): Command[] {
    const { random, workload } = this;
    const account = this.model.accounts.get(name);
    if (!account) return [];
    if (!account.isOpen) return [workload.make('open-account', this.otherOpening(account), workload.instant(70))];
    const roll = random.below(100);
    if (roll < 25) return this.reversal(account);
    if (roll < 45) return this.replacement(account);
    if (roll < 58) return [this.backdated(workload.command(name, account.opening.command.plan))];
    if (roll < 75) return this.lateSimMove(account);
    if (roll < 93) return this.ofRecord(account);
    const transfer = workload.make('transfer-account', { account: name, distributor: random.pick(DISTRIBUTORS) });
    return [random.chance(50) ? this.backdated(transfer) : transfer];
  }

  /** Another account wants the PIN or SIM that a correction frees, or claims again. */
  rivalOf({ account, command, replaces }: Command): Command[] {
    const target = this.model.accounts.get(account)?.receipts.get(command ?? replaces);
    if (target?.type !== 'top-up' && !/-sim$/.test(target?.type ?? '')) return [];
    return this.workload.rivalOf({ ...target!, type: target!.pin ? 'top-up' : 'attach-sim' });
  }

  /** Mostly a recent command that stands, and often one with a PIN or a SIM. */
  private target(account: Account): Command {
    const { random } = this;
    const commands = account.entries.map(({ command }) => command).filter((command) => !isUsage(command));
    const claims = commands.filter(({ type }) => /top-up|-sim|restore/.test(type));
    const choices = [commands, commands.slice(-3), commands.slice(-3), claims.slice(-3), claims.slice(-1)];
    if (random.chance(15)) return random.pick([...account.receipts.values()]);
    return random.pick(random.pick(choices)) ?? account.opening.command;
  }

  private reversal(account: Account) {
    const { random, workload } = this;
    const target = this.target(account);
    const id = random.chance(3) ? 'never-sent' : target.id;
    const reversal = workload.make('reverse-command', {
      account: account.name,
      command: id,
      reason,
      ...(random.chance(50) && { cascade: true }),
    });
    return [reversal, ...(random.chance(50) ? this.rivalOf(reversal) : [])];
  }

  private replacement(account: Account): Command[] {
    const { random, workload } = this;
    const target = random.chance(12) ? account.opening.command : this.target(account);
    if (isUsage(target) || /^(reverse-|reserve|release|close-)/.test(target.type)) return [];
    const other = () => workload.command(account.name, account.opening.command.plan);
    const {
      type,
      backdate: _,
      ...fields
    } = target.type === 'open-account'
      ? { ...target, ...this.otherOpening(account) }
      : random.chance(50)
        ? target
        : other();
    return [this.inPlaceOf(account, target, workload.make(type, fields))];
  }

  /** At the same instant, which it may leave out, or at another. */
  private inPlaceOf(account: Account, { id }: Command, command: Command): Command {
    const at = account.standing(id)?.at ?? this.workload.now;
    const near = Math.min(this.workload.now, at + this.random.below(6e8) - 3e8);
    const instant = this.random.pick([undefined, at, near, this.workload.instant(80)]);
    const dated = instant === undefined ? (command.sim && isUsage(command) ? at : undefined) : instant;
    return { ...command, at: (dated && new Date(dated).toISOString()) as string, replaces: id, reason };
  }

  private backdated(command: Command, at = this.workload.instant(100)): Command {
    return { ...command, at: new Date(at).toISOString(), backdate: true, reason };
  }

  /** Often from just before one of the SIM's records, which must then move with it. */
  private lateSimMove(account: Account) {
    const { random, workload } = this;
    const sim = random.pick(SIMS);
    const holder = workload.holderOf(sim);
    const records = holder?.entries.filter(({ command }) => isUsage(command) && command.sim === sim) ?? [];
    const at = random.pick(records.slice(-6))?.at ?? workload.instant(100);
    const move = (type: string, { name }: Account) => this.backdated(workload.make(type, { account: name, sim }), at);
    const detach = holder ? [move('detach-sim', holder)] : [];
    return [...detach, ...(random.chance(80) ? [move('attach-sim', account)] : [])];
  }

  private ofRecord(account: Account): Command[] {
    const { random, workload } = this;
    const record = random.pick([...account.receipts.values()].filter(({ type }) => type === 'rate-usage').slice(-12));
    if (!record) return [];
    const roll = random.below(100);
    if (roll < 15)
      return [
        workload.make('reverse-usage', { account: account.name, usage: record.id, reason, forget: true }),
        record,
      ];
    if (roll < 25)
      return [workload.make('reverse-usage', { account: account.name, usage: record.id, reason, forget: true })];
    if (roll < 40) return [this.inPlaceOf(account, record, workload.make('rate-usage', this.otherRecord(record)))];
    const amendments = Array.from({ length: random.pick([1, 1, 2]) }, () => this.amendment(record));
    return random.chance(50) ? amendments.reverse() : amendments;
  }

  private amendment(record: Command): Command {
    const amendment = (this.amendments.get(record.id) ?? 0) + 1;
    this.amendments.set(record.id, amendment);
    const isMoved = record.at === undefined || this.random.chance(25);
    const at = isMoved ? new Date(this.workload.instant(100)).toISOString() : record.at;
    return { ...this.otherRecord(record), at, amendment };
  }

  private otherRecord({ replaces: _, reason: __, amendment: ___, ...record }: Command): Command {
    return withQuantity(record, this.random.below(2 * quantityOf(record) + 2));
  }

  private otherOpening({ name, opening }: Account) {
    const { plan, msisdn } = opening.command;
    return {
      account: name,
      msisdn,
      plan: this.random.pick(plansLike(plan)),
      distributor: this.random.pick(DISTRIBUTORS),
    };
  }
}
