import type { AccountEventView, EntryInput } from '../../api/types';

export interface HistoryRow {
  entry: EntryInput;
  /** The event that first recorded the entry, unless it lies on a page that has not been read. */
  first?: AccountEventView;
  /** Oldest first. */
  corrections: AccountEventView[];
}

/** The ledger's own bookkeeping, which says nothing of the account. */
const UNSHOWN = new Set(['terms-reviewed', 'rework-started', 'rework-finished', 'claim-fenced']);

/** Gathers each entry with its corrections. `events` come latest first, and so do the rows, by when they happened. */
export function historyRows(events: readonly AccountEventView[]): HistoryRow[] {
  const rows = new Map<string, HistoryRow>();
  for (const event of events.filter(({ type }) => !UNSHOWN.has(type)).reverse()) {
    const entry = event.correction?.of ?? event;
    const key = entry.command ? `command ${entry.command.id}` : `${entry.rule} ${entry.at}`;
    const row = rows.get(key);
    if (event.correction && row) row.corrections.push(event);
    else if (event.correction) rows.set(key, { entry, corrections: [event] });
    else {
      // A rule that was withdrawn may fire again at the same instant, as an entry of its own.
      if (row) rows.set(`withdrawn before ${event.revision}`, row);
      rows.set(key, { entry, first: event, corrections: [] });
    }
  }
  return [...rows.values()].reverse().sort((a, b) => Date.parse(b.entry.at) - Date.parse(a.entry.at));
}
