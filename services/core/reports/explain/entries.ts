/** Finds an account's entries, and the events that decided them, through the indexes. */
import type { Instant } from '../../../../domain/calendar';
import { type AccountEvent, effectOf, entryOf } from '../../../../domain/events/account';
import { type Entry, type Key, compareKeys, isUsageTie } from '../../../../domain/timeline/entry';
import type { ReadAccess } from '../../../../infra/read-db/read-db';
import { RECEIPTS } from '../../../../projections/receipts';
import { TIMELINES, pointersWithin } from '../../../../projections/timelines';
import { type KnownEvents, keyOf } from '../statement-source';

export class Entries {
  private steps: Promise<Entry[]> | undefined;

  constructor(
    readonly events: KnownEvents,
    private readonly db: ReadAccess,
  ) {}

  upTo(revision: number): Entries {
    return new Entries(this.events.upTo(revision), this.db);
  }

  /** The last event that accepted or withdrew the command with this id. */
  async eventOfCommand(id: string): Promise<AccountEvent | undefined> {
    const { events } = this;
    const [receipt] = await this.db.lookup(RECEIPTS, RECEIPTS.key, [[id, events.stream]]);
    if (!receipt) return undefined;
    const event = await events.at(receipt.revision);
    if (event && (event.command?.id === id || effectOf(event)?.entry.command?.id === id)) return event;
    let found: AccountEvent | undefined;
    for await (const earlier of events.all()) if (earlier.command?.id === id) found = earlier;
    return found;
  }

  /** Every event that has spoken of the entry, oldest first. `including` is the revision of one that is known to have. */
  async lifeOf(key: Key, including = Infinity): Promise<AccountEvent[]> {
    const { events } = this;
    const { at, tie } = key;
    const life = await events.read(
      await this.db.lookup(TIMELINES, TIMELINES.key, [[events.stream, Number(isUsageTie(tie)), at, tie]]),
    );
    for (let first = life[0]; first?.correction && first.correction.revision < first.revision;) {
      first = await events.at(first.correction.revision);
      if (first) life.unshift(first);
    }
    const [first] = life;
    if (first && including >= first.revision && !(first.rule !== undefined && first.late)) return life;

    // An entry that was withdrawn and then came back starts afresh, with no link to its earlier events.
    const earlier: AccountEvent[] = [];
    for await (const event of (first ? events.upTo(first.revision - 1) : events).all()) {
      const its = keyOf(event);
      if (its && compareKeys(its, key) === 0) earlier.push(event);
    }
    return [...earlier, ...life];
  }

  /** The lives of the lower amendments that this event's record took the place of, oldest first. */
  async amendedBy(event: AccountEvent): Promise<AccountEvent[]> {
    const amended = event.withdraws?.find(({ cause }) => cause.kind === 'amendment');
    const life = amended ? await this.lifeOf(amended) : [];
    const [first] = life;
    return first && first.revision < event.revision ? [...(await this.amendedBy(first)), ...life] : [];
  }

  /** The commands and rules that stand, in order: everything but usage. */
  allSteps(): Promise<Entry[]> {
    return (this.steps ??= this.within(false, 0, Number.MAX_SAFE_INTEGER));
  }

  /** The entries that stand between two instants, both included, in order. */
  async within(isUsage: boolean, from: Instant, through: Instant): Promise<Entry[]> {
    const { events } = this;
    const found = await events.read(await pointersWithin(this.db, [{ stream: events.stream, isUsage, from, through }]));
    return found.flatMap((event) => entryOf(event) ?? []).sort(compareKeys);
  }
}
