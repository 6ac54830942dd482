/** Reads a date and time into an instant, or says what it would take to. */
import { DAY_MS, type Instant } from '../../../domain/calendar';
import { type DateParts, dateParts, monthNumber } from './date-forms';
import { Problem } from './problem';
import { serialToMs } from './serial';
import { type Zone, zoneNamed } from './zones';

export const DATE_ORDERS = ['day-first', 'month-first', 'year-first'] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

export interface DateStyle {
  format?: RegExp;
  /** The order that the user gave, or those that the file's dates allow. */
  orders: readonly DateOrder[];
  zone?: Zone;
}

const NOT_A_DATE = new Problem('is not a date and time like 2006-07-04 10:15:00');
const NO_SUCH_DAY = new Problem('names a day that does not exist');
const NO_ZONE = new Problem(
  'has no offset from UTC: give --time-zone, like UTC or Europe/Moscow, or timeZone in a profile',
  'timeZone',
);

/** Midnight on the wall clock, or NaN if there is no such day. */
function midnight(yearText = '', monthText = '', dayText = ''): number {
  const [written, month, day] = [Number(yearText), monthNumber(monthText), Number(dayText)];
  const year = yearText.length > 2 ? written : written + (written < 70 ? 2000 : 1900);
  const start = Date.UTC(year, month - 1, day);
  const exists = year >= 100 && month >= 1 && month <= 12 && day >= 1 && (day <= 28 || start < Date.UTC(year, month));
  return exists ? start : NaN;
}

function midnightIn(order: DateOrder, { a, b, c = '' }: DateParts): number {
  if (order === 'year-first') return c.length === 2 && a?.length === 2 ? midnight(a, b, c) : NaN;
  return order === 'day-first' ? midnight(c, b, a) : midnight(c, a, b);
}

/** The orders in which a date like 04/07/2006 names a day. */
export function possibleOrders(parts: DateParts): DateOrder[] {
  return DATE_ORDERS.filter((order) => !Number.isNaN(midnightIn(order, parts)));
}

const dayText = (start: number): string => new Date(start).toISOString().slice(0, 10);

function readDay(parts: DateParts, orders: readonly DateOrder[]): number | Problem {
  if (parts.a === undefined) {
    const start = midnight(parts.year, parts.month, parts.day ?? '1');
    return Number.isNaN(start) ? NO_SUCH_DAY : start;
  }
  const fitting = orders.filter((order) => !Number.isNaN(midnightIn(order, parts)));
  const [first, ...others] = fitting.map((order) => midnightIn(order, parts));
  if (first === undefined) return orders.length > 1 ? NO_SUCH_DAY : new Problem(`is no date when read ${orders[0]}`);
  if (others.every((other) => other === first)) return first;
  const readings = fitting.map((order) => `${order} (${dayText(midnightIn(order, parts))})`).join(' or ');
  const flags = fitting.map((order) => `--date-order ${order}`).join(' or ');
  return new Problem(`could be ${readings}, and the file's other dates do not settle it: give ${flags}`, 'dateOrder');
}

function timeOfDay({ hour = '0', minute = '0', second = '0', fraction, half }: DateParts): number {
  let hours = Number(hour);
  if (half) hours = hours > 12 ? NaN : (hours % 12) + (/^p/i.test(half) ? 12 : 0);
  const ms =
    ((hours * 60 + Number(minute)) * 60 + Number(second)) * 1000 +
    (fraction ? Number(fraction.slice(0, 3).padEnd(3, '0')) : 0);
  return Number(minute) > 59 || Number(second) > 59 || ms > DAY_MS ? NaN : ms;
}

/** A spreadsheet's serial date, or Unix time in seconds or milliseconds. */
function readCount(cell: string, zone: Zone | undefined): Instant | Problem {
  const count = Number(cell.replace(',', '.'));
  if (/^[3-6]\d{4}([.,]\d+)?$/.test(cell)) return zone ? zone(serialToMs(count)) : NO_ZONE;
  if (/^1\d{9}([.,]\d+)?$/.test(cell)) return Math.round(count * 1000);
  return /^1\d{12}$/.test(cell) ? count : NOT_A_DATE;
}

export function readTime(cell: string, style: DateStyle): Instant | Problem {
  const parts = dateParts(cell, style.format);
  if (!parts) return readCount(cell, style.zone);
  const day = readDay(parts, style.orders);
  if (day instanceof Problem) return day;
  const time = timeOfDay(parts);
  if (Number.isNaN(time)) return new Problem('names a time of day that does not exist');
  if (parts.zone === undefined) return style.zone ? style.zone(day + time) : NO_ZONE;
  return (
    zoneNamed(parts.zone)?.(day + time) ??
    new Problem('ends in a zone that is not clear: write its offset, like +03:00')
  );
}
