/** Works out how a file is to be read, and refuses it whole if that would take a guess. Writes nothing. */
import { hasNumberingPlan } from '../../domain/destinations';
import { FileError } from '../../infra/files/file-error';
import { openTables } from '../../infra/files/open-tables';
import type { FileSource, OnProgress } from '../../infra/files/source';
import type { Row, Table } from '../../infra/files/table';
import { zoneNamed } from '../../infra/files/values/zones';
import { checkFirstRows, checkHashRows, recordCheck } from './file-checks';
import { type Binding, type Layout, MAX_ROWS_ABOVE_HEADER, type Misfit, findLayout } from './layout';
import { type KnownLayout, recognise } from './recognise';
import { RecordReader } from './record-reader';
import { RowShapes, isBlank } from './row-shapes';
import { UnknownLayout } from './stops';
import { styleOf } from './style';
import { surveyTable } from './survey';
import type { ImportSummary, ReadOptions, RowRecord, SkipReason, Understanding } from './types';

const TOP_ROWS = 2 * MAX_ROWS_ABOVE_HEADER;
const SAMPLE_ROWS = 5;

export interface OpenImport {
  /** As given, with the profile that was recognised, and with that profile's settings where none was given. */
  options: ReadOptions;
  layout: Layout;
  understood: Understanding;
  notes: string[];
  recordCount: number;
  /** Filled in anew each time that the records are read. */
  skipped: ImportSummary['skipped'];
  records(onProgress?: OnProgress): AsyncGenerator<RowRecord[]>;
}

export async function topOf(table: Table): Promise<Row[]> {
  const top: Row[] = [];
  for await (const rows of table.rows()) {
    for (const row of rows) if (!isBlank(row) && top.push(row) === TOP_ROWS) return top;
  }
  return top;
}

function chooseTable(name: string, tops: [Table, Row[]][], options: ReadOptions): [Table, Layout, Row[]] {
  const tables = tops.map(([table]) => table);
  const fitting: [Table, Layout, Row[]][] = [];
  let closest: Misfit = { found: -1, problem: `${name} is empty` };
  for (const [table, top] of tops) {
    if (top.length === 0) continue;
    const layout = findLayout(tables.length > 1 ? `${name} (sheet "${table.sheet}")` : name, top, options);
    if ('kind' in layout) fitting.push([table, layout, top]);
    else if (layout.found > closest.found) closest = layout;
  }
  if (fitting.length > 1) {
    const sheets = fitting.map(([{ sheet }]) => `"${sheet}"`).join(', ');
    throw new FileError(`${name} has several sheets to import (${sheets}): give --sheet, for one at a time`);
  }
  if (fitting[0]) return fitting[0];
  const hint = tables[0]?.encoding === null ? ' (its encoding could not be told: give --encoding)' : '';
  if (closest.found < 0 || options.profile?.fields) throw new FileError(closest.problem + hint);
  const asJson =
    tables[0]?.format === 'json' ? `. ${name} is JSON: give it to \`airledger apply\` if it holds commands` : '';
  throw new UnknownLayout(closest.problem + hint + asJson);
}

function describe(
  { field, columns, label, unit, givenUnits, unitColumn, fallback, isDefault }: Binding,
  header: Row | undefined,
): string {
  const always = field === 'destination' && isDefault ? 'where no number tells it,' : 'always';
  if (columns.length === 0) return `${always} ${JSON.stringify(fallback)}`;
  const given = givenUnits.filter(({ measure }) => field === 'quantity' || field === measure).map(({ name }) => name);
  const units =
    unitColumn === undefined
      ? (unit?.name ?? given.join(' or '))
      : `the unit of column "${header?.cells[unitColumn] ?? unitColumn + 1}"`;
  return label + (units ? `, in ${units}` : '') + (fallback ? `, or else ${JSON.stringify(fallback)}` : '');
}

function notesOn(tables: Table[], table: Table, layout: Layout, first: RowRecord[]): string[] {
  const notes: string[] = [];
  const has = (name: string): boolean => layout.bindings.some(({ field }) => field === name);
  const others = tables.filter((other) => other !== table).map(({ sheet }) => `"${sheet}"`);
  if (others.length > 0) notes.push(`Sheets without the columns to import were left out: ${others.join(', ')}.`);
  if (table.encoding === null) notes.push('The encoding could not be told, so only ASCII was read: give --encoding.');
  if (layout.kind === 'accounts' && !has('at') && !has('activated'))
    notes.push('No column "at" or "activated" gives a date, so these start now and take no earlier usage.');
  const times = first.filter(({ problem }) => problem === undefined).map(({ values }) => String(values.at));
  const lacksSeconds =
    times.every((at) => at.slice(17, 19) === '00') && new Set(times.map((at) => at.slice(11))).size > 4;
  if (layout.kind === 'usage' && !has('id') && lacksSeconds)
    notes.push('The times have no seconds. If a spreadsheet dropped them, import the original file instead.');
  return notes;
}

