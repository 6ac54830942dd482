/** Finds a table's header, and the columns that each field is read from. */
import { FileError } from '../../infra/files/file-error';
import { FIELDS, type Field, type FieldRule, type Kind } from '../../infra/files/profile';
import type { Row } from '../../infra/files/table';
import { UNIT_NAMES, type Unit, unitNamed } from '../../infra/files/values/quantities';
import { type Rules, kindOf, missingFields, misspeltField, nameKey, rulesFromNames } from './column-names';
import { isRejectsHeader } from './rejects';
import type { ReadOptions } from './types';

export const MAX_ROWS_ABOVE_HEADER = 100;

/** A field, and where its text is. With no columns it is a constant, held in `fallback`. */
export interface Binding {
  field: Field;
  columns: number[];
  /** How several columns make one value. */
  combine: 'join' | 'sum' | 'first';
  fallback?: string;
  /** The fallback is for rows that do not say, and not a constant. */
  isDefault: boolean;
  map?: Map<string, string>;
  unit?: Unit;
  /** Those that the user gave, for a quantity that has none of its own. */
  givenUnits: Unit[];
  unitColumn?: number;
  /** For messages: `column "Start"`. */
  label: string;
}

export interface Layout {
  kind: Kind;
  header?: Row;
  bindings: Binding[];
  skip: { column: number; values: Set<string> }[];
  ignored: string[];
  /** A rejects file has one layout, whatever profile the rows were first read with. */
  isRejects: boolean;
}

/** Why a table has no header that fits. The candidate with most `found` is the one to speak of. */
export interface Misfit {
  found: number;
  problem: string;
}

const BETWEEN = { join: ' and ', sum: ' + ', first: ' or ' };

export const valueKey = (value: string): string => value.normalize('NFKC').trim().toLowerCase();
const isPosition = (column: string): boolean => /^\d+$/.test(column);
const columnsOf = ({ column, join, sum, first }: FieldRule): string[] =>
  join ?? sum ?? first ?? (column === undefined ? [] : [column]);
const quoted = (names: string[]): string => names.map((name) => `"${name}"`).join(', ');

function unitsGiven(names: readonly string[] = []): Unit[] {
  const units = names.map((name) => {
    const unit = unitNamed(name);
    if (!unit) throw new FileError(`"${name}" is not a unit: give one of ${UNIT_NAMES.join(', ')}`);
    return unit;
  });
  if (new Set(units.map(({ measure }) => measure)).size < units.length)
    throw new FileError('give at most one --unit of time, and one of volume');
  return units;
}

/** Adds what the settings say of every row. Of the columns that `first` lists, a file need have only one. */
function withDefaults(kind: Kind, rules: Rules, keys: string[], options: ReadOptions): Rules {
  const { defaults = {}, country, profile } = options;
  const all = { ...rules };
  for (const field of FIELDS[kind]) {
    const first = rules[field]?.first?.filter((column) => isPosition(column) || keys.includes(nameKey(column)));
    if (first?.length) all[field] = { ...rules[field], first };
  }
  if (kind === 'usage' && country && country !== 'none') all.country = { ...all.country, default: country };
  if (kind === 'usage' && profile?.runningTotal) all.type = { value: 'report-session' };
  for (const [name, value] of Object.entries(defaults)) {
    const field = FIELDS[kind].find((known) => nameKey(known) === nameKey(name));
    if (field) all[field] = { ...all[field], default: value };
  }
  return all;
}

function namedColumns(rules: Rules, { profile }: ReadOptions): string[] {
  const columns = Object.values(rules).flatMap((rule) => [...columnsOf(rule), rule.unitColumn ?? []].flat());
  return [...new Set([...columns, ...(profile?.skip ?? []).map(({ column }) => column)])].filter((c) => !isPosition(c));
}

