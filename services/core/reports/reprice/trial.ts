/** An account's life lived again on another plan, in memory and in order, keeping nothing but the state. */
import type { Account } from '../../../../domain/account/account';
import { type Command, isUsage } from '../../../../domain/commands/schemas';
import { familyNamed } from '../../../../domain/families';
import type { Catalog } from '../../../../domain/plans/catalog';
import type { Plan } from '../../../../domain/plans/schema';
import { rateUsage } from '../../../../domain/rating';
import { Refusal } from '../../../../domain/refusal';
import { carryOut, judgeCommand } from '../../../../domain/timeline/common';
import { type Entry, type Key, ruleTie } from '../../../../domain/timeline/entry';
import type { EarlierUsage, Family } from '../../../../domain/timeline/family';
import type { Outcome } from '../../../../domain/timeline/outcome';
import { State } from '../../../../domain/timeline/state';
import { isDueBefore, nextDue } from '../../../../domain/timeline/timeline';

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
    const command = given && this.counterpartOf(given, outcome?.facts);
    if (!command) return;
    this.advance({ at, tie });
    // The later grants of a reservation were of funds that only the account's own commands bring.
    const entry: Entry = {
      at,
      tie,
      command,
      resolved: this.keepsCommands ? resolved : { ...resolved, grants: undefined },
    };
    const verdict = isUsage(command)
      ? rateUsage(catalog.inForce(this.terms.plan, at).terms, command, resolved?.destinations)
      : judgeCommand(family, state, entry, catalog);
    if (verdict instanceof Refusal) return this.refuse(isUsage(command) ? 'records' : 'commands', command, verdict);
    const decided = this.decide(entry);
    if (!isUsage(command) || !family.recalls) return;
    const since = family.recalls.since(at, state.zone);
    if ((this.earlier[0]?.at ?? since) < since) this.earlier = this.earlier.filter((usage) => usage.at >= since);
    this.earlier.push({ at, command, outcome: decided });
  }

  advance(until: Key): void {
    for (let due = nextDue(this.family, this.state); isDueBefore(due, until); due = nextDue(this.family, this.state))
      this.decide({ at: due.at, tie: ruleTie(due.rule), rule: due.rule });
  }

  private decide(entry: Entry): Outcome {
    const outcome = carryOut(this.family, this.state, entry, this.catalog, () => this.earlier);
    // A balance that was only supposed is not forfeited.
    const charges = outcome.charges?.filter(({ kind }) => this.keepsCommands || kind !== 'forfeit');
    this.note({ ...entry, outcome: { ...outcome, charges } });
    return outcome;
  }

  private counterpartOf(command: Command, facts: Outcome['facts']): Command | undefined {
    const { family, state } = this;
    if (isUsage(command)) return command;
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
