/** The ways in which a date and time are written, taken apart but not yet interpreted. */
import { plain } from './problem';

/** Either `year`, `month` and perhaps `day`, or `a`, `b` and `c` where their order is not known. */
export type DateParts = Partial<
  Record<
    'year' | 'month' | 'day' | 'a' | 'mark' | 'b' | 'c' | 'hour' | 'minute' | 'second' | 'fraction' | 'half' | 'zone',
    string
  >
>;

const MONTH_NAMES = [
  'january января январь',
  'february февраля февраль',
  'march марта',
  'april апреля апрель',
  'may мая май',
  'june июня июнь',
  'july июля июль',
  'august августа',
  'september сентября сентябрь',
  'october октября октябрь',
  'november ноября ноябрь',
  'december декабря декабрь',
];
const MONTHS = new Map(
  MONTH_NAMES.flatMap((names, index) =>
    names
      .split(' ')
      .flatMap((name) => [name, name.slice(0, 3), name.slice(0, 4)].map((form) => [form, index + 1] as const)),
  ),
);

export const monthNumber = (month: string): number => Number(month) || (MONTHS.get(month.toLowerCase()) ?? 0);

const { raw } = String;
const NAME = raw`(?<month>\p{L}{3,9})\.?`;
const DAY = raw`(?<day>\d\d?)(?:st|nd|rd|th)?`;
const WEEKDAY = raw`(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?`;
const HALF = raw`(?<half>[ap]\.?m\.?)`;
const ZONE = raw`(?<zone>(?:UTC|GMT)?[+-]\d\d?(?::?\d\d)?|[A-ZМСК]{1,4})`;
const CLOCK = raw`(?<hour>\d\d?)[:時](?<minute>\d\d?)(?:分|[:分](?<second>\d\d?)(?:[.,](?<fraction>\d+))?秒?)?`;
const TIME = raw`(?:(?:T|,? +|(?<=日))${CLOCK}(?: ?${HALF})?(?: ?${ZONE})?)?`;
const PACKED_TIME = raw`(?:[T ]?(?<hour>\d\d):?(?<minute>\d\d)(?::?(?<second>\d\d))?(?: ?${ZONE})?)?`;

const FORMS = [
  raw`(?<year>\d{4})[-/.年](?<month>\d\d?)[-/.月](?<day>\d\d?)日?${TIME}`,
  raw`(?<a>\d\d?)(?<mark>[-/.])(?<b>\d\d?)\k<mark>(?<c>\d{4}|\d\d)(?: ?г\.?)?${TIME}`,
  raw`${WEEKDAY}${DAY}[ ./-]?${NAME}[ ,./-]{0,2}(?<year>\d{4}|\d\d)(?: ?г\.?)?${TIME}`,
  raw`${WEEKDAY}${NAME}[ /-]${DAY}[ ,/-]{1,2}(?<year>\d{4})${TIME}`,
  raw`(?<year>\d{4})[ /-]${NAME}[ /-]${DAY}${TIME}`,
  raw`(?<year>(?:19|20)\d\d)(?<month>\d\d)(?<day>\d\d)${PACKED_TIME}`,
  // A month alone. Up to 2012, six digits may also be a day with a short year, like 200607.
  raw`(?<year>\d{4})[-/年](?<month>\d\d?)月?`,
  raw`(?<month>\d\d?)[-/](?<year>\d{4})`,
  raw`${NAME}[ ,/-]{1,2}(?<year>\d{4})(?: ?г\.?)?`,
  raw`(?<year>20(?:1[3-9]|[2-9]\d))(?<month>0[1-9]|1[0-2])`,
].map((form) => new RegExp(`^${form}$`, 'iu'));

const TOKENS: Record<string, string> = {
  yyyy: raw`(?<year>\d{4})`,
  yy: raw`(?<year>\d\d)`,
  MMMM: NAME,
  MMM: NAME,
  MM: raw`(?<month>\d\d?)`,
  M: raw`(?<month>\d\d?)`,
  dd: raw`(?<day>\d\d?)`,
  d: raw`(?<day>\d\d?)`,
  HH: raw`(?<hour>\d\d?)`,
  H: raw`(?<hour>\d\d?)`,
  hh: raw`(?<hour>\d\d?)`,
  h: raw`(?<hour>\d\d?)`,
  mm: raw`(?<minute>\d\d)`,
  ss: raw`(?<second>\d\d)`,
  SSS: raw`(?<fraction>\d+)`,
  a: HALF,
  XXX: ZONE,
};

/** Compiles a pattern like `dd/MM/yyyy HH:mm`. Undefined if it has other letters, or lacks a year or month. */
export function compileDateFormat(format: string): RegExp | undefined {
  const pieces = format.match(/'[^']*'|([A-Za-z])\1*|[^]/g) ?? [];
  const isToken = (piece = ''): boolean => /^(?!T$)[A-Za-z]/.test(piece);
  const isNumber = (piece = ''): boolean => /^(y+|MM?|d+|H+|h+|mm|ss)$/.test(piece);
  const parts = pieces.map((piece, index) => {
    if (!isToken(piece)) return piece.replaceAll("'", '').replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&');
    // With nothing between two numbers, only their widths tell where one ends.
    const isPacked = isNumber(pieces[index - 1]) || isNumber(pieces[index + 1]);
    return isPacked ? TOKENS[piece]?.replace(raw`\d?`, raw`\d`) : TOKENS[piece];
  });
  const source = parts.join('');
  const groups: string[] = source.match(/(?<=\(\?<)\w+/g) ?? [];
  const isSound = !parts.includes(undefined) && new Set(groups).size === groups.length;
  const isWhole = ['year', 'month'].every((group) => groups.includes(group));
  return isSound && isWhole
    ? new RegExp(`^${source}${groups.includes('hour') || !groups.includes('day') ? '' : TIME}$`, 'iu')
    : undefined;
}

/** A profile's format is tried first, and not alone: a spreadsheet may since have rewritten the dates. */
export function dateParts(cell: string, format?: RegExp): DateParts | undefined {
  if (cell.length > 64) return undefined;
  const text = plain(cell);
  let match = format?.exec(text);
  for (let index = 0; !match && index < FORMS.length; index++) match = FORMS[index]?.exec(text);
  return match?.groups;
}
