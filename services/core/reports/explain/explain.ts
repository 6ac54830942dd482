/** Explains a usage record, a write-off or any other entry of an account, with each later correction. It writes nothing. */
import { describeCommand, describeSubject, eventTitle } from '../../../../domain/account/narration';
import type { Instant } from '../../../../domain/calendar';
import { type AccountEvent, effectOf, isDisplacement } from '../../../../domain/events/account';
import { spaced } from '../../../../domain/sentences';
import type { Key } from '../../../../domain/timeline/entry';
import type { Outcome, WriteOffCause } from '../../../../domain/timeline/outcome';
import { isWriteOff } from '../../../../domain/timeline/state';
import type { ReadAccess, Tables } from '../../../../infra/read-db/read-db';
import type { WRITE_OFFS } from '../../../../projections/write-offs';
import type { Ledger } from '../../ledger/ledger';
import { type When, factsKnownAt } from '../history';
import { accountKnownAt, keyOf } from '../statement-source';
import { collectionSentences } from './collections';
import { cutOf } from './cut';
import { decisionOf } from './decisions';
import { effectsOf } from './effects';
import { Entries } from './entries';
import type { Decision, Explanation } from './explanation';
import { explainRating } from './record';
import { planOf } from './sentences';
import type { AccountContext } from './context';

export type { Decision, Explanation } from './explanation';

export interface Viewpoint extends Pick<When, 'knownAt'> {
  /** Who is asking. If the account has had another distributor too, a command's effects on other entries are left out. */
  distributor?: string;
}

/** A command's id, or the revision of any event of the account's stream. */
export type EntryName = ({ id: string } | { revision: number }) & Viewpoint;

/** Undefined if there is no such account or entry. A reversal or a correction stands for the entry that it changed. */
export async function explainEntry(ledger: Ledger, account: string, name: EntryName): Promise<Explanation | undefined> {
  return (await Explainer.of(ledger, account, name))?.entry(name);
}

export interface WriteOffName extends Viewpoint {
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
  return (await Explainer.of(ledger, account, name))?.writeOffs(name);
}

/** Explains many entries of one account, and reads what they share once. */
export class Explainer {
  private constructor(
    private readonly db: ReadAccess,
    private readonly entries: Entries,
    private readonly context: AccountContext,
    private readonly tellsEffects: boolean,
  ) {}

  static async of(
    ledger: Ledger,
    name: string,
    { knownAt, distributor }: Viewpoint = {},
  ): Promise<Explainer | undefined> {
    const known = await accountKnownAt(ledger, name, knownAt);
    if (!known) return undefined;
    const db = await ledger.current();
    const entries = new Entries(known.events, db);
    const { family, unit, head } = known.account;
    const steps = family.explain.readsSteps ? await outcomesOfSteps(entries) : [];
    const { catalog } = await factsKnownAt(ledger, knownAt);
    const owners = [head.openedFor, ...head.owners.map((owner) => owner.distributor)];
    const tellsEffects = owners.every((owner) => owner === (distributor ?? owner));
    return new Explainer(db, entries, { head, family, currency: head.currency, unit, catalog, steps }, tellsEffects);
  }

  async entry(name: EntryName): Promise<Explanation | undefined> {
    const event = await ('id' in name ? this.entries.eventOfCommand(name.id) : this.entries.events.at(name.revision));
    if (!event) return undefined;
    const key = keyOf(event);
    // An event that is no entry speaks for itself.
    const [first = event, ...rest] = key ? await this.entries.lifeOf(key, event.revision) : [];
    return this.explain([first, ...rest], key);
  }

  async writeOffs({ from, through, cause }: WriteOffName): Promise<Explanation[]> {
    let query = this.db.query
      .withTables<Tables<typeof WRITE_OFFS>>()
      .selectFrom('write_offs')
      .select(['at', 'tie'])
      .distinct()
      .where('account', '=', this.context.head.account);
    if (from !== undefined) query = query.where('at', '>=', from);
    if (through !== undefined) query = query.where('at', '<=', through);
    if (cause !== undefined) query = query.where('cause', '=', cause);
    const explanations: Explanation[] = [];
    const isWanted = (moved: string): boolean => (cause ? moved === cause : isWriteOff(moved));
    const writesOff = (event: AccountEvent): boolean => Object.keys(effectOf(event)?.now?.balance ?? {}).some(isWanted);
    for (const key of await query.orderBy('at').orderBy('tie').execute()) {
      const life = await this.entries.lifeOf(key);
      const [first, ...rest] = life;
      if (first && life.some(writesOff)) explanations.push(await this.explain([first, ...rest], key));
    }
    return explanations;
  }

