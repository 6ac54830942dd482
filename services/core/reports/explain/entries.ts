/** Finds an account's entries, and the events that decided them, through the indexes. */
import type { Instant } from '../../../../domain/calendar';
import { type AccountEvent, effectOf, entryOf, tieOf } from '../../../../domain/events/account';
import { decodeEvent } from '../../../../domain/events/codec';
import { streamName } from '../../../../domain/events/streams';
import { type Entry, type Key, compareKeys, isUsageTie } from '../../../../domain/timeline/entry';
import type { EventLog, EventRef } from '../../../../infra/log/event-log';
import type { ReadAccess } from '../../../../infra/read-db/read-db';
import { RECEIPTS } from '../../../../projections/receipts';
import { TIMELINES, pointersWithin } from '../../../../projections/timelines';
import { eventsOf } from '../history';

export function keyOf(event: AccountEvent): Key | undefined {
  const entry = effectOf(event)?.entry;
  return entry && { at: Date.parse(entry.at), tie: tieOf(entry) };
}

export class Entries {
  private readonly stream: string;
  private steps: Promise<Entry[]> | undefined;

  constructor(
    private readonly log: EventLog,
    private readonly db: ReadAccess,
    private readonly account: string,
  ) {
    this.stream = streamName('account', account);
  }

  async eventAt(revision: number): Promise<AccountEvent | undefined> {
    const [[stored] = []] = await this.log.readStreams([{ stream: this.stream, from: revision, limit: 1 }]);
    return stored && (decodeEvent(stored) as AccountEvent);
  }

  async eventOfCommand(id: string): Promise<AccountEvent | undefined> {
    return (await this.read(await this.db.lookup(RECEIPTS, RECEIPTS.key, [[id, this.stream]])))[0];
  }

  /** Every event that has spoken of the entry, oldest first. */
  async lifeOf(key: Key): Promise<AccountEvent[]> {
    const { at, tie } = key;
    const life = await this.read(
      await this.db.lookup(TIMELINES, TIMELINES.key, [[this.stream, Number(isUsageTie(tie)), at, tie]]),
    );
    for (let first = life[0]; first?.correction && first.correction.revision < first.revision; first = life[0])
      life.unshift((await this.eventAt(first.correction.revision)) as AccountEvent);
    const [first] = life;
    if (first?.rule === undefined || !first.late) return life;

    // A rule that was withdrawn and then fell due again starts afresh, with no link to its earlier events.
    const earlier: AccountEvent[] = [];
    for await (const event of eventsOf({ log: this.log }, 'account', this.account)) {
      if (event.revision >= first.revision) break;
      if (effectOf(event)?.entry.rule === first.rule && keyOf(event)?.at === at) earlier.push(event);
    }
    return [...earlier, ...life];
  }

  /** The commands and rules that stand, in order: everything but usage. */
  allSteps(): Promise<Entry[]> {
    return (this.steps ??= this.within(false, 0, Number.MAX_SAFE_INTEGER));
  }

  /** The entries that stand between two instants, both included, in order. */
  async within(isUsage: boolean, from: Instant, through: Instant): Promise<Entry[]> {
    const events = await this.read(await pointersWithin(this.db, [{ stream: this.stream, isUsage, from, through }]));
    return events.flatMap((event) => entryOf(event) ?? []).sort(compareKeys);
  }

  private async read(refs: readonly EventRef[]): Promise<AccountEvent[]> {
    return refs.length ? (await this.log.readEvents(refs)).map((stored) => decodeEvent(stored) as AccountEvent) : [];
  }
}
