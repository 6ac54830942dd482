/**
 * Most late records change nothing after them. The head notes since when every entry has been a record that was paid in one
 * way, say wholly from the balance. If a late record within that run can still be paid in that way now, after them all, then
 * it could have been at its own instant and they still can be after it. So it is decided without reading them.
 */
import type { Instant } from '../calendar';
import type { EntryInput } from '../events/account';
import { memoize } from '../memoize';
import type { Outcome } from '../timeline/outcome';

export interface SteadyRun {
  /** Every entry after this instant belongs to it. */
  since: Instant;
  /** As `paymentOf` gives it, or empty while none of its records has cost anything. */
  paid: string;
}

type Entry = Pick<EntryInput, 'resolved'>;

/** The same few texts recur, and one that is shared is compared without being read. */
const followedBy = memoize(1_000, (text: string) => memoize(1_000, (word: string) => `${text} ${word}`));

/** What paid for a record: empty if it was free. Undefined for any entry that does more than pay. */
function paymentOf({ resolved }: Entry, outcome: Outcome): string | undefined {
  const { rating, facts, working, counters, balance, uncovered, charges } = outcome;
  if (!rating || facts || working || resolved?.session || resolved?.grants) return undefined;
  if (rating.cost === '0') return '';
  let paid = balance ? (charges ? 'invoiced balance' : 'balance') : charges ? 'invoiced' : 'nothing';
  if (uncovered !== undefined) paid = followedBy(paid)('uncovered');
  for (const name in counters) paid = followedBy(paid)(name);
  return paid;
}

export function fitsRun({ paid }: SteadyRun, entry: Entry, outcome: Outcome): boolean {
  const payment = paymentOf(entry, outcome);
  return payment !== undefined && (payment === '' || paid === '' || payment === paid);
}

/** The run after an event that adds an entry, or without `outcome` one that corrects it. `frontier` is the latest entry's instant before it. */
export function runAfter(
  run: SteadyRun,
  frontier: Instant,
  at: Instant,
  entry: Entry,
  outcome: Outcome | undefined,
): SteadyRun {
  if (at <= run.since) return run;
  const payment = outcome && paymentOf(entry, outcome);
  if (payment === '' || payment === run.paid) return run;
  if (payment !== undefined && run.paid === '') return { since: run.since, paid: payment };
  return payment !== undefined && at > frontier
    ? { since: frontier, paid: payment }
    : { since: Math.max(frontier, at), paid: '' };
}
