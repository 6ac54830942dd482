/** The usage that the ledger has already, found by id or by time, for a file to be compared with. */
import type { Instant } from '../../../../domain/calendar';
import { type UsageCommand, isUsage } from '../../../../domain/commands/schemas';
import { type AccountEvent, effectOf } from '../../../../domain/events/account';
import { decodeEvent } from '../../../../domain/events/codec';
import { streamName, subjectOf } from '../../../../domain/events/streams';
import type { EventLog, EventRef } from '../../../../infra/log/event-log';
import type { ReadAccess } from '../../../../infra/read-db/read-db';
import { RECEIPTS } from '../../../../projections/receipts';
import { pointersWithin } from '../../../../projections/timelines';

export interface Recorded {
  account: string;
  at: Instant;
  command: UsageCommand;
  /** The import that brought it, if one did and that is known. */
  import?: string;
  /** False once it is reversed. */
  stands: boolean;
  /** It was reversed because a re-issued file lacked it. */
  wasLeftOut: boolean;
  /** That of the last event about it. */
  revision: number;
}

export interface Period {
  account: string;
  from: Instant;
  through: Instant;
}

export const keyOf = (account: string, id: string): string => `${account}\n${id}`;

function recordedIn(event: AccountEvent): Recorded | undefined {
  const { entry, now } = effectOf(event) ?? {};
  if (!entry?.command || !isUsage(entry.command)) return undefined;
  return {
    account: subjectOf(event.stream),
    at: Date.parse(entry.at),
    command: entry.command,
    import: entry.import,
    stands: now !== undefined,
    wasLeftOut: now === undefined && event.import !== undefined,
    revision: event.revision,
  };
}

export class RecordedUsage {
  /** What the last question found, by position. A pool's daily totals share one instant, which each batch asks for. */
  private recent = new Map<number, Recorded | undefined>();

  constructor(
    private readonly log: EventLog,
    private readonly db: ReadAccess,
  ) {}

  /** By `keyOf`. A reversed record is among them while its id is still used. */
  async withIds(wanted: readonly (readonly [account: string, id: string])[]): Promise<Map<string, Recorded>> {
    const keys = new Map(wanted.map(([account, id]) => [keyOf(account, id), [id, streamName('account', account)]]));
    const receipts = keys.size ? await this.db.lookup(RECEIPTS, ['id', 'stream'], [...keys.values()]) : [];
    const found = await this.read(receipts.filter(({ is_usage, ended }) => is_usage && ended !== 'freed'));
    return new Map(found.flatMap((each) => (each ? [[keyOf(each.account, each.command.id), each]] : [])));
  }

  /** The records in force. `hasId` spares reading those that cannot matter. */
  async within(periods: readonly Period[], hasId: (id: string) => boolean = () => true): Promise<Recorded[]> {
    const distinct = new Map(periods.map((period) => [`${period.from} ${period.through} ${period.account}`, period]));
    const spans = [...distinct.values()].map(({ account, from, through }) => {
      return { stream: streamName('account', account), isUsage: true, from, through };
    });
    const pointers = (await pointersWithin(this.db, spans)).filter(({ tie }) => hasId(tie.slice(1)));
    const refs = new Map(pointers.map((pointer) => [pointer.position, pointer]));
    const found = new Map([...this.recent].filter(([position]) => refs.delete(position)));
    const unread = [...refs.values()];
    (await this.read(unread)).forEach((each, index) => found.set((unread[index] as EventRef).position, each));
    this.recent = found;
    return [...found.values()].flatMap((each) => (each?.stands ? [each] : []));
  }

  private async read(refs: readonly EventRef[]): Promise<(Recorded | undefined)[]> {
    const events = refs.length ? await this.log.readEvents(refs) : [];
    return events.map((stored) => recordedIn(decodeEvent(stored)));
  }
}
