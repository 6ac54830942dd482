/** An account and its events as the ledger has them now, or had them at an earlier time. */
import { type Account, foldAccount } from '../../../domain/account/account';
import type { Instant } from '../../../domain/calendar';
import { type AccountEvent, effectOf, tieOf } from '../../../domain/events/account';
import { decodeEvent } from '../../../domain/events/codec';
import { streamName } from '../../../domain/events/streams';
import type { Key } from '../../../domain/timeline/entry';
import type { EventLog, EventRef } from '../../../infra/log/event-log';
import { SNAPSHOTS, accountOfSnapshot } from '../../../projections/snapshots';
import type { Ledger } from '../ledger/ledger';
import { eventsOf } from './history';

/** The place of the entry that an event speaks of. */
export function keyOf(event: AccountEvent): Key | undefined {
  const entry = effectOf(event)?.entry;
  return entry && { at: Date.parse(entry.at), tie: tieOf(entry) };
}

const placeOf = (event: AccountEvent): string => JSON.stringify(keyOf(event));

/** An account's events up to a revision. The indexes may be newer, so what they point to is traced back. */
export class KnownEvents {
  readonly stream: string;
  private superseded: Promise<Map<string, number>> | undefined;

  constructor(
    private readonly log: EventLog,
    readonly account: string,
    readonly revision: number,
  ) {
    this.stream = streamName('account', account);
  }

  upTo(revision: number): KnownEvents {
    return new KnownEvents(this.log, this.account, revision);
  }

  /** From one revision, at most so many. */
  async range(from: number, limit: number): Promise<AccountEvent[]> {
    const known = Math.min(limit, this.revision + 1 - from);
    if (known <= 0) return [];
    const [page = []] = await this.log.readStreams([{ stream: this.stream, from, limit: known }]);
    return page.map((stored) => decodeEvent(stored) as AccountEvent);
  }

  async at(revision: number): Promise<AccountEvent | undefined> {
    return (await this.range(revision, 1))[0];
  }

  async *all(): AsyncGenerator<AccountEvent> {
    for await (const event of eventsOf({ log: this.log }, 'account', this.account)) {
      if (event.revision > this.revision) return;
      yield event;
    }
  }

  /** For each pointer to an entry, the last known event that spoke of it. An entry that came later has none. */
  async read(pointers: readonly EventRef[]): Promise<AccountEvent[]> {
    const events: AccountEvent[] = [];
    for (const stored of pointers.length > 0 ? await this.log.readEvents(pointers) : []) {
      const event = decodeEvent(stored) as AccountEvent;
      const known = event.revision > this.revision ? await this.before(event) : event;
      if (known) events.push(known);
    }
    return events;
  }

  private async before(later: AccountEvent): Promise<AccountEvent | undefined> {
    let event: AccountEvent | undefined = later;
    const everything = this.upTo(Number.MAX_SAFE_INTEGER - 1);
    while (event?.correction && event.revision > this.revision) event = await everything.at(event.correction.revision);
    if (!event || event.revision <= this.revision) return event;
    // An entry that was withdrawn and then came back starts afresh, with no link to its earlier events.
    const revision = (await (this.superseded ??= this.findSuperseded())).get(placeOf(event));
    return revision === undefined ? undefined : this.at(revision);
  }

  /** The known events that later ones corrected, by their entries' places. */
  private async findSuperseded(): Promise<Map<string, number>> {
    const found = new Map<string, number>();
    for await (const event of eventsOf({ log: this.log }, 'account', this.account, { from: this.revision + 1 })) {
      const { revision = Infinity } = event.correction ?? {};
      if (revision <= this.revision) found.set(placeOf(event), revision);
    }
    return found;
  }
}

/** Undefined if the ledger had no such account. One whose opening was reversed is found, with `head.isVoid`. */
export async function accountKnownAt(
  ledger: Ledger,
  name: string,
  knownAt?: Instant,
): Promise<{ account: Account; events: KnownEvents } | undefined> {
  const [row] = await (await ledger.current()).lookup(SNAPSHOTS, SNAPSHOTS.key, [[name]]);
  if (!row) return undefined;
  const present = new KnownEvents(ledger.log, name, row.revision);
  if (knownAt === undefined) return { account: accountOfSnapshot(row.snapshot), events: present };
  let account: Account | undefined;
  let revision = -1;
  for await (const event of present.all()) {
    if (Date.parse(event.recordedAt) > knownAt) break;
    [account, revision] = [foldAccount(account, event), event.revision];
  }
  return account && { account, events: present.upTo(revision) };
}
