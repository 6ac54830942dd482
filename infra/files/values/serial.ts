import { DAY_MS } from '../../../domain/calendar';

const SERIAL_OF_1970 = 25_569;
export const DAYS_1904_AFTER_1900 = 1462;

/** A spreadsheet's count of days as a wall-clock time, in milliseconds since 1970. */
export function serialToMs(serial: number): number {
  const ms = Math.round((serial - SERIAL_OF_1970) * DAY_MS);
  // A serial written with few decimal places misses its second by a little.
  const second = Math.round(ms / 1000) * 1000;
  const places = String(serial).split('.')[1]?.length ?? 0;
  return Math.abs(ms - second) <= DAY_MS / 10 ** places / 2 + 0.5 ? second : ms;
}
