/** Tells records from what spreadsheets and reports put around them, and whole rows from broken ones. */
import { FileError } from '../../infra/files/file-error';
import { QUANTITY_FIELDS } from '../../infra/files/profile';
import type { Row } from '../../infra/files/table';
import { unitNamed } from '../../infra/files/values/quantities';
import { nameKey } from './column-names';
import { type Binding, type Layout, valueKey } from './layout';
import type { ReadOptions, SkipReason } from './types';

const TOTALS = /^((grand|sub)[ -]?)?(totals?|sum|summe|gesamt)\b|^(общий )?итог|^всего|^(合計|小計|総計|計$)/i;
const COMMENT = /^(#(?![A-Z/0]+[!?]?$)|```|\/\/|sep=|page \d|[-=_*]{3,}$)/i;
const PAID_OUT = /^(debit(amount)?|paidout|moneyout|withdrawals?)$/;
const STARTS_LIKE_A_DATE = /^\d\d?[./-]\d|^\d{4}/;

/** A spreadsheet's `#N/A` is no comment. */
export const startsWithHash = ({ cells }: Row): boolean =>
  /^\s*#(?![A-ZА-Я/0]+[!?]$|N\/A$|Н\/Д$|#+$)/.test(cells[0] ?? '');

const filledCells = (row: Row): string[] => row.cells.map((cell) => cell.trim()).filter(Boolean);
export const isBlank = (row: Row): boolean => row.cells.every((cell) => cell.trim() === '');

export const isNumeric = ({ field }: Binding): boolean =>
  QUANTITY_FIELDS.includes(field) || field === 'amount' || field === 'initialBalance';

export class RowShapes {
  private readonly headerKeys: string[];
  private readonly titles: Set<string>;
  private readonly timeColumn: number;
  private readonly textColumns: number[];
  private readonly lastColumn: number;
  /** A record has a service or a plan, so it is more than a name and some digits. */
  private readonly needsWords: boolean;
  /** How many cells most rows have. */
  private readonly usualWidth: number;

  constructor(
    private readonly name: string,
    private readonly layout: Layout,
    top: Row[],
    private readonly isSheet: boolean,
    private readonly hashRows: ReadOptions['hashRows'],
  ) {
    const { header, bindings } = layout;
    this.headerKeys = header?.cells.map(nameKey) ?? [];
    this.titles = new Set(
      top.filter((row) => row.number < (header?.number ?? 0)).map((row) => filledCells(row).join()),
    );
    this.timeColumn = bindings.find(({ field }) => field === 'at')?.columns[0] ?? -1;
    this.textColumns = bindings.filter((binding) => !isNumeric(binding)).flatMap(({ columns }) => columns);
    this.needsWords = bindings.some(({ field, columns }) => ['service', 'plan'].includes(field) && columns.length > 0);
    this.lastColumn = Math.max(...bindings.flatMap(({ columns }) => columns));
    const widths = top.filter((row) => row.number >= (header?.number ?? 0)).map((row) => row.cells.length);
    this.usualWidth = widths.sort((a, b) => a - b)[(widths.length - 1) >> 1] ?? 0;
  }

  /** Undefined for a record. Whatever is in doubt is one, so that it is refused aloud and not dropped. */
  skipReason(row: Row): SkipReason | undefined {
    const { header, skip } = this.layout;
    if (header && row.number <= header.number)
      return row.number === header.number ? 'header' : isBlank(row) ? 'blank' : 'title';
    if (this.hashRows === 'skip' && startsWithHash(row)) return 'comment';
    const reason = STARTS_LIKE_A_DATE.test(row.cells[this.timeColumn] ?? '') ? undefined : this.furniture(row);
    if (!reason && this.layout.kind === 'payments' && this.isOutgoing(row)) return 'outgoing';
    if (reason || skip.length === 0 || this.problemWith(row)) return reason;
    return skip.some(({ column, values }) => values.has(valueKey(row.cells[column] ?? ''))) ? 'profile' : undefined;
  }

  /** A bank's statement has what was paid out too: as a negative amount, or in a column of its own. */
  private isOutgoing(row: Row): boolean {
    if (this.problemWith(row) !== undefined) return false;
    const [column = -1] = this.layout.bindings.find(({ field }) => field === 'amount')?.columns ?? [];
    const amount = row.cells[column] ?? '';
    if (/[1-9]/.test(amount)) return /^[^\d]*[-−(]|-\s*$/.test(amount);
    return this.headerKeys.some((key, index) => PAID_OUT.test(key) && /[1-9]/.test(row.cells[index] ?? ''));
  }

  private furniture(row: Row): SkipReason | undefined {
    const filled = filledCells(row);
    const [first] = filled;
    if (first === undefined) return 'blank';
    if (this.layout.isRejects && /^\d+$/.test(row.cells[this.headerKeys.indexOf('rejectedrow')] ?? ''))
      return undefined;
    if (this.titles.has(filled.join())) return 'title';
    if (this.repeatsHeader(row, filled)) return 'header';

    const texts = this.textColumns
      .map((column) => row.cells[column]?.trim() ?? '')
      .filter((text) => /[^-–—]/.test(text));
    // An account may well be called Total, but its row has a time, or a plan or SIM.
    const others = texts.filter((text) => text !== first && !/^\d{1,9}( \p{L}+)?$/u.test(text));
    // Summing every column of digits sums the SIMs too.
    const isSum = (text: string): boolean => this.needsWords && /^[\d.,E+]+$/.test(text);
    if (others.every(isSum) && TOTALS.test(first)) return 'totals';
    if (COMMENT.test(first) && (filled.length === 1 || (others.length === 0 && first.startsWith('# ')))) return 'title';
    if (texts.length > 0 || this.layout.kind === 'pins') return undefined;
    if (filled.some((cell) => /\d/.test(cell))) return undefined;
    this.checkUnits(row);
    return 'header';
  }

  private repeatsHeader(row: Row, filled: string[]): boolean {
    if (
      filled.filter((cell) => !/\d{3}/.test(cell) && this.headerKeys.includes(nameKey(cell))).length * 2 <=
      filled.length
    )
      return false;
    if (row.cells.every((cell, index) => nameKey(cell) === (this.headerKeys[index] ?? ''))) return true;
    if (filled.length < 3) return false;
    throw new FileError(
      `${this.name}, row ${row.number}: a table with other columns starts here: give it a file of its own`,
    );
  }

  /** A row of units under the header is passed over only if it agrees with how the columns are read. */
  private checkUnits(row: Row): void {
    for (const { columns, unit, givenUnits, label } of this.layout.bindings.filter(isNumeric)) {
      const stated = unitNamed(row.cells[columns[0] ?? -1]?.replace(/[()[\]\s]/g, '') ?? '');
      const read = unit ?? givenUnits.find(({ measure }) => measure === stated?.measure);
      if (stated && stated.size !== (read?.size ?? 1))
        throw new FileError(
          `${this.name}, row ${row.number}: ${label} is in ${stated.name}: give --unit ${stated.name}, or that unit in a profile`,
        );
    }
  }

  /** Why a record's cells may not be under their own columns. */
  problemWith(row: Row): string | undefined {
    const { cells } = row;
    if (row.problem !== undefined || this.isSheet) return row.problem;
    if (
      row.unterminated &&
      cells.length < this.usualWidth &&
      (this.layout.header || cells.length <= this.lastColumn + 1)
    )
      return `the file ends after ${cells.length} of the row's ${this.usualWidth} cells: it may have been cut short`;
    if (!this.layout.header) {
      return cells.length > this.lastColumn
        ? undefined
        : `the row has ${cells.length} cells, and the profile reads column ${this.lastColumn + 1}`;
    }
    const width = this.headerKeys.length;
    if (cells.length <= width) return undefined;
    // Empty cells at the end are harmless, unless a decimal comma has pushed the others along.
    const maySplitNumber = (cell: string, index: number): boolean =>
      /^\d+$/.test(cell) && /^\d+$/.test(cells[index + 1] ?? '');
    const isShifted =
      cells.slice(width).some((cell) => cell.trim()) || (cells.length > this.usualWidth && cells.some(maySplitNumber));
    return isShifted
      ? `the row has ${cells.length} cells, and the header ${width}: put quotes around a value that holds the delimiter`
      : undefined;
  }
}
