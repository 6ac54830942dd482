/** Dates for people, in UTC whatever the browser's zone: a colleague elsewhere must read the same day. */
import { dayText } from '../../../domain/display';

export { dayText, monthText } from '../../../domain/display';

export const DAY_MS = 86_400_000;

export const isoOf = (at: number): string => new Date(at).toISOString();

export const timeText = (iso: string): string => `${dayText(iso)}, ${iso.slice(11, 16)}`;

/** What ends at midnight has the day before as its last. */
export const lastDayBefore = (instant: string): string => isoOf(Date.parse(instant) - 1).slice(0, 10);

export function monthAfter(iso: string, months: number): string {
  return isoOf(Date.UTC(Number(iso.slice(0, 4)), Number(iso.slice(5, 7)) - 1 + months)).slice(0, 7);
}

export const monthFromNow = (months: number): string => monthAfter(isoOf(Date.now()), months);

/** Both ends are included. */
export function monthsBetween(first: string, last: string): string[] {
  const months: string[] = [];
  for (let month = first.slice(0, 7); month <= last; month = monthAfter(month, 1)) months.push(month);
  return months;
}

/** "in 3 days", "today", "2 days ago". */
export function daysAway(iso: string): string {
  const days = Math.floor(Date.parse(iso) / DAY_MS) - Math.floor(Date.now() / DAY_MS);
  return new Intl.RelativeTimeFormat('en', { numeric: 'auto' }).format(days, 'day');
}