/** Each setting that is given comes before the profile's. The order of dates and the decimal mark are weighed later. */
function withProfileSettings(given: ReadOptions): ReadOptions {
  const options = { ...given };
  for (const setting of ['timeZone', 'encoding', 'delimiter', 'sheet', 'country', 'idPrefix'] as const)
    options[setting] ??= given.profile?.[setting];
  options.hashRows ??= given.profile?.hashRows;
  options.delimiter = options.delimiter?.replace(/^(tab|\\t)$/i, '\t');
  const { country } = options;
  if (country === undefined || country === 'none') return options;
  if (!hasNumberingPlan(country.toUpperCase()))
    throw new FileError(`"${country}" is not a country's code: give one like RU, GB or US, or none`);
  return { ...options, country: country.toUpperCase() };
}

export const tablesOf = (source: FileSource, options: ReadOptions): Promise<Table[]> =>
  openTables(source, withProfileSettings(options));

/** `saved` are the profiles that the ledger keeps. They and the shipped ones are tried if no profile is given. */
export async function openImport(
  source: FileSource,
  given: ReadOptions,
  saved: readonly KnownLayout[],
  onProgress?: OnProgress,
): Promise<OpenImport> {
  const { name } = source;
  const options = withProfileSettings(given);
  const { timeZone, country } = options;
  const zone = timeZone === undefined ? undefined : zoneNamed(timeZone);
  if (zone === null)
    throw new FileError(`"${timeZone}" is not a time zone: give one like UTC, +03:00 or Europe/Moscow`);
  const tables = await openTables(source, options);
  const tops: [Table, Row[]][] = [];
  for (const table of tables) tops.push([table, await topOf(table)]);

  const known = options.profile
    ? undefined
    : await recognise(
        name,
        tops.map(([, top]) => top),
        saved,
        options,
      );
  if (known) {
    const file = await openImport(source, { ...given, profile: known.profile }, [], onProgress).catch(
      (error: unknown) => {
        if (error instanceof FileError) error.message = `${name} was recognised as ${known.title}. ${error.message}`;
        throw error;
      },
    );
    file.understood.recognised = known.title;
    return file;
  }

  const [table, layout, top] = chooseTable(name, tops, options);
  const isText = table.format === 'text';
  const shapes = new RowShapes(name, layout, top, !isText, options.hashRows);
  const firstRows = top.filter((row) => shapes.skipReason(row) === undefined);
  const survey = await surveyTable(table, layout, shapes, recordCheck(name, layout, firstRows, options), onProgress);

  const style = { ...styleOf(name, options, survey, layout.isRejects ? undefined : table.delimiter), zone };
  const idPrefix = layout.isRejects ? undefined : options.idPrefix;
  const reader = new RecordReader(layout, shapes, style, { delimiter: table.delimiter, idPrefix, isText });
  const first = firstRows.map((row) => reader.read(row));
  if (!layout.isRejects) {
    checkFirstRows(name, first, options);
    if (isText) checkHashRows(name, layout, survey, options);
  }

  const { rows, ...form } = table;
  const skipped: ImportSummary['skipped'] = {};
  return {
    options,
    layout,
    skipped,
    recordCount: survey.records,
    notes: notesOn(tables, table, layout, first),
    understood: {
      kind: layout.kind,
      ...form,
      headerRow: layout.header?.number || null,
      fields: Object.fromEntries(layout.bindings.map((binding) => [binding.field, describe(binding, layout.header)])),
      ignoredColumns: layout.isRejects ? [] : layout.ignored,
      timeZone,
      country,
      dateOrder: style.orders.length === 1 && !style.format ? style.orders[0] : undefined,
      decimal: style.decimal,
      sample: first.slice(0, SAMPLE_ROWS).map(({ row, values: { pin, ...values } }) => ({ row, values })),
    },
    async *records(onRead) {
      for (const reason of Object.keys(skipped) as SkipReason[]) skipped[reason] = 0;
      for await (const piece of rows(onRead)) {
        const records: RowRecord[] = [];
        for (const row of piece) {
          const reason = shapes.skipReason(row);
          if (reason === undefined) records.push(reader.read(row));
          else if (row.number !== layout.header?.number) skipped[reason] = (skipped[reason] ?? 0) + 1;
        }
        yield records;
      }
    },
  };
}