  private async explain(life: [AccountEvent, ...AccountEvent[]], key: Key | undefined): Promise<Explanation> {
    const { context, entries } = this;
    const [first] = life;
    const { command = null, rule, at } = effectOf(first)?.entry ?? first;
    const resolved = effectOf(life.at(-1) ?? first)?.entry.resolved;
    const amended = await entries.amendedBy(first);
    const decisions = await this.decisionsOf([...amended, ...life]);
    const { outcome = null, sentences = [] } = decisions.at(-1) ?? {};
    const usage = key && command && 'service' in command ? command : undefined;
    const id = command?.id ?? rule ?? first.type;
    const cut = key && outcome ? await cutOf(entries, key, id, context) : undefined;
    const caused =
      this.tellsEffects && amended.length === 0 ? await effectsOf(entries.events, first, context) : undefined;
    const draws = outcome ? context.family.explain.draws({ ...context, outcome }) : [];
    const withdrawal = key ? !outcome && withdrawalSentence(life.at(-1)) : openingSentence(first, context);
    const collected =
      key && outcome ? await collectionSentences(entries, { ...key, id, resolved, outcome }, context) : [];
    const own = outcome ? [...sentences, ...collected, ...(cut?.sentences ?? [])] : withdrawal ? [withdrawal] : [];
    const all = [...own, ...(caused?.sentences ?? [])];
    return {
      account: context.head.account,
      kind: usage ? 'record' : command ? 'command' : 'rule',
      id,
      at,
      title: usage ? describeSubject({ command: usage }) : command ? describeCommand(command) : spaced(id),
      heading: eventTitle(first),
      unit: context.unit,
      currency: context.currency,
      command,
      sentBy: first.by,
      recordedAt: first.recordedAt,
      withdrawn: Boolean(withdrawal),
      plan: outcome && planOf(outcome, context),
      rating: usage && outcome ? explainRating(usage, resolved, outcome, context) : null,
      drawn: draws.map(({ sentence: _sentence, ...draw }) => draw),
      outcome,
      cut: cut?.cut ?? null,
      effects: caused?.effects ?? null,
      sentences: all.length > 0 ? all : ['It moves no money and no units.'],
      decisions,
    };
  }

  private async decisionsOf(life: readonly AccountEvent[]): Promise<Decision[]> {
    const { entries, context } = this;
    const decisions: Decision[] = [];
    for (const event of life) {
      const { correction, cause } = event;
      const [blamed] = correction && !correction.now ? (cause?.commands ?? []) : [];
      const named = blamed === undefined ? undefined : await entries.eventOfCommand(blamed);
      // A correction renumbers what the commands made, so an earlier decision is told with the commands of its time.
      const isOutdated = context.head.wasRestated && context.family.explain.readsSteps && event !== life.at(-1);
      const steps = isOutdated ? await outcomesOfSteps(entries.upTo(event.revision)) : context.steps;
      decisions.push(decisionOf(event, { ...context, steps }, named && (effectOf(named)?.entry ?? named).command));
    }
    return decisions;
  }
}

const outcomesOfSteps = async (entries: Entries): Promise<Outcome[]> =>
  (await entries.allSteps()).flatMap(({ outcome }) => outcome ?? []);

function withdrawalSentence(last: AccountEvent | undefined): string {
  if (last?.cause?.kind === 'amendment') return 'A higher amendment of the record stands in its place.';
  if (!last || !isDisplacement(last)) return 'It has been withdrawn, and counts for nothing.';
  const why = last.cause?.kind === 'sim-moved' ? 'did not have its SIM at that time' : 'had its opening reversed';
  return `The account ${why}, so the record counts for nothing here. It goes to the account that it belongs to, and waits in suspense while there is none.`;
}

/** An opening is no entry of the timeline, so it is the account that knows whether it still stands. */
function openingSentence(
  { command }: AccountEvent,
  { head: { openings, isVoid } }: AccountContext,
): string | undefined {
  if (command?.type !== 'open-account') return undefined;
  if (isVoid) return 'The opening has been reversed, so there is no such account.';
  return openings.at(-1) === command.id ? undefined : `The opening "${openings.at(-1)}" stands in its place.`;
}
