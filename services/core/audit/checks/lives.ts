/** The life of an entry of a timeline: the event that made it, and each that corrected or withdrew it. */
import { instantOf } from '../../../../domain/calendar';
import { type AccountEvent, type Effect, type EntryInput, effectOf, tieOf } from '../../../../domain/events/account';
import { decodeEvent } from '../../../../domain/events/codec';
import { canonicalJson } from '../../../../domain/hash';
import { type Key, compareKeys } from '../../../../domain/timeline/entry';
import type { EventLog, EventRef } from '../../../../infra/log/event-log';
import { PAGE_SIZE } from '../../../../infra/log/reading';
import type { RowOf, Table, Tables, WriteAccess } from '../../../../infra/read-db/read-db';
import { valuesOf } from '../../../../projections/projection';
import { inPages } from '../../reports/paging';
import { type Fault, faultOf } from '../report';

/** Where every event that speaks of an entry is, for a stream too long to hold in memory. Its key is the order of the timeline. */
export const MENTIONS = {
  name: 'audit_mentions',
  columns: { at: 'integer', tie: 'text', revision: 'integer', position: 'integer' },
  key: ['at', 'tie', 'revision'],
} as const satisfies Table;

const MAX_MENTIONS_HELD = 10_000;

export interface Mention extends Effect, Key {
  ref: EventRef;
  event: AccountEvent;
}

export interface Life extends Key {
  mentions: Mention[];
}

export function mentionOf(event: AccountEvent, { stream, revision, position }: EventRef): Mention | undefined {
  const effect = effectOf(event);
  if (!effect) return undefined;
  const { entry, was, now } = effect;
  return { at: instantOf(entry.at), tie: tieOf(entry), ref: { stream, revision, position }, event, entry, was, now };
}

/** Puts one stream's events into the order of its timeline. A long stream's wait in `db`, and are read from the log again. */
export class Lives {
  private held: Mention[] = [];
  private isLong = false;

  constructor(
    private readonly log: EventLog,
    private readonly db: WriteAccess,
    private readonly stream: string,
  ) {}

  /** In the stream's order. */
  async add(mentions: readonly Mention[]): Promise<void> {
    this.held.push(...mentions);
    if (!this.isLong && this.held.length <= MAX_MENTIONS_HELD) return;
    if (!this.isLong) await this.db.recreate([MENTIONS]);
    const rows = this.held.map(({ at, tie, ref: { revision, position } }) => ({ at, tie, revision, position }));
    await this.db.upsert(MENTIONS, valuesOf(MENTIONS, rows));
    [this.held, this.isLong] = [[], true];
  }

  /** The entries from an instant on, in timeline order, some at a time. */
  async *from(since = -Infinity): AsyncGenerator<Life[]> {
    if (!this.isLong) {
      yield livesOf(this.held.filter(({ at }) => at >= since).sort(compareKeys));
      return;
    }
    const query = this.db.query.withTables<Tables<typeof MENTIONS>>().selectFrom(MENTIONS.name).selectAll();
    let rows: RowOf<typeof MENTIONS>[] = [];
    for await (const row of inPages(query, MENTIONS.key, { after: since > -Infinity ? [since, '', 0] : undefined })) {
      if (rows.length >= PAGE_SIZE && !isSameEntry(row, rows.at(-1))) {
        yield this.read(rows);
        rows = [];
      }
      rows.push(row);
    }
    yield this.read(rows);
  }

  private async read(rows: RowOf<typeof MENTIONS>[]): Promise<Life[]> {
    const page = await this.log.readEvents(rows.map((row) => ({ ...row, stream: this.stream })));
    return livesOf(page.flatMap((stored) => mentionOf(decodeEvent(stored), stored) ?? []));
  }
}

const isSameEntry = (a: Key, b: Key | undefined): boolean => a.at === b?.at && a.tie === b.tie;

function livesOf(inOrder: readonly Mention[]): Life[] {
  const lives: Life[] = [];
  for (const mention of inOrder) {
    const last = lives.at(-1);
    if (last && isSameEntry(mention, last)) last.mentions.push(mention);
    else lives.push({ at: mention.at, tie: mention.tie, mentions: [mention] });
  }
  return lives;
}

/** A share of a session may change, and is checked against the session's other entries. */
const identityOf = ({ at, rule, command, seq, inPlaceOf, resolved }: EntryInput): string =>
  canonicalJson({ at, rule, command, seq, inPlaceOf, resolved: { ...resolved, session: undefined } });

/** Each correction must take back exactly what the event before it put in. */
export function faultInLife({ mentions }: Life): Fault | undefined {
  for (const [index, mention] of mentions.entries()) {
    const problem = problemWith(mention, mentions[index - 1]);
    if (problem !== undefined) return faultOf('decisions', mention.ref, problem);
  }
  return undefined;
}

function problemWith({ event, entry, was, now }: Mention, before: Mention | undefined): string | undefined {
  const { correction } = event;
  if (!correction) {
    const isNew = !before || (entry.seq === undefined && !before.now);
    return isNew ? undefined : `repeats the entry of event ${before.ref.revision}`;
  }
  if (!before?.now) return 'corrects an entry that the timeline does not have';
  const { revision } = before.ref;
  if (correction.revision !== revision)
    return `replaces event ${correction.revision}, but the entry was last decided by event ${revision}`;
  if (identityOf(entry) !== identityOf(before.entry)) return `quotes another command than event ${revision} holds`;
  if (canonicalJson(was) !== canonicalJson(before.now)) return `takes back other figures than event ${revision} holds`;
  if (event.type === 'usage-reversed' && entry.seq !== undefined)
    return `withdraws "${entry.command?.id}", which is no usage record`;
  return now && event.type === 'usage-reversed' ? 'leaves standing the record that it reverses' : undefined;
}
