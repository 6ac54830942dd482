import { compileDateFormat } from '../../../infra/files/values/date-forms';
import { DATE_ORDERS, readTime } from '../../../infra/files/values/dates';
import { readNumber } from '../../../infra/files/values/numbers';
import { Problem } from '../../../infra/files/values/problem';
import { readQuantity, unitNamed } from '../../../infra/files/values/quantities';
import { zoneNamed } from '../../../infra/files/values/zones';

const shown = (value: unknown) => (value instanceof Problem ? value.text : value);

function time(text: string, zone = 'UTC', format?: string) {
  const at = readTime(text, {
    orders: DATE_ORDERS,
    zone: zoneNamed(zone)!,
    format: format ? compileDateFormat(format) : undefined,
  });
  return at instanceof Problem ? at.text : new Date(at).toISOString();
}

describe('times', () => {
  test.each([
    '2006-07-24 18:05:09',
    '2006-07-24T21:05:09+0300',
    '2006-07-24 21:05:09 +03',
    '2006-07-24 18:05:09 UTC',
    '2006-07-24 22:05:09 MSK',
    '2006/7/25 3:05:09 JST',
    '2006年7月24日 18時05分09秒',
    '２００６/０７/２４ １８:０５:０９',
    '24.07.2006 18:05:09',
    '24.07.2006, 18:05:09',
    '7/24/2006 6:05:09 PM',
    '7/24/2006 6:05:09\u202fpm',
    '24 Jul 2006 18:05:09',
    '24-JUL-06 18:05:09',
    'July 24, 2006 6:05:09 p.m.',
    'Mon, 24 Jul 2006 18:05:09 GMT',
    '24 июля 2006 г. 18:05:09',
    '20060724180509',
    '20060724T180509Z',
    '38922.7535763889',
    '38922,75358',
    '1153764309',
    '1153764309000',
  ])('%s', (text) => expect(time(text)).toBe('2006-07-24T18:05:09.000Z'));

  test.each([
    ['20060724', 'Asia/Tokyo', '2006-07-23T15:00:00.000Z'],
    ['7/24/2006 12:30 AM', '+05:30', '2006-07-23T19:00:00.000Z'],
    ['2006-07-24 18:05:09,25', 'GMT-3', '2006-07-24T21:05:09.250Z'],
    ['2006-10-29 01:59:59', 'Europe/Moscow', '2006-10-28T21:59:59.000Z'],
    ['2006-10-29 03:00:00', 'Europe/Moscow', '2006-10-29T00:00:00.000Z'],
    ['2006-03-26 03:00:00', 'Europe/Moscow', '2006-03-25T23:00:00.000Z'],
  ])('%s in %s', (text, zone, instant) => expect(time(text, zone)).toBe(instant));

  test.each([
    ['2006-10-29 02:00:00', /happened twice in Europe\/Moscow.*\+04:00 for the first time or \+03:00/],
    ['2006-03-26 02:59:59', /never happened in Europe\/Moscow/],
    ['04/07/2006', /day-first \(2006-07-04\) or month-first \(2006-04-07\)/],
    ['24/07/06', /day-first \(2006-07-24\) or year-first \(2024-07-06\)/],
    ['2006-02-29', /day that does not exist/],
    ['24 Foo 2006', /day that does not exist/],
    ['2006-07-24 25:00', /time of day that does not exist/],
    ['2006-07-24 13:00 PM', /time of day that does not exist/],
    ['2006-07-24 10:00 CST', /zone that is not clear/],
    ['95', /is not a date/],
  ])('%s is not guessed at', (text, problem) => expect(time(text, 'Europe/Moscow')).toMatch(problem));

  test('a format settles the order, and takes packed digits', () => {
    expect(time('04/07/06 10h15', 'UTC', "MM/dd/yy HH'h'mm")).toBe('2006-04-07T10:15:00.000Z');
    expect(time('040706101500', 'UTC', 'ddMMyyHHmmss')).toBe('2006-07-04T10:15:00.000Z');
    expect(['HH:mm', 'yyyy-mm-dd', 'yyyy-MM-dd Q', 'dd dd MM yyyy'].filter(compileDateFormat)).toEqual([]);
  });

  test('a zone that is unknown, or that has several meanings, is none', () => {
    expect(['Mars/Olympus', 'IST', '', '+25:00'].filter(zoneNamed)).toEqual([]);
  });
});

describe('numbers', () => {
  test.each(['1234.5', '1234,5', '1,234.5', '1.234,5', '1\u00a0234,5', "1'234.5", '１２３４.５', '1.2345e3'])(
    '%s',
    (text) => expect(Number(readNumber(text, {}))).toBe(1234.5),
  );

  test('three digits after the only mark need the file to settle them', () => {
    expect(shown(readNumber('1,954', {}))).toMatch('could be 1.954 or 1954: give --decimal');
    expect(shown(readNumber('1.954', { customary: 'comma' }))).toMatch('could be');
    expect(readNumber('1,954', { customary: 'comma' })).toBe('1.954');
    expect(readNumber('1,954', { customary: 'comma', decimal: 'point' })).toBe('1954');
    expect(readNumber('0,954', {})).toBe('0.954');
  });

  test.each(['', '.', 'NaN', 'Infinity', '1,23,4', '12 34', '0x10', 'about 5', '1e999'])('%j is none', (text) =>
    expect(shown(readNumber(text, {}))).toBe('is not a number'),
  );
});

describe('quantities', () => {
  const quantity = (text: string, measure: any, unit = '') =>
    shown(readQuantity(text, measure, unitNamed(unit), { decimal: 'point' }));

  test.each([
    ['00:01:35', 'seconds', '', 95],
    ['26:00:00', 'seconds', '', 93_600],
    ['12:01:35 AM', 'seconds', '', 95],
    ['0:00:30.2', 'seconds', '', 31],
    ['01:35', 'seconds', 'mm:ss', 95],
    ['95.0', 'seconds', '', 95],
    ['30.2', 'seconds', 'seconds', 31],
    ['1.6667', 'seconds', 'minutes', 100],
    ['0.001', 'seconds', 'minutes', 1],
    ['2 min', 'seconds', '', 120],
    ['100', 'bytes', 'KB', 102_400],
    ['1.954', 'bytes', 'mb', 2_048_918],
    ['1,5 МБ', 'bytes', 'KB', 1_572_864],
  ])('%s %s in "%s" is %d', (text, measure, unit, value) => expect(quantity(text, measure, unit)).toBe(value));

  test.each([
    ['01:35', 'seconds', '', 'could be minutes and seconds'],
    ['01:35:00', 'seconds', 'mm:ss', 'is not mm:ss'],
    ['95', 'seconds', 'hh:mm:ss', 'is not hh:mm:ss'],
    ['0.0011', 'seconds', '', 'not a whole number'],
    ['-5', 'seconds', '', 'negative'],
    ['5', 'seconds', 'MB', 'is in MB, but this service counts seconds'],
    ['1.23457E+11', 'bytes', '', 'rounded by a spreadsheet'],
  ])('%s %s in "%s" is refused', (text, measure, unit, problem) =>
    expect(quantity(text, measure, unit)).toMatch(problem),
  );
});
