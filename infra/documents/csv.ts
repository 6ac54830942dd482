/** CSV that is safe to open in a spreadsheet. */
import { stringify } from 'csv-stringify/sync';

export interface CsvColumn<R> {
  title: string;
  cell: (row: R) => string | number | null | undefined;
  /** Its cells are the ledger's own figures, whose minus sign must stay a minus sign. */
  figure?: boolean;
}

const ROWS_AT_ONCE = 1_000;

/** The signs that start a formula, in their full-width forms too, after any spaces that a spreadsheet may trim. */
const STARTS_FORMULA = /^\s*[=+\-@\uFF1D\uFF0B\uFF0D\uFF20]|^[\t\r]/;
/** Where the list separator is a semicolon, a spreadsheet starts a new cell there, inside quotes or not. */
const STARTS_FORMULA_WITHIN = /;(?=[\s"]*[=+\-@\uFF1D\uFF0B\uFF0D\uFF20])/g;
const FIGURE = /^-?\d+(\.\d+)?$/;

/** An apostrophe in front makes a spreadsheet take the cell as text. */
export function safeCell(text: string): string {
  return `${STARTS_FORMULA.test(text) ? "'" : ''}${text.replace(STARTS_FORMULA_WITHIN, ";'")}`;
}

/** RFC 4180 in UTF-8, a piece at a time. The byte order mark is what makes Excel read Cyrillic and Japanese. */
export async function* csvOf<R>(
  rows: Iterable<R> | AsyncIterable<R>,
  columns: readonly CsvColumn<R>[],
): AsyncGenerator<string> {
  const write = (records: string[][]): string =>
    stringify(records, { record_delimiter: 'windows', quoted_match: /[\r\n]/ });
  const cellOf = (row: R, { cell, figure }: CsvColumn<R>): string => {
    const text = String(cell(row) ?? '');
    return figure && FIGURE.test(text) ? text : safeCell(text);
  };
  yield `\uFEFF${write([columns.map(({ title }) => title)])}`;
  let waiting: string[][] = [];
  for await (const row of rows) {
    if (waiting.push(columns.map((column) => cellOf(row, column))) < ROWS_AT_ONCE) continue;
    yield write(waiting);
    waiting = [];
  }
  if (waiting.length > 0) yield write(waiting);
}
