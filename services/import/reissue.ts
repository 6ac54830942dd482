/** A re-issued file takes the place of an earlier one: which import is that, and which of its records must go? */
import { isUsage } from '../../domain/commands/schemas';
import { subjectOf } from '../../domain/events/streams';
import { type ImportRecord, stands } from '../../domain/imports/record';
import { counted } from '../../domain/words';
import { FileError } from '../../infra/files/file-error';
import { acceptedBy } from '../core/ledger/imports/changes';
import { findImport, successorOf, unknownImport } from '../core/ledger/imports/records';
import type { Ledger } from '../core/ledger/ledger';
import { type Recorded, type RecordedUsage, keyOf } from '../core/reports/imports/recorded-usage';
import type { Comparison, Match } from './comparison';
import { BATCH_SIZE } from './submit';
import type { MatchOptions } from './types';

export interface Reissue {
  /** Unknown where the earlier records came another way, or before imports were recorded. */
  replaces?: string;
  withdrawn: Recorded[];
  /** The imports whose refused rows leave suspense, where they would wait to be charged beside the new ones. */
  superseded: string[];
  notes: string[];
}

/** Every issue of the file that this import brought, the latest first. */
async function issuesOf(ledger: Ledger, id: string): Promise<ImportRecord[]> {
  const named = await findImport(ledger, id);
  if (!named) throw new FileError(unknownImport(id).message);
  if (!stands(named) || named.kind !== 'usage')
    throw new FileError(
      `import ${id} ${stands(named) ? 'holds no usage' : 'has been reversed'}, so it cannot be replaced`,
    );
  const issues = [named];
  for (let later = await successorOf(ledger, id); later; later = await successorOf(ledger, later.import))
    issues.unshift(later);
  for (let before = named.replaces; before !== undefined; before = issues.at(-1)?.replaces)
    issues.push((await findImport(ledger, before)) as ImportRecord);
  return issues;
}

/** Exports overlap, so some rows may be another file's. The one meant is that which brought the most. */
function likeliest({ claimedByImport }: Comparison, matches: readonly Match[], attempts: string[]): string | undefined {
  const counts = new Map(claimedByImport);
  for (const { recorded } of matches)
    if (recorded.import !== undefined) counts.set(recorded.import, (counts.get(recorded.import) ?? 0) + 1);
  const ranked = [...counts].sort(([, a], [, b]) => b - a).map(([id]) => id);
  return ranked.find((id) => !attempts.includes(id)) ?? ranked[0];
}

async function unclaimed(
  ledger: Ledger,
  usage: RecordedUsage,
  issues: string[],
  taken: (key: string) => boolean,
): Promise<Recorded[]> {
  const wanted = new Map<string, [account: string, id: string]>();
  for (const id of issues) {
    for await (const { stream, command } of acceptedBy(ledger, id)) {
      const key = keyOf(subjectOf(stream), command?.id ?? '');
      if (command && isUsage(command) && !taken(key)) wanted.set(key, [subjectOf(stream), command.id]);
    }
  }
  const [keys, found] = [[...wanted.values()], [] as Recorded[]];
  for (let start = 0; start < keys.length; start += BATCH_SIZE)
    found.push(...(await usage.withIds(keys.slice(start, start + BATCH_SIZE))).values());
  return found.filter((recorded) => recorded.stands && issues.includes(recorded.import ?? ''));
}

/** `attempts` are earlier imports of this very file, as one without `replace` whose changed rows were refused. */
export async function planReissue(
  ledger: Ledger,
  usage: RecordedUsage,
  comparison: Comparison,
  matches: readonly Match[],
  { replaces: named, keepMissing, attempts }: MatchOptions & { attempts: string[] },
): Promise<Reissue> {
  const matched = matches.map(({ recorded }) => recorded);
  const meant = named ?? likeliest(comparison, matches, attempts);
  if (meant === undefined) {
    const note = 'No listed import has these rows, so no record was withdrawn for being missing from this file.';
    return { withdrawn: matched, superseded: attempts, notes: [note] };
  }
  const issues = (await issuesOf(ledger, meant)).map((issue) => issue.import);
  const [replaces] = issues;
  const replaced = new Set(matched.map(({ account, command }) => keyOf(account, command.id)));
  const missing = await unclaimed(ledger, usage, issues, (key) => comparison.claimed.has(key) || replaced.has(key));
  // A file with few of the earlier rows is more likely a list of corrections than the whole again.
  const isPartial = named === undefined && missing.length > comparison.claimed.size + matched.length;
  if (missing.length === 0 || !(keepMissing || isPartial))
    return {
      replaces,
      withdrawn: [...matched, ...missing],
      superseded: keepMissing ? attempts : [...issues, ...attempts],
      notes: [],
    };
  const advice = keepMissing ? '' : ` To withdraw them, import it again with --replaces ${replaces}.`;
  const note = `This file lacks ${counted(missing.length, 'record')} of import ${replaces}, left in force.${advice}`;
  return { replaces, withdrawn: matched, superseded: attempts, notes: [note] };
}
