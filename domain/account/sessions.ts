/**
 * A session is reported as totals so far. It costs what one record of its highest total would, and each report pays the
 * increase over those before it. So a report's share depends on the others, and changes when one comes late or is withdrawn.
 */
import { type Command, type UsageCommand, isUsage } from '../commands/schemas';
import { quantityOf } from '../commands/usage';
import { type Key, compareKeys } from '../timeline/entry';
import type { Resolved, Share } from '../timeline/resolved';
import type { Sims } from './sims';

/** What the shares are worked out from. A `record` is a `rate-usage` that names the session and no part. */
export interface SessionEntry extends Key {
  kind: 'report' | 'final' | 'record';
  total: number;
  /** The fields that choose its rate, as JSON. */
  ratedAs: string;
}

/** The key of the session that a command belongs to, if it may belong to one. */
export function sessionOf(command: Command | undefined): string | undefined {
  if (!command || !isUsage(command) || command.session === undefined) return undefined;
  return command.type === 'rate-usage' && command.part !== undefined
    ? undefined
    : `${command.service} ${command.session}`;
}

export function sessionEntryOf({ at, tie }: Key, command: UsageCommand, resolved?: Resolved): SessionEntry {
  const { destination, dialled, region, network, tier, direction } = command;
  const ratedAs = JSON.stringify({
    destination,
    dialled,
    region,
    network,
    tier,
    direction,
    destinations: resolved?.destinations,
  });
  const kind = command.type === 'rate-usage' ? 'record' : command.final ? 'final' : 'report';
  return { at, tie, kind, total: quantityOf(command), ratedAs };
}

export const withEntry = (entries: readonly SessionEntry[], entry: SessionEntry): SessionEntry[] =>
  [...entries, entry].sort(compareKeys);

export const isReport = ({ kind }: SessionEntry): boolean => kind !== 'record';

export const highestOf = (entries: readonly SessionEntry[]): number =>
  entries.reduce((highest, { total }) => Math.max(highest, total), 0);

/**
 * The share of each of a session's entries, which are in order. With no report there are none: a record is then an ordinary one.
 * A record is dated at the session's start, when the funds for its end may not have been there, so what it adds to the
 * highest report is paid with the last.
 */
export function sharesOf(entries: readonly SessionEntry[]): (Share | undefined)[] {
  const [first, last] = [entries.find(isReport), entries.findLastIndex(isReport)];
  if (!first) return entries.map(() => undefined);
  let highest = 0;
  return entries.map((entry, index) => {
    const total =
      index === last ? highestOf(entries.slice(0, last + 1)) : index > last || isReport(entry) ? entry.total : 0;
    const share: Share =
      total > highest ? { since: first.at, from: highest, to: total } : { since: first.at, from: 0, to: 0 };
    if (entry.ratedAs !== first.ratedAs) share.ratedAs = JSON.parse(first.ratedAs) as Share['ratedAs'];
    highest = Math.max(highest, total);
    return share;
  });
}

export const isSameShare = (a: Share | undefined, b: Share | undefined): boolean =>
  a?.since === b?.since &&
  a?.from === b?.from &&
  a?.to === b?.to &&
  (a?.ratedAs === b?.ratedAs || JSON.stringify(a?.ratedAs) === JSON.stringify(b?.ratedAs));

/** The entries whose shares would change if this one were added. */
export function resharedBy(entries: readonly SessionEntry[], added: SessionEntry): SessionEntry[] {
  // What follows reports alone, as nearly every report does, takes nothing from them.
  if (entries.every((entry) => isReport(entry) && compareKeys(entry, added) < 0)) return [];
  const all = withEntry(entries, added);
  const [before, after] = [sharesOf(entries), sharesOf(all).filter((_share, index) => all[index] !== added)];
  return entries.filter((_entry, index) => !isSameShare(before[index], after[index]));
}

/** A session is never split between accounts. It stays with one that had its SIM at any of its reports. */
export const isSessionOf = (sims: Sims, sim: string, entries: readonly SessionEntry[]): boolean =>
  entries.some((entry) => isReport(entry) && sims.isAttachedAt(sim, entry.at));
