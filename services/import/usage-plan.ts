/** Decides, before anything is recorded, what a file of usage does about the usage that the ledger has already. */
import { canonicalJson } from '../../domain/hash';
import { type ImportRecord, stands } from '../../domain/imports/record';
import { counted, grouped } from '../../domain/words';
import type { OnProgress } from '../../infra/files/source';
import { findImport, importsWith, successorOf } from '../core/ledger/imports/records';
import type { Ledger } from '../core/ledger/ledger';
import { Directory } from '../core/reports/imports/directory';
import { type Recorded, RecordedUsage } from '../core/reports/imports/recorded-usage';
import type { RowSet } from './compact';
import { Comparison, type Match } from './comparison';
import { draftsOf } from './drafts';
import { LIKENESSES, type Likeness } from './likeness';
import type { OpenImport } from './open-import';
import { findOtherPeriod, findShifts } from './probes';
import { type Reissue, planReissue } from './reissue';
import { CloseMatch, stop } from './stops';
import type { MatchOptions } from './types';

/** With fewer, each is refused by itself. */
const MANY_NUMBERS = 5;
const MAX_IMPORTS_NAMED = 3;

export interface UsagePlan {
  directory: Directory;
  /** Rows that are not sent, as the ledger has them. */
  duplicates: RowSet;
  amendments: ReadonlyMap<number, number>;
  reissue?: Reissue;
  notes: string[];
}

export type Identity = Pick<ImportRecord, 'file' | 'hash' | 'settings'>;

/** Some likenesses also happen by chance, and tell only where most of the file is in the ledger. */
function tellingMatches({ matches, claimed, rows, hasSeconds }: Comparison): Match[] {
  if ((matches.length + claimed.size) * 2 > rows) return matches;
  const isResaved = !hasSeconds || matches.filter(({ likeness }) => likeness === 'seconds').length >= 3;
  const byChance: Likeness[] = ['quantity', 'renumbered', ...(isResaved ? [] : ['seconds' as const])];
  return matches.filter(({ likeness }) => !byChance.includes(likeness));
}

function checkNewRows(name: string, { options }: OpenImport, { unitless, numbers, duplicates }: Comparison): void {
  if (unitless) throw stop(name, unitless.record.row, unitless.record.unitless ?? '');
  const { valid, invalid, firstInvalid } = numbers;
  // Among national numbers, some are valid abroad by chance. Where none is, nothing can be misread.
  const isHarmless = valid === 0 && (duplicates.size > 0 || firstInvalid?.record.fallbackDestination !== undefined);
  if (options.country === 'none' || invalid < MANY_NUMBERS || invalid * 9 < valid || isHarmless) return;
  throw stop(
    name,
    firstInvalid?.record.row,
    `${grouped(invalid)} of the ${counted(valid + invalid, 'number')} without a plus sign are not international ones, starting here, so the others may not be either: give --country (like RU or US), set the distributor's country, or give --country none if every number begins with its country code`,
  );
}

async function origins(ledger: Ledger, records: readonly Recorded[]): Promise<[ids: string[], words: string]> {
  const ids = [...new Set(records.flatMap((recorded) => recorded.import ?? []))];
  const named: string[] = [];
  for (const id of ids.slice(0, MAX_IMPORTS_NAMED))
    named.push(`import ${id} (${(await findImport(ledger, id))?.file})`);
  if (named.length === 0) return [ids, 'recorded earlier, not by a listed import'];
  return [ids, `of ${named.join(' and ')}${ids.length > named.length ? ' and others' : ''}`];
}

async function closeMatch(ledger: Ledger, name: string, matches: readonly Match[]): Promise<CloseMatch> {
  const [imports, origin] = await origins(
    ledger,
    matches.map(({ recorded }) => recorded),
  );
  const [{ row, likeness, recorded }] = matches as [Match];
  return new CloseMatch(
    `${name}: ${counted(matches.length, 'row')} closely ${matches.length > 1 ? 'match' : 'matches'} usage ${origin}. ` +
      `Row ${row} is like record "${recorded.command.id}" of account "${recorded.account}", but ${LIKENESSES[likeness]}. ` +
      'Nothing was imported. Give --on-match skip to leave those rows out, --replace to take this file in place of the ' +
      'earlier one, or --on-match accept to go on and charge them too.',
    imports,
    true,
  );
}

