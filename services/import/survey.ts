/** A first pass over the whole file, for what no single row can tell. It also meets every limit before any write. */
import type { Field } from '../../infra/files/profile';
import type { OnProgress } from '../../infra/files/source';
import type { Row, Table } from '../../infra/files/table';
import { type DateOrder, possibleOrders } from '../../infra/files/values/dates';
import { type DecimalMark, markShownBy } from '../../infra/files/values/numbers';
import { plain } from '../../infra/files/values/problem';
import type { Layout } from './layout';
import { unguard } from './rejects';
import { type RowShapes, isNumeric, startsWithHash } from './row-shapes';

export interface Survey {
  records: number;
  /** The records that begin with `#`, and the row of the first. */
  hashRows: { count: number; first: number };
  /** The orders in which every date like 04/07/2006 names a day. Undefined if the file has no such date. */
  orders?: readonly DateOrder[];
  allDotted?: boolean;
  decimal?: DecimalMark;
  hasBothMarks?: boolean;
  /** Fields whose long numbers all end in zeros after the 15 digits that a spreadsheet keeps. */
  zeroed: Set<Field>;
}

const YEAR_FIRST = /^\d{4}/;
const SHORT_DATE = /^(\d\d?)([-/.])(\d\d?)\2(\d{4}|\d\d)(?!\d)/;
export const ZEROED_NUMBER = /^[1-9]\d{14}0+$/;
/** So many zeros, and no other digit, are one chance in 10,000. */
const TELLING_ZEROS = 4;

export class DateEvidence {
  orders?: DateOrder[];
  allDotted = true;
  private last = '';

  add(cell: string): void {
    if (YEAR_FIRST.test(cell)) return;
    const [date, a, mark, b, c] = SHORT_DATE.exec(plain(cell).trimStart()) ?? [];
    if (date === undefined || date === this.last) return;
    this.last = date;
    const possible = possibleOrders({ a, b, c });
    if (possible.length > 0) this.orders = possible.filter((order) => this.orders?.includes(order) ?? true);
    this.allDotted &&= mark === '.';
  }
}

export async function surveyTable(
  table: Table,
  layout: Layout,
  shapes: RowShapes,
  check: (record: Row) => void,
  onProgress?: OnProgress,
): Promise<Survey> {
  const withFields = (...fields: Field[]): Layout['bindings'] =>
    layout.bindings.filter(({ field }) => fields.includes(field));
  const dateColumns = withFields('at', 'activated').flatMap(({ columns }) => columns);
  // A workbook's numbers, and those of JSON, have no locale, so they say nothing of the text beside them.
  const numberColumns =
    table.format !== 'text' ? [] : layout.bindings.filter(isNumeric).flatMap(({ columns }) => columns);
  const identifiers = withFields('id', 'sim', 'pin').map(({ field, columns }) => ({ field, columns, zeros: 0 }));
  const dates = new DateEvidence();
  const marks = new Set<DecimalMark | undefined>();
  const hashRows = { count: 0, first: 0 };
  let records = 0;

  for await (const rows of table.rows(onProgress)) {
    for (const row of rows) {
      if (shapes.skipReason(row) !== undefined) continue;
      records++;
      if (shapes.problemWith(row) !== undefined) continue;
      check(row);
      if (startsWithHash(row)) hashRows.first = hashRows.count++ === 0 ? row.number : hashRows.first;
      for (const column of dateColumns) dates.add(row.cells[column] ?? '');
      for (const column of numberColumns) marks.add(markShownBy(row.cells[column] ?? ''));
      for (const identifier of identifiers) {
        for (const column of identifier.zeros < 0 ? [] : identifier.columns) {
          if ((row.cells[column]?.length ?? 0) <= 15) continue;
          const cell = unguard(row.cells[column]?.trim() ?? '');
          if (/^\d{16,}$/.test(cell)) identifier.zeros += ZEROED_NUMBER.test(cell) ? cell.length - 15 : -Infinity;
        }
      }
    }
  }
  marks.delete(undefined);
  const zeroed = new Set(identifiers.filter(({ zeros }) => zeros >= TELLING_ZEROS).map(({ field }) => field));
  // A rejects file holds the very rows that the whole file did not settle.
  if (layout.isRejects) return { records, zeroed, hashRows };
  const decimal = marks.size === 1 ? [...marks][0] : undefined;
  return {
    records,
    zeroed,
    hashRows,
    orders: dates.orders,
    allDotted: dates.allDotted,
    decimal,
    hasBothMarks: marks.size > 1,
  };
}