function bind(name: string, kind: Kind, rules: Rules, header: Row | undefined, options: ReadOptions): Layout {
  const names = header?.cells.map((cell) => cell.trim()) ?? [];
  const keys = names.map(nameKey);
  const used = new Set<number>();
  const indexOf = (column: string): number => {
    const index = isPosition(column) ? Number(column) - 1 : keys.indexOf(nameKey(column));
    if (!isPosition(column) && keys.lastIndexOf(nameKey(column)) !== index)
      throw new FileError(`${name}, row ${header?.number}: two columns are named "${names[index]}": rename one`);
    used.add(index);
    return index;
  };
  const stray = Object.keys(options.defaults ?? {}).find((key) => !FIELDS[kind].map(nameKey).includes(nameKey(key)));
  if (stray !== undefined)
    throw new FileError(
      `${name} holds ${kind}, with no field "${stray}": give a default for ${FIELDS[kind].join(', ')}`,
    );

  const givenUnits = unitsGiven(options.units);
  const bindings = FIELDS[kind].flatMap((field): Binding[] => {
    const rule = rules[field];
    if (!rule) return [];
    const columns = columnsOf(rule).map(indexOf);
    const combine = rule.sum ? 'sum' : rule.first ? 'first' : 'join';
    const titles = columns.map((index) => (names[index] ? `"${names[index]}"` : String(index + 1)));
    return [
      {
        field,
        columns,
        combine,
        givenUnits,
        fallback: rule.value ?? rule.default,
        isDefault: rule.value === undefined,
        map: rule.map && new Map(Object.entries(rule.map).map(([from, to]) => [valueKey(from), to])),
        unit: rule.unit === undefined ? undefined : unitNamed(rule.unit),
        unitColumn: rule.unitColumn === undefined ? undefined : indexOf(rule.unitColumn),
        label: columns.length === 0 ? `the ${field} given` : `column ${titles.join(BETWEEN[combine])}`,
      },
    ];
  });
  const skip = (options.profile?.skip ?? []).map(({ column, values }) => ({
    column: indexOf(column),
    values: new Set(values.map(valueKey)),
  }));
  const ignored = names.filter((title, index) => title !== '' && !used.has(index));
  return { kind, header, bindings, skip, ignored, isRejects: isRejectsHeader(keys) };
}

function tryHeader(name: string, header: Row | undefined, given: ReadOptions): Layout | Misfit {
  const cells = header?.cells ?? [];
  const keys = cells.map(nameKey);
  const options: ReadOptions = isRejectsHeader(keys)
    ? { defaults: given.defaults, country: given.country, units: given.units }
    : given;
  const left = (options.ignore ?? []).map(nameKey);
  const named = cells.filter((cell) => !left.includes(nameKey(cell)));
  const { fields, kind: profileKind } = options.profile ?? {};
  const kind = fields
    ? (profileKind ?? 'usage')
    : (options.kind ?? profileKind ?? kindOf(named, Object.keys(options.defaults ?? {})));
  const own = fields ?? rulesFromNames(kind, named, isRejectsHeader(keys));
  const rules = withDefaults(kind, own, keys, options);

  const wanted = namedColumns(rules, options);
  const absent = wanted.filter((column) => !keys.includes(nameKey(column)));
  const found = wanted.length - absent.length;
  if (absent.length > 0) return { found, problem: `has no column ${quoted(absent)}, which the profile names` };
  const missing = missingFields(kind, rules);
  if (missing.length > 0 || (!fields && found === 0)) {
    const fix = fields ? 'add it to the profile' : 'name the columns like the fields, or give a --profile';
    return {
      found,
      problem: `has no column for ${missing.join(', nor for ') || kind}: ${fix}, or --default FIELD=VALUE`,
    };
  }

  const layout = bind(name, kind, rules, header, options);
  for (const title of fields ? [] : layout.ignored) {
    const field = misspeltField(kind, rules, title);
    if (field && !left.includes(nameKey(title)))
      throw new FileError(
        `${name}, row ${header?.number}: is column "${title}" meant to be "${field}"? Name it so, or quite otherwise`,
      );
  }
  return layout;
}

/** `top` is the table's first rows that are not blank. */
export function findLayout(name: string, top: Row[], options: ReadOptions): Layout | Misfit {
  const { fields, header } = options.profile ?? {};
  const rejects = top.find((row) => isRejectsHeader(row.cells.map(nameKey)));
  let candidates: (Row | undefined)[] = rejects ? [rejects] : top.slice(0, MAX_ROWS_ABOVE_HEADER);
  if (!rejects && fields && namedColumns(fields, options).length === 0) {
    const widest = Math.max(...top.slice(0, 10).map((row) => row.cells.filter(Boolean).length));
    candidates = [header ? top.find((row) => row.cells.filter(Boolean).length * 2 > widest) : undefined];
  }
  let closest: Misfit = { found: -1, problem: `${name} is empty` };
  for (const row of candidates) {
    const tried = tryHeader(name, row, options);
    if ('kind' in tried) return tried;
    if (tried.found <= closest.found) continue;
    const place = row?.number && tried.found > 0 ? `${name}, row ${row.number}: the header` : name;
    closest = { found: tried.found, problem: `${place} ${tried.problem}` };
  }
  return closest;
}
