import { TZDate } from '@date-fns/tz';
import { addMonths as addCalendarMonths } from 'date-fns/addMonths';
import { memoize } from './memoize';

/** Milliseconds since 1970 in UTC. */
export type Instant = number;
/** `YYYY-MM-DD`. Days compare as text. */
export type Day = string;
/** `YYYY-MM`. */
export type Month = string;

export const HOUR_MS = 3_600_000;
export const DAY_MS = 24 * HOUR_MS;

/** Every zone's midnight falls on a quarter of an hour, so one zoned date serves the whole quarter. */
const QUARTER_HOUR_MS = HOUR_MS / 4;

const utcDay = memoize(10_000, (daysSince1970: number): Day =>
  new Date(daysSince1970 * DAY_MS).toISOString().slice(0, 10),
);
const dayNumber = (day: Day): number => Date.parse(day) / DAY_MS;
const pad = (value: number, digits = 2): string => String(value).padStart(digits, '0');
const dayOfDate = (date: Date): Day => `${date.getFullYear()}-${pad(date.getMonth() + 1)}-${pad(date.getDate())}`;

const zonedDay = memoize(100, (zone: string) =>
  memoize(10_000, (quarter: number): Day => dayOfDate(new TZDate(quarter * QUARTER_HOUR_MS, zone))),
);
const zonedMidnight = memoize(100, (zone: string) =>
  memoize(10_000, (day: Day): Instant => {
    const [year, month, date] = day.split('-').map(Number) as [number, number, number];
    return new TZDate(year, month - 1, date, zone).getTime();
  }),
);
const monthsLater = memoize(500, (months: number) =>
  memoize(5_000, (day: Day): Day => dayOfDate(addCalendarMonths(new TZDate(Date.parse(day), 'UTC'), months))),
);

export function dayOf(at: Instant, zone: string): Day {
  return zone === 'UTC' ? utcDay(Math.floor(at / DAY_MS)) : zonedDay(zone)(Math.floor(at / QUARTER_HOUR_MS));
}

export function monthOf(at: Instant, zone: string): Month {
  return dayOf(at, zone).slice(0, 7);
}

export function startOfDay(day: Day, zone: string): Instant {
  return zonedMidnight(zone)(day);
}

/** The first instant after the day: when something that lasts "through" it ends. */
export function endOfDay(day: Day, zone: string): Instant {
  return startOfDay(addDays(day, 1), zone);
}

export function startOfMonth(month: Month, zone: string): Instant {
  return startOfDay(`${month}-01`, zone);
}

/** The first instant after the month. */
export function endOfMonth(month: Month, zone: string): Instant {
  return startOfMonth(monthAfter(month), zone);
}

export function addDays(day: Day, days: number): Day {
  return utcDay(dayNumber(day) + days);
}

/** Clamps to the month's last day: 31 January + 1 month is 28 February. */
export function addMonths(day: Day, months: number): Day {
  return monthsLater(months)(day);
}

/** The same time of day, some months later, clamped like `addMonths`. */
export function addMonthsToInstant(at: Instant, months: number, zone: string): Instant {
  return addCalendarMonths(new TZDate(at, zone), months).getTime();
}

export function monthAfter(month: Month, months = 1): Month {
  return addMonths(`${month}-01`, months).slice(0, 7);
}

export function lastDayOf(month: Month): Day {
  return addDays(`${monthAfter(month)}-01`, -1);
}

export function daysIn(month: Month): number {
  return Number(lastDayOf(month).slice(8));
}

/** `to` − `from`: 0 for the same day. */
export function daysBetween(from: Day, to: Day): number {
  return dayNumber(to) - dayNumber(from);
}

const minuteOfDay = memoize(1440, (minute: number) => `T${pad(Math.floor(minute / 60))}:${pad(minute % 60)}:`);
const SECONDS = Array.from({ length: 60 }, (_, second) => `${pad(second)}.`);
const MILLISECONDS = Array.from({ length: 1000 }, (_, ms) => `${pad(ms, 3)}Z`);

/** The same text as `toISOString`, at a fraction of its cost. */
export function formatInstant(at: Instant): string {
  const days = Math.floor(at / DAY_MS);
  const ms = at - days * DAY_MS;
  return `${utcDay(days)}${minuteOfDay(Math.floor(ms / 60_000))}${SECONDS[Math.floor(ms / 1000) % 60]}${MILLISECONDS[ms % 1000]}`;
}

function digitsAt(text: string, start: number, length: number): number {
  let value = 0;
  for (let index = start; index < start + length; index++) value = 10 * value + text.charCodeAt(index) - 48;
  return value;
}

/** From a day's digits as one number, such as 20060704. NaN if there is no such day. */
const utcMidnight = memoize(10_000, (digits: number): Instant => {
  const day = pad(digits, 8).replace(/^(....)(..)/, '$1-$2-');
  return isDay(day) ? Date.parse(day) : NaN;
});

const midnightOf = (text: string): Instant =>
  utcMidnight(10_000 * digitsAt(text, 0, 4) + 100 * digitsAt(text, 5, 2) + digitsAt(text, 8, 2));

/** Reads back what `formatInstant` wrote, as `Date.parse` would at several times the cost. */
export function instantOf(stored: string): Instant {
  const seconds = (digitsAt(stored, 11, 2) * 60 + digitsAt(stored, 14, 2)) * 60 + digitsAt(stored, 17, 2);
  return midnightOf(stored) + seconds * 1000 + digitsAt(stored, 20, 3);
}

const RFC_3339 = /^\d{4}-\d\d-\d\d[Tt ]\d\d:\d\d:\d\d(?:\.(\d+))?([Zz]|[+-]\d\d(?::?\d\d)?)?$/;

export const isDay: (text: string) => boolean = memoize(
  10_000,
  (text: string) =>
    /^\d{4}-\d\d-\d\d$/.test(text) && !Number.isNaN(dayNumber(text)) && utcDay(dayNumber(text)) === text,
);

/** Reads RFC 3339 to the millisecond, or says what is wrong with the text. */
export function readInstant(text: string): Instant | { problem: string } {
  const parts = RFC_3339.exec(text);
  if (!parts) return { problem: 'is not a time like 2006-07-04T10:15:00Z' };
  const [fraction, offset] = [parts[1], parts[2]];
  if (offset === undefined) return { problem: 'has no offset: end it with Z for UTC, or one like +03:00' };
  const midnight = midnightOf(text);
  if (Number.isNaN(midnight)) return { problem: 'names a day that does not exist' };
  const [hours, minutes, seconds] = [digitsAt(text, 11, 2), digitsAt(text, 14, 2), digitsAt(text, 17, 2)];
  if (hours > 23 || minutes > 59 || seconds > 59) return { problem: 'names a time of day that does not exist' };
  let at = midnight + ((hours * 60 + minutes) * 60 + seconds) * 1000;
  if (fraction !== undefined) at += digitsAt(fraction.padEnd(3, '0'), 0, 3);
  if (offset.length > 1) {
    const [offsetHours, offsetMinutes] = [Number(offset.slice(1, 3)), Number(offset.slice(3).replace(':', ''))];
    if (offsetHours > 23 || offsetMinutes > 59) return { problem: 'has an offset that does not exist' };
    at -= (offset[0] === '-' ? -1 : 1) * (offsetHours * 60 + offsetMinutes) * 60_000;
  }
  return at < 0 ? { problem: 'is before 1970' } : at;
}
