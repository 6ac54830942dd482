/** An account's life lived again on another plan, in memory and in order, keeping nothing but the state. */
import type { Account } from '../../../../domain/account/account';
import type { Instant } from '../../../../domain/calendar';
import type { Command } from '../../../../domain/commands/schemas';
import { familyNamed } from '../../../../domain/families';
import type { Catalog } from '../../../../domain/plans/catalog';
import type { Plan } from '../../../../domain/plans/schema';
import { rateUsage } from '../../../../domain/rating';
import { Refusal } from '../../../../domain/refusal';
import { carryOut, judgeCommand } from '../../../../domain/timeline/common';
import { type Entry, ruleTie } from '../../../../domain/timeline/entry';
import type { EarlierUsage, Family } from '../../../../domain/timeline/family';
import type { Outcome } from '../../../../domain/timeline/outcome';
import { State } from '../../../../domain/timeline/state';
import { nextDue } from '../../../../domain/timeline/timeline';

export class Trial {
  readonly family: Family;
  /** With the same family and currency, the account's own commands make sense on the other plan. */
  readonly keepsCommands: boolean;
  /** What the plan would have refused: how many of each, and why the first was. */
  readonly refused = { records: 0, commands: 0, reasons: new Map<'records' | 'commands', string>() };
  private readonly state: State;
  private earlier: EarlierUsage[] = [];

  constructor(
    private readonly account: Account,
    private readonly catalog: Catalog,
    private readonly terms: Plan,
    private readonly note: (entry: Entry) => void,
  ) {
    const { head } = account;
    this.family = familyNamed(terms.family);
    this.keepsCommands = terms.family === head.family && terms.currency === head.currency;
    this.state = new State({ plan: terms.plan, status: 'idle' }, terms.timeZone);
  }

  /** Takes the account's entries in order. */
  add({ at, tie, command: given, resolved, outcome }: Entry): void {
    const { family, state, catalog } = this;
    const command = given && this.counterpartOf(given, outcome as Outcome);
    if (!command) return;
    this.advance(at);
    const entry: Entry = { at, tie, command, resolved };
    const isUsage = command.type === 'rate-usage';
    const verdict = isUsage
      ? rateUsage(catalog.inForce(this.terms.plan, at).terms, command, resolved?.destinations)
      : judgeCommand(family, state, entry, catalog);
    if (verdict instanceof Refusal) return this.refuse(isUsage ? 'records' : 'commands', command, verdict);
    const decided = this.decide(entry);
    if (!isUsage || !family.recalls) return;
    const since = family.recalls.since(at, state.zone);
    if ((this.earlier[0]?.at ?? since) < since) this.earlier = this.earlier.filter((usage) => usage.at >= since);
    this.earlier.push({ at, command, outcome: decided });
  }

  advance(until: Instant): void {
    for (let due = nextDue(this.family, this.state); due.at <= until; due = nextDue(this.family, this.state))
      this.decide({ at: due.at, tie: ruleTie(due.rule), rule: due.rule });
  }

  private decide(entry: Entry): Outcome {
    const outcome = carryOut(this.family, this.state, entry, this.catalog, () => this.earlier);
    // A balance that was only supposed is not forfeited.
    const charges = outcome.charges?.filter(({ kind }) => this.keepsCommands || kind !== 'forfeit');
    this.note({ ...entry, outcome: { ...outcome, charges } });
    return outcome;
  }

  private counterpartOf(command: Command, { facts }: Outcome): Command | undefined {
    const { family, state } = this;
    if (command.type === 'rate-usage') return command;
    const { repricing } = family;
    if (this.keepsCommands) {
      if (!family.commands.includes(command.type)) return undefined;
      return 'plan' in command ? repricing.insteadOfMove?.(command) : command;
    }
    if (!repricing.activation) return undefined;
    if (command.type === 'deactivate') return command;
    if (state.facts.status !== 'idle' || facts?.status?.[1] !== 'active') return undefined;
    return { id: command.id, account: this.account.head.account, type: 'activate', ...repricing.activation };
  }

  private refuse(what: 'records' | 'commands', { id }: Command, { message }: Refusal): void {
    if (this.refused[what]++ === 0) this.refused.reasons.set(what, `"${id}": ${message}`);
  }
}
