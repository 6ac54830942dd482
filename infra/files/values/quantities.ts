/** Lengths of time, volumes and counts, in the ledger's seconds, bytes and messages. */
import { Decimal } from '../../../domain/money';
import { type NumberStyle, readNumber } from './numbers';
import { Problem, plain } from './problem';

export type Measure = 'seconds' | 'bytes' | 'messages';

export interface Unit {
  name: string;
  measure: Measure;
  size: number;
}

const SPELLINGS: [Measure, number, string][] = [
  ['bytes', 1, 'bytes byte b octets байт б バイト'],
  ['bytes', 2 ** 10, 'KB kib kbyte kbytes kilobyte kilobytes кб'],
  ['bytes', 2 ** 20, 'MB mib mbyte mbytes megabyte megabytes мб'],
  ['bytes', 2 ** 30, 'GB gib gbyte gbytes gigabyte gigabytes гб'],
  ['seconds', 0.001, 'milliseconds ms'],
  ['seconds', 1, 'seconds second secs sec s сек с 秒'],
  ['seconds', 60, 'minutes minute mins min мин 分'],
  ['seconds', 3600, 'hours hour hrs hr h ч 時間'],
  ['seconds', 1, 'hh:mm:ss'],
  ['seconds', 1, 'mm:ss'],
  ['seconds', 1, 'hh:mm'],
  ['messages', 1, 'messages message msg sms events event шт 通'],
];

const UNITS = new Map<string, Unit>(
  SPELLINGS.flatMap(([measure, size, spellings]) => {
    const names = spellings.split(' ');
    const unit = { name: names[0] as string, measure, size };
    return names.map((name) => [name.toLowerCase(), unit] as const);
  }),
);

export const UNIT_NAMES = [...new Set([...UNITS.values()].map(({ name }) => name))];

export const unitNamed = (name: string): Unit | undefined => UNITS.get(plain(name).toLowerCase().replace(/\.$/, ''));

const CLOCK = /^(?:(\d{1,6}):)?(\d{1,6}):([0-5]\d)(?:[.,](\d+))?(?: ?([ap])m)?$/i;

const HOURS_OR_MINUTES = new Problem(
  'could be minutes and seconds, or hours and minutes: write it as hh:mm:ss, or give --unit mm:ss or --unit hh:mm',
  'unit',
);

function readClock(text: string, unit: Unit | undefined): number | Problem {
  const [whole, hours, minutes, seconds, fraction = '', half] = CLOCK.exec(text) ?? [];
  if (!whole || (hours !== undefined && Number(minutes) > 59)) return new Problem('is not a duration like 00:01:35');
  if (hours === undefined && unit?.name === 'hh:mm' && !half && !fraction)
    return (Number(minutes) * 60 + Number(seconds)) * 60;
  if (hours === undefined && (unit?.name !== 'mm:ss' || half)) return HOURS_OR_MINUTES;
  // A spreadsheet takes 01:35 for a time of day, and saves it as 01:35:00.
  if (hours !== undefined && unit?.name === 'mm:ss') return new Problem('is not mm:ss, which its unit is said to be');
  const wholeHours = half ? (Number(hours) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hours ?? 0);
  return (wholeHours * 60 + Number(minutes)) * 60 + Number(seconds) + (/[1-9]/.test(fraction) ? 1 : 0);
}

/**
 * A unit in the cell (`1.5 MB`) comes before the column's. Other units are converted to the nearest whole second or
 * byte, since 1.6667 minutes stands for 100 seconds. With no unit at all, the number must be whole.
 */
export function readQuantity(
  cell: string,
  measure: Measure,
  columnUnit: Unit | undefined,
  style: NumberStyle,
): number | Problem {
  const text = plain(cell);
  if (measure === 'seconds' && text.includes(':')) return readClock(text, columnUnit);

  const [, digits = text, suffix] = /^(.*\d) ?(\p{L}+\.?)$/u.exec(text) ?? [];
  const unit = suffix === undefined ? columnUnit : unitNamed(suffix);
  if (suffix !== undefined && !unit) return new Problem(`is not a number of ${measure}`);
  if (unit && unit.measure !== measure) return new Problem(`is in ${unit.name}, but this service counts ${measure}`);
  if (unit?.name.includes(':'))
    return /^0+$/.test(digits) ? 0 : new Problem(`is not ${unit.name}: write it so, or with its unit, like 95 s`);

  const size = unit?.size ?? 1;
  const number = readNumber(digits, style, size === 1 && measure !== 'seconds');
  if (number instanceof Problem) return number;
  if (number.startsWith('-') && Number(number) !== 0) return new Problem('must not be negative');
  // A spreadsheet shows a number of 12 digits or more as 1.23457E+11, and saves what it shows.
  if (/^\d(\.\d{1,5})?E\+(1[1-9]|[2-9]\d)$/.test(number))
    return new Problem(
      'was rounded by a spreadsheet: take it from the original file, with the column formatted as a number',
    );
  if (/^\d{1,9}$/.test(number) && size >= 1) return Number(number) * size;

  const exact = new Decimal(number).abs().times(size);
  if (exact.isInteger()) return exact.toNumber();
  if (size > 1) return Math.max(1, exact.round().toNumber());
  if (unit && measure === 'seconds') return exact.ceil().toNumber();
  return new Problem(`is not a whole number of ${measure}: round it, or give the column's unit in a profile`);
}
