/** How the text of each field, other than a quantity, becomes its value in a command. */
import { formatInstant, isDay } from '../../domain/calendar';
import { DESTINATIONS, REGIONS, SERVICES, TIERS } from '../../domain/commands/usage';
import { memoize } from '../../domain/memoize';
import { Decimal } from '../../domain/money';
import { UNDECODABLE } from '../../infra/files/decode';
import type { Field } from '../../infra/files/profile';
import { type DateStyle, readTime } from '../../infra/files/values/dates';
import { type NumberStyle, readNumber } from '../../infra/files/values/numbers';
import { splitMoney } from '../../infra/files/values/money';
import { Problem, plain } from '../../infra/files/values/problem';
import { ZEROED_NUMBER } from './survey';

export interface Style extends DateStyle, NumberStyle {
  zeroed: ReadonlySet<Field>;
}

export type FieldReader = (text: string, style: Style, field: Field) => string | number | Problem;

const REDO = 'take it from the original file, and format the column as text before opening that in a spreadsheet';
const ROUNDED = new Problem(`is a long number whose last digits a spreadsheet has dropped: ${REDO}`);
const ZEROED = new Problem(`ends in zeros where a spreadsheet has dropped all digits after the 15th: ${REDO}`);
const CELL_ERROR = /^#(N\/A|Н\/Д|DIV\/0!|NAME\?|[A-ZА-Я]+!|#+)$/;

/** Only if every digit is there, and they are not merely those of the nearest float. */
function digitsOfExponent(text: string): string | undefined {
  const [mantissa = '', exponent] = text.split(/e/i);
  const written = mantissa.replace(/[.,]/, '');
  const isFloat = written.length > 15 && (ZEROED_NUMBER.test(written) || BigInt(Number(written)) === BigInt(written));
  return written.length === Number(exponent) + 1 && !isFloat ? written : undefined;
}

const identifier = (text: string, style: Style, field: Field): string | Problem => {
  if (/^\d([.,]\d+E\+?|E\+)\d\d$/i.test(text)) return digitsOfExponent(text) ?? ROUNDED;
  if (text[0] === '#' && CELL_ERROR.test(text)) return new Problem('is a spreadsheet error, not a value');
  if (style.zeroed.has(field) && ZEROED_NUMBER.test(text)) return ZEROED;
  if (!/[^ -~]/.test(text)) return text;
  return text.includes(UNDECODABLE)
    ? new Problem('has letters in an encoding that cannot be told: give --encoding, or save the file as UTF-8')
    : text.normalize('NFC').replaceAll('\u00a0', ' ');
};

/** Digits that a spreadsheet may have dressed as an amount: `8,988,211` or `8988211.0`. */
const digits = (text: string, style: Style, field: Field): string | Problem => {
  if (/^\d+$/.test(text)) return identifier(text, style, field);
  const bare = plain(text).replace(/^(\d+)[.,]00?$/, '$1');
  return identifier(/^\d{1,3}([,.]\d{3}){2,}$/.test(bare) ? bare.replace(/\D/g, '') : bare, style, field);
};

/** `7001.0` is 7001, as one program adds the zero and another drops it. Asterisk's `1270167992.0` is no number. */
const id: FieldReader = (text, style, field) =>
  identifier(text.endsWith('.0') ? text.replace(/^(?!1\d{9}\.)(\d+)\.0$/, '$1') : text, style, field);

const slug = memoize(1000, (text: string) =>
  plain(text)
    .toLowerCase()
    .replace(/\.$/, '')
    .replace(/[\s_]+/g, '-'),
);

function keyword(words: readonly string[], synonyms: Record<string, string> = {}): FieldReader {
  const known = new Map([...words.map((word) => [word, word] as const), ...Object.entries(synonyms)]);
  const unknown = new Problem(`is not one of ${words.join(', ')}: correct it, or map it in a profile`);
  return (text) => known.get(text) ?? known.get(slug(text).replace(/[.,]0$/, '')) ?? unknown;
}

const PLAIN_TIME = /^2\d{3}-\d\d-\d\dT([01]\d|2[0-3])(:[0-5]\d){2}(\.\d{3})?(Z|[+-](0\d|1[0-4]):[0-5]\d)$/;

/** Gives a form that both the ledger and `Date.parse` read. */
const time: FieldReader = (text, style) => {
  if (!style.format && PLAIN_TIME.test(text) && isDay(text.slice(0, 10))) return text;
  // A program that takes 20060704 for a number may write it as 20060704.0.
  const at = readTime(text.replace(/^((?:19|20)\d{4}(?:\d\d)?)[.,]0$/, '$1'), style);
  if (at instanceof Problem) return at;
  return at < 0 || at >= Date.UTC(10_000, 0)
    ? new Problem('is not between the years 1970 and 9999')
    : formatInstant(at);
};

/** Where a currency has fewer than three places, three digits after a mark are a thousand. */
export function readAmount(text: string, style: Style, places = 2): string | Problem {
  const number = readNumber(splitMoney(text).number, style, places < 3);
  return number instanceof Problem ? number : new Decimal(number).toFixed();
}

/** The time at which a session stopped says as much as "yes". */
const isFinal: FieldReader = (text) => (/^(no|n|false|0|0000-00-00.*)$/i.test(text) ? 'no' : 'yes');

export const DIRECTIONS = {
  ...{ out: 'out', outgoing: 'out', outbound: 'out', mo: 'out' },
  ...{ in: 'in', incoming: 'in', inbound: 'in', mt: 'in' },
};

const count: FieldReader = (text, style) => {
  const number = readNumber(text, style, true);
  return number instanceof Problem ? number : Number(number);
};

/** What a field's text is, where it is not simply a name. */
const READERS: Partial<Record<Field, FieldReader>> = {
  id,
  at: time,
  activated: time,
  sim: digits,
  pin: digits,
  msisdn: digits,
  dialled: digits,
  service: keyword(SERVICES, { fax: 'isdn' }),
  destination: keyword(DESTINATIONS),
  direction: keyword(['out', 'in'], DIRECTIONS),
  region: keyword(REGIONS),
  tier: keyword(TIERS),
  type: slug,
  plan: slug,
  network: slug,
  currency: (text) => plain(text).toUpperCase(),
  country: (text) => plain(text).toUpperCase(),
  part: count,
  amendment: count,
  invoice: count,
  final: isFinal,
};

export const readerOf = (field: Field): FieldReader => READERS[field] ?? identifier;
