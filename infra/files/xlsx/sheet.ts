/** Turns the XML of one sheet into rows. */
import { MAX_COLUMNS, MAX_ROW_CHARACTERS } from '../limits';
import { type Row, UNCALCULATED, rowTooLong, tooManyColumns } from '../table';
import type { XmlHandler } from './archive';
import { type Style, numberText, unescapeText } from './cells';

export interface Book {
  name: string;
  strings: string[];
  styles: Style[];
  is1904: boolean;
  /** It asks to be calculated when it is opened, as one does that a program wrote. */
  isUncalculated: boolean;
}

/** Gathers a value's text, without the readings that Japanese Excel stores beside it. */
class TextCollector implements XmlHandler {
  protected value = '';
  private inValue = false;
  private inReading = false;

  open(tag: string, _attributes: Record<string, string>): void {
    if (tag === 'rPh') this.inReading = true;
    this.inValue = (tag === 'v' || tag === 't') && !this.inReading;
  }

  text(text: string): void {
    if (this.inValue) this.value += text;
  }

  close(tag: string): void {
    if (tag === 'rPh') this.inReading = false;
    this.inValue = false;
  }
}

export class SharedStrings extends TextCollector {
  readonly strings: string[] = [];

  override close(tag: string): void {
    super.close(tag);
    if (tag !== 'si') return;
    // A copy, as a slice would keep the XML around it in memory.
    this.strings.push(Buffer.from(unescapeText(this.value)).toString());
    this.value = '';
  }
}

function columnOf(reference: string): number {
  let column = 0;
  for (let at = 0; reference.charCodeAt(at) >= 65; at++) column = column * 26 + (reference.charCodeAt(at) & 31);
  return column - 1;
}

export class SheetReader extends TextCollector {
  private rows: Row[] = [];
  private row: Row = { number: 0, cells: [] };
  private cell: Record<string, string> = {};
  private column = -1;
  private length = 0;
  private isFormula = false;

  constructor(private readonly book: Book) {
    super();
  }

  /** The rows finished since the last call. */
  take(): Row[] {
    return this.rows.splice(0);
  }

  override open(tag: string, attributes: Record<string, string>): void {
    if (tag === 'v' && this.cell.t === 'inlineStr' && this.value !== '') return;
    super.open(tag, attributes);
    if (tag === 'c') {
      this.column = attributes.r ? columnOf(attributes.r) : this.column + 1;
      [this.cell, this.value, this.isFormula] = [attributes, '', false];
    } else if (tag === 'f') this.isFormula = true;
    // Some programs write a value beside an inline string, which alone is shown.
    else if (tag === 'is') this.value = '';
    else if (tag === 'row') {
      this.row = { number: Number(attributes.r) || this.row.number + 1, cells: [] };
      [this.column, this.length] = [-1, 0];
    }
  }

  override close(tag: string): void {
    super.close(tag);
    if (tag === 'row') this.rows.push(this.row);
    if (tag !== 'c') return;
    const text = this.cellText();
    if (text === '') return;
    const { cells, number } = this.row;
    if (this.column >= MAX_COLUMNS) throw tooManyColumns(this.book.name, number);
    if ((this.length += text.length) > MAX_ROW_CHARACTERS) throw rowTooLong(this.book.name, number);
    while (cells.length < this.column) cells.push('');
    cells[this.column] = text;
  }

  private cellText(): string {
    const { value, book } = this;
    const { t: type = 'n', s: style = '0' } = this.cell;
    // A program that cannot calculate writes no result, or 0 in its place.
    const lacksResult = book.isUncalculated ? /^0?$/.test(value) : value === '' && type !== 'str';
    if (this.isFormula && lacksResult) return UNCALCULATED;
    if (value === '') return '';
    if (type === 's') return book.strings[Number(value)] ?? '#REF!';
    if (type === 'b') return value === '1' ? 'TRUE' : 'FALSE';
    return type === 'n' ? numberText(value, book.styles[Number(style)] ?? 'number', book.is1904) : unescapeText(value);
  }
}