/** An import of these very bytes, whose rows other settings have changed past recognition. */
async function readOtherwise(
  ledger: Ledger,
  { hash, settings }: Identity,
  recognised: number,
): Promise<ImportRecord | undefined> {
  for (const earlier of (await importsWith(ledger, 'hash', hash)).filter(stands).reverse()) {
    if (canonicalJson(earlier.settings) === canonicalJson(settings)) return undefined;
    // Its refused rows wait in suspense with the times that it gave them.
    const isRetimed = ['timeZone', 'dateOrder'].some(
      (name) => ![undefined, settings[name]].includes(earlier.settings[name]),
    );
    const isUnrecognised =
      (earlier.accepted?.rows ?? 0) > recognised ||
      (isRetimed && earlier.accepted?.rows === 0 && earlier.refused?.rows !== 0);
    if (isUnrecognised && !(await successorOf(ledger, earlier.import))) return earlier;
  }
  return undefined;
}

/** Throws if a person must decide. */
export async function planUsage(
  ledger: Ledger,
  file: OpenImport,
  identity: Identity,
  options: MatchOptions,
  onProgress?: OnProgress,
): Promise<UsagePlan> {
  const { file: name } = identity;
  const { onMatch } = options;
  const isReissue = onMatch === 'replace' || options.replace === true || options.replaces !== undefined;
  const db = await ledger.current();
  const [directory, usage] = [new Directory(ledger, db), new RecordedUsage(ledger.log, db)];
  const compare = async (shifts: number[]): Promise<Comparison> => {
    const comparison = new Comparison(usage, directory, shifts, isReissue);
    for await (const batch of draftsOf(file.records(onProgress), directory)) await comparison.add(batch);
    return comparison;
  };

  let comparison = await compare([]);
  checkNewRows(name, file, comparison);
  const { duplicates, amendments, outdated } = comparison;
  const plan: UsagePlan = { directory, duplicates, amendments, notes: [] };
  if (outdated > 0)
    plan.notes.push(
      `Rows that differ from a record which has been amended change nothing (${grouped(outdated)} here). If this file is the newer, give --replace.`,
    );
  if (onMatch === 'accept' && !isReissue) return plan;

  const zones = new Map<string | undefined, unknown>([[undefined, undefined]]);
  const shifts = await findShifts(usage, comparison, async ({ import: id }) => {
    if (!zones.has(id)) zones.set(id, (await findImport(ledger, id ?? ''))?.settings.timeZone);
    return zones.get(id) !== file.options.timeZone;
  });
  if (shifts.length > 0) comparison = await compare(shifts);
  const matches = tellingMatches(comparison);
  const earlier = await readOtherwise(ledger, identity, comparison.claimed.size + matches.length);
  const overlap = await findOtherPeriod(usage, comparison, options.replaces);
  if (overlap) {
    const [, origin] = await origins(ledger, [overlap[1]]);
    throw stop(
      name,
      overlap[0].record.row,
      `its month is covered by totals ${origin}, and a month's total includes those of its days: undo that import, name it with --replaces, or give --on-match accept to charge both`,
    );
  }
  if (isReissue) {
    const same = await importsWith(ledger, 'hash', identity.hash);
    const reissue = await planReissue(ledger, usage, comparison, matches, {
      ...options,
      attempts: same
        .filter(({ settings }) => canonicalJson(settings) === canonicalJson(identity.settings))
        .map((each) => each.import),
      replaces: options.replaces ?? earlier?.import,
    });
    return { ...plan, reissue, notes: [...plan.notes, ...reissue.notes] };
  }
  if (earlier) {
    const problem = `${name} is the file of import ${earlier.import} (${earlier.file}), and these settings make other records of its rows`;
    throw new CloseMatch(
      `${problem}. Nothing was imported. Give --replace to take this reading in place of the earlier one, or --on-match accept to go on and charge both.`,
      [earlier.import],
      false,
    );
  }
  if (matches.length === 0) return plan;
  if (onMatch !== 'skip') throw await closeMatch(ledger, name, matches);
  for (const { row } of matches) duplicates.add(row);
  plan.notes.push(
    `Left out for closely matching recorded usage, and counted as duplicate: ${counted(matches.length, 'row')}.`,
  );
  return plan;
}
