/** The life of an entry of a timeline: the event that made it, and each that corrected or withdrew it. */
import { type AccountEvent, type Effect, type EntryInput, effectOf } from '../../../../domain/events/account';
import { decodeEvent } from '../../../../domain/events/codec';
import { canonicalJson } from '../../../../domain/hash';
import type { Key } from '../../../../domain/timeline/entry';
import type { EventLog, EventRef } from '../../../../infra/log/event-log';
import { PAGE_SIZE } from '../../../../infra/log/reading';
import type { ReadAccess, RowOf, Table, Tables } from '../../../../infra/read-db/read-db';
import { inPages } from '../../reports/paging';
import { type Fault, faultOf } from '../report';

/** Like `timelines`, but with every event that speaks of an entry. Its key is the order of the timeline. */
export const MENTIONS = {
  name: 'audit_mentions',
  columns: { stream: 'text', at: 'integer', tie: 'text', revision: 'integer', position: 'integer' },
  key: ['stream', 'at', 'tie', 'revision'],
} as const satisfies Table;

export interface Mention extends Effect {
  ref: EventRef;
  event: AccountEvent;
}

export interface Life extends Key {
  mentions: Mention[];
}

/** The entries of a stream from an instant on, in timeline order, some at a time. */
export async function* livesOf(log: EventLog, db: ReadAccess, stream: string, from?: number): AsyncGenerator<Life[]> {
  const query = db.query
    .withTables<Tables<typeof MENTIONS>>()
    .selectFrom(MENTIONS.name)
    .selectAll()
    .where('stream', '=', stream);
  let rows: RowOf<typeof MENTIONS>[] = [];
  const after = from === undefined ? undefined : [from, '', 0];
  for await (const row of inPages(query, ['at', 'tie', 'revision'], { after })) {
    if (rows.length >= PAGE_SIZE && !isSameEntry(row, rows.at(-1))) {
      yield read(log, rows);
      rows = [];
    }
    rows.push(row);
  }
  if (rows.length > 0) yield read(log, rows);
}

const isSameEntry = (a: Key, b: Key | undefined): boolean => a.at === b?.at && a.tie === b.tie;

async function read(log: EventLog, rows: RowOf<typeof MENTIONS>[]): Promise<Life[]> {
  const lives: Life[] = [];
  (await log.readEvents(rows)).forEach((stored, index) => {
    const ref = rows[index] as RowOf<typeof MENTIONS>;
    const event = decodeEvent(stored) as AccountEvent;
    const { entry, was, now } = effectOf(event) as Effect;
    if (!isSameEntry(ref, lives.at(-1))) lives.push({ at: ref.at, tie: ref.tie, mentions: [] });
    lives.at(-1)?.mentions.push({ ref, event, entry, was, now });
  });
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
