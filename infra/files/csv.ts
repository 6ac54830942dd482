/**
 * Delimited text as rows. Unlike a strict RFC 4180 parser it goes on after a stray quote, which then costs one row
 * and not all that follow it, and it takes any mix of line ends.
 */
import { MAX_COLUMNS, MAX_ROW_CHARACTERS } from './limits';
import { type Row, rowTooLong, tooManyColumns } from './table';

const DELIMITERS = [',', ';', '\t', '|'];
const SEP_LINE = /^"?sep=(.)"?[,;\t ]*$/i;
const UNCLOSED = 'a quote is opened and not closed: close it, or take it out';

export class CsvReader {
  /** Whole lines not yet read: those of a quoted cell that may go on in the next piece. */
  private lines: string[] = [];
  private rest = '';
  private linesRead = 0;
  private width = 0;

  constructor(
    private readonly name: string,
    private readonly delimiter: string,
  ) {}

  write(piece: string): Row[] {
    const text = this.rest + piece;
    // A carriage return at the very end may be the first half of a line end.
    const held = text.endsWith('\r') ? '\r' : '';
    const lines = text.includes('\r') ? text.slice(0, text.length - held.length).split(/\r\n?|\n/) : text.split('\n');
    this.rest = lines.pop() + held;
    this.lines = this.lines.concat(lines);
    const rows = this.read(false);
    if (this.rest.length > MAX_ROW_CHARACTERS + 1) throw rowTooLong(this.name, this.linesRead + this.lines.length + 1);
    return rows;
  }

  end(): Row[] {
    // DOS programs end a file with Ctrl-Z.
    const last = this.rest.replace('\x1a', '');
    if (last !== '') this.lines.push(last.replace('\r', ''));
    const rows = this.read(true);
    if (last !== '' && !last.endsWith('\r')) (rows.at(-1) as Row).unterminated = true;
    return rows;
  }

  private read(atEnd: boolean): Row[] {
    const rows: Row[] = [];
    let index = 0;
    while (index < this.lines.length) {
      const line = this.lines[index] as string;
      const row: Row = { number: this.linesRead + index + 1, cells: [] };
      if (line.length > MAX_ROW_CHARACTERS) throw rowTooLong(this.name, row.number);
      let used = line.includes('"') ? this.readQuoted(index, row.cells) : 'plain';
      if (used === 'unfinished' && !atEnd) break;
      if (typeof used === 'string') {
        row.cells = line.split(this.delimiter);
        if (used !== 'plain') row.problem = UNCLOSED;
        used = 1;
      }
      if (row.cells.length > MAX_COLUMNS && row.cells.splice(MAX_COLUMNS).some(Boolean))
        throw tooManyColumns(this.name, row.number);
      if (row.cells.length > 1) this.width = row.cells.length;
      rows.push(row);
      index += used;
    }
    this.lines = this.lines.slice(index);
    this.linesRead += index;
    return rows;
  }

  /** Fills `cells`, and says how many lines they took. */
  private readQuoted(first: number, cells: string[]): number | 'unfinished' | 'unclosed' {
    let line = this.lines[first] as string;
    let [used, length] = [1, line.length];
    for (let start = 0; start <= line.length;) {
      const open = skipSpaces(line, start);
      if (line[open] === '"') {
        let [earlier, from] = ['', open + 1];
        let close = closingQuote(line, from);
        while (close < 0) {
          earlier += `${line.slice(from)}\n`;
          if (first + used === this.lines.length) return 'unfinished';
          [line, from] = [this.lines[first + used++] as string, 0];
          if ((length += line.length + 1) > MAX_ROW_CHARACTERS) return 'unclosed';
          close = closingQuote(line, from);
        }
        const value = earlier + line.slice(from, close);
        const end = skipSpaces(line, close + 1);
        const isWhole = end === line.length || line[end] === this.delimiter;
        if (earlier !== '' && (!isWhole || this.holdsRow(value))) return 'unclosed';
        if (isWhole) {
          cells.push(value.includes('"') ? value.replaceAll('""', '"') : value);
          start = end + 1;
          continue;
        }
      }
      const next = line.indexOf(this.delimiter, start);
      const end = next < 0 ? line.length : next;
      cells.push(line.slice(start, end));
      start = end + 1;
    }
    return used;
  }

  /** Two stray quotes would make one cell of the rows between them. */
  private holdsRow(value: string): boolean {
    return this.width >= 4 && value.split(this.delimiter).length >= this.width;
  }
}

function skipSpaces(line: string, from: number): number {
  while (line[from] === ' ') from++;
  return from;
}

function closingQuote(line: string, from: number): number {
  let quote = line.indexOf('"', from);
  while (quote >= 0 && line[quote + 1] === '"') quote = line.indexOf('"', quote + 2);
  return quote;
}

/** The one that Excel's `sep=` line names, or else the one that splits most lines into the most equal rows. */
export function detectDelimiter(head: string): string {
  const lines = head.split(/[\r\n]+/, 200);
  const declared = SEP_LINE.exec(lines[0] ?? '')?.[1];
  if (declared) return declared;
  const unquoted = lines.map((line) => line.replace(/"[^"]*"/g, ''));
  const scores = DELIMITERS.map((delimiter) => {
    const linesWith = new Map<number, number>();
    for (const line of unquoted) {
      const count = line.split(delimiter).length - 1;
      linesWith.set(count, (linesWith.get(count) ?? 0) + 1);
    }
    return Math.max(...[...linesWith].map(([count, times]) => count * times * times));
  });
  return DELIMITERS[scores.indexOf(Math.max(...scores))] as string;
}
