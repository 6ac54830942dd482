import type { AccountEventView, EntryInput } from '../../api/types';

/** What became of an entry that no longer counts. */
export type Fate = 'reversed' | 'replaced' | 'amended' | 'moved' | 'withdrawn';

export interface HistoryRow {
  entry: EntryInput;
  /** The event that first recorded the entry, unless it lies on a page that has not been read. */
  first?: AccountEventView;
  /** Oldest first. */
  corrections: AccountEventView[];
  fate?: Fate;
  /** The event of the command that reversed, replaced or amended it, if that has been read. */
  endedBy?: AccountEventView;
}

/** The ledger's own bookkeeping, which says nothing of the account. */
const UNSHOWN = new Set(['terms-reviewed', 'rework-started', 'rework-finished', 'claim-fenced']);

/** The fields by which a command corrects another. Most commands have none of them. */
export interface Correcting {
  replaces?: string;
  /** What `reverse-command` reverses. */
  command?: string;
  backdate?: boolean;
  amendment?: number;
  reason?: string;
}

export const correctingOf = ({ command }: Pick<EntryInput, 'command'>): Correcting => (command ?? {}) as Correcting;

/** Each amendment of a record is an entry of its own. */
const keyOf = (entry: EntryInput): string =>
  entry.command ? `command ${correctingOf(entry).amendment ?? 0} ${entry.command.id}` : `${entry.rule} ${entry.at}`;

function gather(events: readonly AccountEventView[]): HistoryRow[] {
  const rows: HistoryRow[] = [];
  const latest = new Map<string, HistoryRow>();
  for (const event of events) {
    const entry = event.correction?.of ?? event;
    const known = event.correction && latest.get(keyOf(entry));
    if (known) known.corrections.push(event);
    else {
      // What was withdrawn may come again under the same key, as an entry of its own.
      const row = event.correction ? { entry, corrections: [event] } : { entry, first: event, corrections: [] };
      latest.set(keyOf(entry), row);
      rows.push(row);
    }
  }
  return rows;
}

function endOf({ entry, corrections }: HistoryRow, events: readonly AccountEventView[]): Partial<HistoryRow> {
  const id = entry.command?.id;
  const last = corrections.at(-1);
  // An opening has no outcome to withdraw, so only the command that names it tells that it has ended.
  const isOpening = entry.command?.type === 'open-account';
  if (!isOpening && (!last || last.correction?.now)) return {};
  if (last?.command) return { fate: 'reversed', endedBy: last };
  if (id === undefined) return { fate: 'withdrawn' };
  const kind = last?.cause?.kind;
  if (last?.freed) return { fate: kind === 'sim-moved' ? 'moved' : 'withdrawn' };
  const endedBy = events.findLast((event) => {
    const { replaces, command } = correctingOf(event);
    return last
      ? event.revision < last.revision && event.withdraws && event.command?.id === last.cause?.commands?.[0]
      : replaces === id || command === id;
  });
  if (!last && !endedBy) return {};
  const isReplaced = endedBy && correctingOf(endedBy).replaces === id;
  return { fate: kind === 'amendment' ? 'amended' : isReplaced ? 'replaced' : 'reversed', endedBy };
}

/** Gathers each entry with its corrections. `events` come latest first, and so do the rows, by when they happened. */
export function historyRows(latestFirst: readonly AccountEventView[]): HistoryRow[] {
  const events = latestFirst.filter(({ type }) => !UNSHOWN.has(type)).reverse();
  const rows = gather(events).map((row) => ({ ...row, ...endOf(row, events) }));
  // A reversal is told beneath what it reversed.
  const isTold = ({ first }: HistoryRow): boolean =>
    first?.command?.type === 'reverse-command' && rows.some(({ endedBy }) => endedBy === first);
  return rows
    .filter((row) => !isTold(row))
    .reverse()
    .sort((a, b) => Date.parse(b.entry.at) - Date.parse(a.entry.at));
}
