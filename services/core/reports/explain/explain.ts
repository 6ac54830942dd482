/** Explains a usage record, a write-off or any other entry of an account, with each later correction. It writes nothing. */
import type { Account } from '../../../../domain/account/account';
import { describeCommand, describeUsage, eventTitle } from '../../../../domain/account/narration';
import type { Instant } from '../../../../domain/calendar';
import { type AccountEvent, effectOf } from '../../../../domain/events/account';
import { spaced } from '../../../../domain/sentences';
import type { Key } from '../../../../domain/timeline/entry';
import type { WriteOffCause } from '../../../../domain/timeline/outcome';
import type { ReadAccess, Tables } from '../../../../infra/read-db/read-db';
import { SNAPSHOTS, accountOfSnapshot } from '../../../../projections/snapshots';
import type { WRITE_OFFS } from '../../../../projections/write-offs';
import type { Ledger } from '../../ledger/ledger';
import { cutOf } from './cut';
import { decisionOf } from './decisions';
import { Entries, keyOf } from './entries';
import type { Explanation } from './explanation';
import { explainRating } from './record';
import { planOf } from './sentences';
import type { Setting } from './setting';

export type { Decision, Explanation } from './explanation';

/** A command's id, or the revision of any event of the account's stream. */
export type EntryName = { id: string } | { revision: number };

/** Undefined if there is no such account or entry. A reversal or a correction stands for the entry that it changed. */
export async function explainEntry(ledger: Ledger, account: string, name: EntryName): Promise<Explanation | undefined> {
  return (await Explainer.of(ledger, account))?.entry(name);
}

export interface WriteOffName {
  from?: Instant;
  through?: Instant;
  cause?: WriteOffCause;
}

/** Oldest first, with those that corrections have brought to nothing. Undefined if there is no such account. */
export async function explainWriteOffs(
  ledger: Ledger,
  account: string,
  name: WriteOffName = {},
): Promise<Explanation[] | undefined> {
  return (await Explainer.of(ledger, account))?.writeOffs(name);
}

/** Explains many entries of one account, and reads what they share once. */
export class Explainer {
  private constructor(
    private readonly db: ReadAccess,
    private readonly account: Account,
    private readonly entries: Entries,
    private readonly setting: Setting,
  ) {}

  static async of(ledger: Ledger, name: string): Promise<Explainer | undefined> {
    const db = await ledger.current();
    const [row] = await db.lookup(SNAPSHOTS, SNAPSHOTS.key, [[name]]);
    if (!row) return undefined;
    const account = accountOfSnapshot(row.snapshot);
    const entries = new Entries(ledger.log, db, name);
    const { family, unit, head } = account;
    const steps = family.explain.readsSteps ? (await entries.allSteps()).flatMap(({ outcome }) => outcome ?? []) : [];
    const { catalog } = await ledger.facts();
    return new Explainer(db, account, entries, { family, currency: head.currency, unit, catalog, steps });
  }

  async entry(name: EntryName): Promise<Explanation | undefined> {
    const event = await ('id' in name ? this.entries.eventOfCommand(name.id) : this.entries.eventAt(name.revision));
    const key = event && keyOf(event);
    const life = key ? await this.entries.lifeOf(key) : [];
    // An event that is no entry, or that is newer than the indexes, speaks for itself.
    return event && this.explain(life.length > 0 ? life : [event], key);
  }

  async writeOffs({ from, through, cause }: WriteOffName): Promise<Explanation[]> {
    let query = this.db.query
      .withTables<Tables<typeof WRITE_OFFS>>()
      .selectFrom('write_offs')
      .select(['at', 'tie'])
      .distinct()
      .where('account', '=', this.account.head.account);
    if (from !== undefined) query = query.where('at', '>=', from);
    if (through !== undefined) query = query.where('at', '<=', through);
    if (cause !== undefined) query = query.where('cause', '=', cause);
    const explanations: Explanation[] = [];
    for (const key of await query.orderBy('at').orderBy('tie').execute())
      explanations.push(await this.explain(await this.entries.lifeOf(key), key));
    return explanations;
  }

  private async explain(life: AccountEvent[], key: Key | undefined): Promise<Explanation> {
    const { setting } = this;
    const first = life[0] as AccountEvent;
    const { command = null, rule, at } = effectOf(first)?.entry ?? first;
    const decisions = life.map((event) => decisionOf(event, setting));
    const { outcome = null, sentences = [] } = decisions.at(-1) ?? {};
    const usage = key && command && 'service' in command ? command : undefined;
    const id = command?.id ?? rule ?? first.type;
    const cut = key && outcome ? await cutOf(this.entries, key, id, setting) : undefined;
    const draws = outcome ? setting.family.explain.draws({ ...setting, outcome }) : [];
    const without = key ? 'It has been withdrawn, and counts for nothing.' : 'It moves no money and no units.';
    return {
      account: this.account.head.account,
      kind: usage ? 'record' : command ? 'command' : 'rule',
      id,
      at,
      title: usage ? describeUsage(usage) : command ? describeCommand(command) : spaced(id),
      heading: eventTitle(first),
      unit: setting.unit,
      currency: setting.currency,
      command,
      sentBy: first.by,
      recordedAt: first.recordedAt,
      withdrawn: key !== undefined && !outcome,
      plan: outcome && planOf(outcome, setting),
      rating: usage && outcome ? explainRating(usage, outcome, setting) : null,
      drawn: draws.map(({ sentence: _sentence, ...draw }) => draw),
      outcome,
      cut: cut?.cut ?? null,
      sentences: outcome ? [...sentences, ...(cut?.sentences ?? [])] : [without],
      decisions,
    };
  }
}
