/** From a time on a wall clock to an instant. */
import { tzOffset } from '@date-fns/tz';
import { DAY_MS, type Instant } from '../../../domain/calendar';
import { memoize } from '../../../domain/memoize';
import { Problem } from './problem';

const MINUTE_MS = 60_000;
/** Abbreviations that mean one thing. Most others, like CST and IST, do not. */
const ABBREVIATIONS: Record<string, string> = { JST: 'Asia/Tokyo', MSK: 'Europe/Moscow', МСК: 'Europe/Moscow' };

/** `wall` is the clock's reading, counted as if it were UTC. */
export type Zone = (wall: number) => Instant | Problem;

function offsetText(ms: number): string {
  return `${ms < 0 ? '-' : '+'}${new Date(Math.abs(ms)).toISOString().slice(11, 16)}`;
}

function namedZone(name: string): Zone {
  const offsetAt = (at: Instant): number => Math.round(tzOffset(name, new Date(at)) * MINUTE_MS);
  const offsetsAround = memoize(10_000, (day: number) => [offsetAt((day - 1) * DAY_MS), offsetAt((day + 2) * DAY_MS)]);
  const offsetInMinute = memoize(10_000, (minute: number) => offsetAt(minute * MINUTE_MS));
  return (wall) => {
    const [before, after] = offsetsAround(Math.floor(wall / DAY_MS)) as [number, number];
    if (before === after) return wall - before;
    const fitting = [before, after].filter(
      (offset) => offsetInMinute(Math.floor((wall - offset) / MINUTE_MS)) === offset,
    );
    if (fitting.length === 1) return wall - (fitting[0] as number);
    const [first, second] = [offsetText(before), offsetText(after)];
    return new Problem(
      fitting.length === 0
        ? `never happened in ${name}, as the clocks went forward over it: correct it, or add its offset, ${first} or ${second}`
        : `happened twice in ${name}, as the clocks went back: add its offset, ${first} for the first time or ${second} for the second`,
    );
  };
}

/** `UTC`, an offset like `+03:00` or `GMT+3`, or a name like `Europe/Moscow`. Null if it is none of them. */
export const zoneNamed: (name: string) => Zone | null = memoize(200, (name: string): Zone | null => {
  const fixed = /^(?:Z|UTC?|GMT)? ?(?:([+-])(\d\d?)(?::?([0-5]\d))?)?$/i.exec(name);
  if (fixed) {
    const [, sign, hours = 0, minutes = 0] = fixed;
    const offset = (sign === '-' ? -1 : 1) * (Number(hours) * 60 + Number(minutes)) * MINUTE_MS;
    return name === '' || Number(hours) > 14 ? null : (wall) => wall - offset;
  }
  const timeZone = ABBREVIATIONS[name.toUpperCase()] ?? name;
  if (!timeZone.includes('/')) return null;
  try {
    return namedZone(new Intl.DateTimeFormat('en', { timeZone }).resolvedOptions().timeZone);
  } catch {
    return null;
  }
});
