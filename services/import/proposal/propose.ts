/** For a file whose layout is not known: a profile to look over and correct, beside the rows that it is for. */
import { normaliseSim } from '../../../domain/commands/fields';
import { maskPins } from '../../../domain/commands/validation-messages';
import { DESTINATIONS, REGIONS, SERVICES, TIERS } from '../../../domain/commands/usage';
import { FileError } from '../../../infra/files/file-error';
import { FIELDS, type Field, type FieldRule, type Kind, type Profile } from '../../../infra/files/profile';
import type { FileSource } from '../../../infra/files/source';
import { type Row, UNCALCULATED } from '../../../infra/files/table';
import { UNIT_NAMES, unitNamed } from '../../../infra/files/values/quantities';
import type { Ledger } from '../../core/ledger/ledger';
import { Directory } from '../../core/reports/imports/directory';
import { missingFields, nameKey } from '../column-names';
import { tablesOf, topOf } from '../open-import';
import { DateEvidence } from '../survey';
import type { ReadOptions } from '../types';
import { type Column, gridOf } from './columns';
import { type Hints, PIN_TITLE, UNIT_TO_CHOOSE, guessKind, guessRules } from './guesses';

const ROWS_SHOWN = 5;
const MAX_WORDS = 20;

export interface Proposal {
  profile: Profile & { kind: Kind };
  /** `words` are a column's different values, where they are few enough to be mapped one by one. */
  columns: { name: string; title: string; words: string[] }[];
  /** The first rows as the file has them, without PINs. */
  rows: { row: number; cells: string[] }[];
  /** What the file cannot tell. */
  questions: string[];
  /** What a mapping may choose from. */
  choices: { fields: Field[]; units: Record<string, string[]>; words: Record<string, string[]> };
}

const WORDS = {
  service: [...SERVICES],
  destination: [...DESTINATIONS],
  direction: ['out', 'in'],
  region: [...REGIONS],
  tier: [...TIERS],
};

const unitsOf = (measure: string): string[] => UNIT_NAMES.filter((name) => unitNamed(name)?.measure === measure);
const UNITS = { seconds: unitsOf('seconds'), bytes: unitsOf('bytes'), quantity: UNIT_NAMES };

async function hintsFor(ledger: Ledger, columns: readonly Column[], units: string[]): Promise<Hints> {
  const directory = new Directory(ledger, await ledger.current());
  const cells = columns.flatMap((column) => column.cells).filter((cell) => /^[^\p{Cc}\p{Cs}]{1,128}$/u.test(cell));
  await directory.load(new Set(cells.map(normaliseSim)), new Set(cells));
  return {
    units,
    isAccount: (cell) => directory.account(cell) !== undefined,
    isSim: (cell) => directory.hasSim(normaliseSim(cell)),
  };
}

function questionsOn({ kind, fields = {} }: Proposal['profile']): string[] {
  const unitless = Object.entries(fields).filter(([, { unit }]) => unit === UNIT_TO_CHOOSE);
  return [
    ...missingFields(kind, fields).map(
      (field) => `No column seems to hold the ${field}: choose one, or a value for every row.`,
    ),
    ...unitless.map(
      ([field]) =>
        `The file does not say in what unit it gives the ${field === 'bytes' ? 'volume' : 'duration'}: choose one.`,
    ),
  ];
}

export async function proposeProfile(ledger: Ledger, source: FileSource, options: ReadOptions): Promise<Proposal> {
  const tops: [sheet: string | undefined, top: Row[]][] = [];
  for (const table of await tablesOf(source, options)) tops.push([table.sheet, await topOf(table)]);
  const [[sheet, top] = [undefined, []]] = tops.sort(([, a], [, b]) => b.length - a.length);
  const { header, rows, columns } = gridOf(top);
  if (rows.length === 0) throw new FileError(`${source.name} has no rows from which to propose a mapping`);

  const kind = options.kind ?? guessKind(columns);
  const guessed = guessRules(kind, columns, await hintsFor(ledger, columns, options.units ?? []));
  const defaults = new Map(Object.entries(options.defaults ?? {}).map(([name, value]) => [nameKey(name), value]));
  const fields = FIELDS[kind].flatMap((field): [Field, FieldRule][] => {
    const [rule, value] = [guessed[field], field === 'pin' ? undefined : defaults.get(nameKey(field))];
    if (rule && rule.value === undefined) return [[field, { ...rule, default: value }]];
    // A constant destination would override what a number tells, so it stays a flag.
    const constant = field === 'destination' && guessed.dialled ? undefined : (value ?? rule?.value);
    return constant === undefined ? [] : [[field, { value: constant }]];
  });
  // Next month's file may have no date that shows the order.
  const dates = new DateEvidence();
  const dated = guessed.at?.column ?? guessed.at?.join?.[0];
  for (const cell of columns.find(({ name }) => name === dated)?.cells ?? []) dates.add(cell);
  const dateOrder = options.dateOrder ?? (dates.orders?.length === 1 ? dates.orders[0] : undefined);
  const { timeZone, decimal, encoding, delimiter, country, idPrefix, hashRows } = options;
  const profile = {
    ...{ kind, columns: header?.cells.map((cell) => cell.trim()).filter(Boolean), header: header && true },
    ...{ timeZone, dateOrder, decimal, encoding, delimiter, country, idPrefix, hashRows },
    ...{ sheet: tops.length > 1 ? sheet : undefined, fields: Object.fromEntries(fields), skip: [] },
  };

  const shown = (cell: string, index: number): string => {
    if (PIN_TITLE.test(columns[index]?.words ?? '')) return '***';
    return cell === UNCALCULATED ? '' : kind === 'pins' ? maskPins(cell) : cell.slice(0, 100);
  };
  return {
    profile,
    columns: columns.map(({ name, title, cells }, index) => {
      const words = [...new Set(cells.map((cell) => shown(cell, index)))];
      return { name, title, words: words.length <= MAX_WORDS ? words : [] };
    }),
    rows: rows.slice(0, ROWS_SHOWN).map(({ number, cells }) => ({ row: number, cells: cells.map(shown) })),
    questions: questionsOn(profile),
    choices: { fields: FIELDS[kind].filter((field) => field !== 'type'), units: UNITS, words: WORDS },
  };
}
