/** Which reports and records does this session have? */
import { type SessionEntry, sessionEntryOf, sessionOf } from '../domain/account/sessions';
import { instantOf } from '../domain/calendar';
import { isUsage } from '../domain/commands/schemas';
import { type AccountBody, effectOf, tieOf } from '../domain/events/account';
import { compareKeys } from '../domain/timeline/entry';
import type { EventRef } from '../infra/log/event-log';
import type { RowOf, Table } from '../infra/read-db/read-db';
import { PendingRows, type Projection } from './projection';

/** `kind` is `withdrawn` for an entry that no longer stands. `revision` is that of the event that added or withdrew it. */
export const SESSION_ENTRIES = {
  name: 'session_entries',
  columns: {
    session: 'text',
    stream: 'text',
    at: 'integer',
    tie: 'text',
    kind: 'text',
    total: 'integer',
    rated_as: 'text',
    revision: 'integer',
  },
  key: ['session', 'stream', 'at', 'tie'],
} as const satisfies Table;

export type SessionRow = RowOf<typeof SESSION_ENTRIES>;

/** The row that an event writes, if it adds an entry to a session or withdraws one. */
export function sessionRowOf(
  event: AccountBody,
  { stream, revision }: Omit<EventRef, 'position'>,
): SessionRow | undefined {
  const session = sessionOf((event.correction?.of ?? event).command);
  const effect = session === undefined ? undefined : effectOf(event);
  const { command, resolved } = effect?.entry ?? {};
  if (session === undefined || !effect || !command || !isUsage(command) || (effect.was && effect.now)) return undefined;
  const key = { at: instantOf(effect.entry.at), tie: tieOf(effect.entry) };
  const { kind, total, ratedAs } = sessionEntryOf(key, command, resolved);
  return { session, stream, ...key, kind: effect.now ? kind : 'withdrawn', total, rated_as: ratedAs, revision };
}

/** The entries that stand, in order. Of the rows for one entry, the latest counts. */
export function standingEntries(rows: readonly SessionRow[]): SessionEntry[] {
  const inOrder = [...rows].sort((a, b) => compareKeys(a, b) || a.revision - b.revision);
  return inOrder.flatMap((row, index) => {
    const { at, tie, kind, total, rated_as: ratedAs } = row;
    const next = inOrder[index + 1];
    const isSuperseded = next !== undefined && compareKeys(next, row) === 0;
    return isSuperseded || kind === 'withdrawn' ? [] : { at, tie, kind: kind as SessionEntry['kind'], total, ratedAs };
  });
}

export const sessionEntries: Projection = {
  tables: [SESSION_ENTRIES],
  hasRowForEachEvent: true,
  start() {
    const rows = new PendingRows(SESSION_ENTRIES);
    return {
      add(event, ref, account) {
        const row = account && sessionRowOf(event, ref);
        if (row) rows.put(row);
      },
      flush: (db) => rows.flush(db),
    };
  },
};
