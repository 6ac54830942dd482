/** Rows of text cells, whatever file they come from. */
import { FileError } from './file-error';
import { MAX_COLUMNS, MAX_ROW_CHARACTERS } from './limits';
import type { OnProgress } from './source';

export interface Row {
  /** The line of a text file on which the row starts, its number in a sheet, or its place in a JSON list. */
  number: number;
  cells: string[];
  /** Why its cells cannot be trusted. */
  problem?: string;
  /** Set on the last row of a text file if no line end follows it. */
  unterminated?: true;
}

/** Stands for a formula whose result the workbook does not hold. No cell can: XML has no NUL. */
export const UNCALCULATED = '\0uncalculated';

export interface Table {
  format: 'text' | 'xlsx' | 'json';
  gzip?: boolean;
  /** Null when it could not be told, so that only ASCII is read. */
  encoding?: string | null;
  delimiter?: string;
  sheet?: string;
  /** From the top, each time that it is called. */
  rows: (onProgress?: OnProgress) => AsyncIterable<Row[]>;
}

export interface TableOptions {
  encoding?: string;
  delimiter?: string;
  sheet?: string;
  maxUnpackedBytes?: number;
}

export function rowTooLong(name: string, row: number): FileError {
  return new FileError(`${name}, row ${row}: a row may have at most ${MAX_ROW_CHARACTERS} characters`);
}

export function tooManyColumns(name: string, row: number): FileError {
  return new FileError(`${name}, row ${row}: a row may have at most ${MAX_COLUMNS} columns`);
}
