/** A workbook's typed cells as text that reads the same in every locale. */
import { formatInstant } from '../../../domain/calendar';
import { Decimal } from '../../../domain/money';
import { inAnyLocale } from '../values/numbers';
import { unitNamed } from '../values/quantities';
import { DAYS_1904_AFTER_1900, serialToMs } from '../values/serial';

/** What a cell's number format shows its number as. `short-time` has no seconds, and `unit` follows the number. */
export type Style = 'number' | 'date' | 'time' | 'short-time' | { digits: number } | { unit: string };

const within = (id: number, ...ranges: [number, number][]): boolean =>
  ranges.some(([from, to]) => id >= from && id <= to);

/** Built-in formats have only an id. Those from 27 to 36 and from 50 to 58 are the East Asian ones. */
export function styleOf(id: number, code: string | undefined): Style {
  if (code === undefined) {
    if (id === 18 || id === 20) return 'short-time';
    if (within(id, [18, 21], [32, 33], [45, 47])) return 'time';
    return within(id, [14, 22], [27, 36], [50, 58]) ? 'date' : 'number';
  }
  if (/^0{2,40}$/.test(code)) return { digits: code.length };
  const letters = code.replace(/"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|General|G\/標準/gi, '');
  if (/[dy]/i.test(letters)) return 'date';
  if (/h\]?:m/i.test(letters) && !/s/i.test(letters)) return 'short-time';
  if (/[hs]|\[m+\]/i.test(letters)) return 'time';
  // A comma after the digits divides what is shown by a thousand, so the unit is then not that of the number.
  const unit = /^(?:General|[#,.0]*[#0])((?:"[^"]*"|\\.| )+)$/i.exec(code)?.[1]?.replace(/["\\ ]/g, '');
  return unit !== undefined && unitNamed(unit) ? { unit } : 'number';
}

const LAST_SERIAL = 2_958_465;

export function numberText(stored: string, style: Style, is1904: boolean): string {
  if (/^\d+$/.test(stored) && style === 'number') return stored;
  const value = Number(stored);
  if (stored.trim() === '' || !Number.isFinite(value)) return stored;
  if (typeof style === 'string' && style !== 'number' && value >= 0 && value <= LAST_SERIAL) {
    // A time format on a whole date and time hides the date, and a date format on a length of time shows 1900.
    if (value < 366) {
      const clock = clockText(Math.round(value * 86_400_000));
      // Whoever types 1:35 gets an hour and 35 minutes, whatever they meant. As it is shown, it stays in doubt.
      return style === 'short-time' ? clock.replace(/:00$/, '') : clock;
    }
    return formatInstant(serialToMs(value + (is1904 ? DAYS_1904_AFTER_1900 : 0))).replace(/(\.000)?Z$/, '');
  }
  // A spreadsheet keeps 15 digits. What follows them is noise, and an identifier that long has been damaged.
  if (Math.abs(value) >= 1e15) return /^\d+$/.test(stored) ? stored : value.toExponential().toUpperCase();
  const text = new Decimal(value.toPrecision(15)).toFixed();
  if (typeof style === 'string') return inAnyLocale(text);
  if ('unit' in style) return `${inAnyLocale(text)} ${style.unit}`;
  return /^\d+$/.test(text) ? text.padStart(style.digits, '0') : inAnyLocale(text);
}

function clockText(ms: number): string {
  const hours = Math.floor(ms / 3_600_000);
  return `${hours}${formatInstant(ms % 3_600_000).slice(13, ms % 1000 === 0 ? 19 : 23)}`;
}

/** Characters that XML cannot hold are stored as `_x000D_`. */
export function unescapeText(text: string): string {
  return text.replace(/_x([0-9A-F]{4})_/g, (_, code: string) => String.fromCharCode(parseInt(code, 16)));
}
