import type { Instant } from '../calendar';
import { type AccountBody, effectOf, tieOf } from '../events/account';
import { type Key, compareKeys } from '../timeline/entry';
import type { Outcome } from '../timeline/outcome';
import { Account } from './account';
import { openingFacts } from './head';
import { ownerAt } from './ownership';

/**
 * Folds an account's events, in the order in which they were recorded, into the account as it stood at an earlier
 * instant. Amounts add up in any order; only the few entries that change facts are kept, to be put in order at the end.
 */
export class AccountAsOf {
  private account: Account | undefined;
  private readonly factChanges = new Map<string, Key & { facts: NonNullable<Outcome['facts']> }>();

  constructor(private readonly asOf: Instant) {}

  add(event: AccountBody): void {
    const at = Date.parse(event.at);
    if (event.opened) this.account = Account.open(event);
    const { account } = this;
    if (!account) return;
    if (event.fingerprint !== undefined && !event.opened) {
      // A correction rewrites the outline whenever it is made, so that is followed to the end and cut back in `result`.
      account.noteOutline(event, at);
      if (at <= this.asOf) account.noteActivity(event, at);
    }

    const effect = effectOf(event);
    if (!effect) return;
    const key = { at: Date.parse(effect.entry.at), tie: tieOf(effect.entry) };
    if (key.at > this.asOf) return;
    account.noteEntry(key);
    if (effect.was) account.state.addAmounts(effect.was, -1);
    if (effect.now) account.state.addAmounts(effect.now, 1);
    if (effect.now?.facts) this.factChanges.set(`${key.at} ${key.tie}`, { ...key, facts: effect.now.facts });
    else if (effect.was) this.factChanges.delete(`${key.at} ${key.tie}`);
  }

  /** Undefined if the account had not been opened by then. */
  result(): Account | undefined {
    const { account } = this;
    if (!account || account.head.isVoid || account.head.openedAt > this.asOf) return undefined;
    const { head, sims, state } = account;
    head.plans = head.plans.filter(({ from }) => from <= this.asOf);
    head.distributor = ownerAt(head, this.asOf);
    if (this.asOf < Infinity) head.sims = sims.countAttachedAt(this.asOf);
    state.replaceFacts(openingFacts(head));
    for (const { facts } of [...this.factChanges.values()].sort(compareKeys)) {
      for (const [name, [, value]] of Object.entries(facts)) state.setFact(name, value);
    }
    return account;
  }
}
