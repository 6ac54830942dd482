/** Works out how a file is to be read, and refuses it whole if that would take a guess. Writes nothing. */
import { FileError } from '../../infra/files/file-error';
import { openTables } from '../../infra/files/open-tables';
import type { FileSource, OnProgress } from '../../infra/files/source';
import type { Row, Table } from '../../infra/files/table';
import { zoneNamed } from '../../infra/files/values/zones';
import { type Binding, type Layout, MAX_ROWS_ABOVE_HEADER, type Misfit, findLayout } from './layout';
import { type ReadRecord, RecordReader } from './record-reader';
import { RowShapes, isBlank } from './row-shapes';
import { styleOf } from './style';
import { surveyTable } from './survey';
import type { ImportSummary, ReadOptions, RowRecord, Understanding } from './types';

const TOP_ROWS = 2 * MAX_ROWS_ABOVE_HEADER;
const SAMPLE_ROWS = 5;

export interface OpenImport {
  layout: Layout;
  understood: Understanding;
  notes: string[];
  recordCount: number;
  /** Filled in as the records are read. */
  skipped: ImportSummary['skipped'];
  records(onProgress?: OnProgress): AsyncGenerator<RowRecord[]>;
}

async function topOf(table: Table): Promise<Row[]> {
  const top: Row[] = [];
  for await (const rows of table.rows()) {
    for (const row of rows) if (!isBlank(row) && top.push(row) === TOP_ROWS) return top;
  }
  return top;
}

async function chooseTable(name: string, tables: Table[], options: ReadOptions): Promise<[Table, Layout, Row[]]> {
  const fitting: [Table, Layout, Row[]][] = [];
  let closest: Misfit = { found: -1, problem: `${name} is empty` };
  for (const table of tables) {
    const top = await topOf(table);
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
  throw new FileError(closest.problem + hint);
}

/** When most rows lack the same setting, the fault is the file's, and refusing them one by one would help nobody. */
function requireSettings(name: string, first: ReadRecord[]): void {
  const lacking = first.filter(({ needs }) => needs !== undefined);
  if (lacking.length * 2 > first.length)
    throw new FileError(`${name}, row ${lacking[0]?.row}: ${lacking[0]?.problem}. Nothing was imported.`);
}

function describe({ columns, label, unit, unitColumn, fallback }: Binding, header: Row | undefined): string {
  if (columns.length === 0) return `always ${JSON.stringify(fallback)}`;
  const units =
    unitColumn === undefined ? unit?.name : `the unit of column "${header?.cells[unitColumn] ?? unitColumn + 1}"`;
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
    notes.push(
      'The times have no seconds. If a spreadsheet dropped them, these rows will not match the original file’s.',
    );
  return notes;
}

export async function openImport(
  source: FileSource,
  options: ReadOptions,
  onProgress?: OnProgress,
): Promise<OpenImport> {
  const { profile } = options;
  const timeZone = options.timeZone ?? profile?.timeZone;
  const zone = timeZone === undefined ? undefined : zoneNamed(timeZone);
  if (zone === null)
    throw new FileError(`"${timeZone}" is not a time zone: give one like UTC, +03:00 or Europe/Moscow`);
  const tables = await openTables(source, {
    encoding: options.encoding ?? profile?.encoding,
    delimiter: (options.delimiter ?? profile?.delimiter)?.replace(/^(tab|\\t)$/i, '\t'),
    sheet: options.sheet ?? profile?.sheet,
    maxUnpackedBytes: options.maxUnpackedBytes,
  });
  const [table, layout, top] = await chooseTable(source.name, tables, options);
  const shapes = new RowShapes(source.name, layout, top, table.format === 'xlsx');
  const survey = await surveyTable(table, layout, shapes, onProgress);

  const style = { ...styleOf(source.name, options, survey, layout.isRejects ? undefined : table.delimiter), zone };
  const reader = new RecordReader(layout, shapes, style, table.delimiter);
  const first = top.filter((row) => shapes.skipReason(row) === undefined).map((row) => reader.read(row));
  if (!layout.isRejects) requireSettings(source.name, first);

  const { rows, ...form } = table;
  const skipped: ImportSummary['skipped'] = {};
  return {
    layout,
    skipped,
    recordCount: survey.records,
    notes: notesOn(tables, table, layout, first),
    understood: {
      kind: layout.kind,
      ...form,
      headerRow: layout.header?.number ?? null,
      fields: Object.fromEntries(layout.bindings.map((binding) => [binding.field, describe(binding, layout.header)])),
      ignoredColumns: layout.isRejects ? [] : layout.ignored,
      timeZone,
      dateOrder: style.orders.length === 1 && !style.format ? style.orders[0] : undefined,
      decimal: style.decimal,
      sample: first.slice(0, SAMPLE_ROWS).map(({ row, values: { pin, ...values } }) => ({ row, values })),
    },
    async *records(onRead) {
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
