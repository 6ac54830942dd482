/**
 * Refused rows as a CSV file to correct and import. Its columns are the fields' own, and what was understood is
 * written plainly, so that it needs no profile and no other rows to be read the same way again.
 */
import { stringify } from 'csv-stringify/sync';
import { FIELDS, type Field, type Kind } from '../../infra/files/profile';
import type { RowRecord, RowResult } from './types';

const ABOUT = ['rejected row', 'rejected because', 'rejected text'];

export const isRejectsHeader = (keys: readonly string[]): boolean =>
  keys.includes('rejectedrow') && keys.includes('rejectedbecause');

/** A leading apostrophe keeps a spreadsheet from running a cell as a formula, and from rounding a long number. */
const guard = (text: string): string =>
  /^(\s*[=+\-@＝＋－＠]|['\t\r\n]|0\d+$|\d{12,}$)/.test(text) ? `'${text}` : text;
export const unguard = (text: string): string => text.replace(/^'/, '');

export class RejectsFile {
  private readonly fields: Field[];
  private started = false;

  constructor(
    kind: Kind,
    used: readonly Field[],
    private readonly delimiter = ',',
  ) {
    const isNeeded = (field: Field): boolean =>
      used.includes(field) ||
      (kind === 'usage' && field === 'id') ||
      (field === 'session' && used.includes('type')) ||
      (field === 'dialled' && used.includes('destination')) ||
      (field === 'destination' && used.includes('dialled')) ||
      (['seconds', 'bytes', 'messages'].includes(field) && used.includes('quantity'));
    this.fields = FIELDS[kind].filter(isNeeded);
  }

  /** The next piece of the file. A PIN's cell stays empty, to be filled in from the original row. */
  text(refused: readonly [RowRecord, RowResult][]): string {
    const rows = refused.map(([{ row, values, raw = '' }, { code, message }]) =>
      [
        ...this.fields.map((field) => (field === 'pin' ? '' : (values[field] ?? ''))),
        row,
        `${code}: ${message}`,
        raw,
      ].map((cell) => guard(String(cell))),
    );
    const bom = !this.started;
    this.started = true;
    return stringify(bom ? [[...this.fields, ...ABOUT], ...rows] : rows, {
      bom,
      delimiter: this.delimiter,
      record_delimiter: 'windows',
      quoted_match: /[,;\t\r\n]/,
    });
  }
}
