/** Tells from a file's first rows whether it has a layout for which there is a profile: a saved one, or a shipped one. */
import { FileError } from '../../infra/files/file-error';
import { type Profile, shippedProfile, shippedProfiles } from '../../infra/files/profile';
import type { Row } from '../../infra/files/table';
import { dateParts } from '../../infra/files/values/date-forms';
import { nameKey } from './column-names';
import { findLayout } from './layout';
import type { ReadOptions } from './types';

export interface KnownLayout {
  /** What `--profile` takes. */
  name: string;
  /** What people are told. */
  title: string;
  profile: Profile;
}

const isTime = (cell = ''): boolean => dateParts(cell.trim())?.hour !== undefined;
const areCounts = (...cells: (string | undefined)[]): boolean => cells.every((cell) => /^\d+$/.test(cell ?? ''));

/** The layouts that have no header are known by what each row holds. */
const ROW_TESTS: Record<string, (cells: string[]) => boolean> = {
  asterisk: (cells) =>
    isTime(cells[9]) &&
    areCounts(cells[12], cells[13]) &&
    /^(ANSWERED|NO ANSWER|BUSY|FAILED|CONGESTION|UNKNOWN)$/.test(cells[14] ?? ''),
  freeswitch: (cells) =>
    cells.length === 15 && isTime(cells[4]) && areCounts(cells[7], cells[8]) && /^[A-Z][A-Z_]+$/.test(cells[9] ?? ''),
};

const keysOf = (names: readonly string[]): Set<string> => new Set(names.map(nameKey).filter(Boolean));

function hasColumns(row: Row, { columns = [] }: Profile, isWhole: boolean): boolean {
  const [has, wanted] = [keysOf(row.cells), keysOf(columns)];
  return wanted.size > 0 && (!isWhole || has.size === wanted.size) && [...wanted].every((key) => has.has(key));
}

export async function shippedLayouts(): Promise<KnownLayout[]> {
  const layoutOf = async (name: string): Promise<KnownLayout> => {
    const profile = await shippedProfile(name);
    return { name, title: profile.title ?? name, profile };
  };
  return Promise.all((await shippedProfiles()).map(layoutOf));
}

/** `tops` has the first rows of each sheet. A saved profile is for one header exactly: a new column needs a new look. */
export async function recognise(
  name: string,
  tops: Row[][],
  saved: readonly KnownLayout[],
  { ignore, kind }: ReadOptions,
): Promise<KnownLayout | undefined> {
  const rows = tops.flat();
  const own = saved.filter(({ profile }) => rows.some((row) => hasColumns(row, profile, true)));
  if (own.length > 1) {
    const names = own.map((layout) => `"${layout.name}"`).join(' and ');
    throw new FileError(`${name} has the columns of the profiles ${names}: choose one with --profile`);
  }
  if (own[0]) return own[0];
  if ((kind ?? 'usage') !== 'usage' || tops.some((top) => 'kind' in findLayout(name, top, { ignore })))
    return undefined;
  return (await shippedLayouts()).find((layout) => {
    const test = ROW_TESTS[layout.name];
    if (!test) return rows.some((row) => hasColumns(row, layout.profile, false));
    return tops.some((top) => top.filter(({ cells }) => test(cells)).length * 2 > top.length);
  });
}
