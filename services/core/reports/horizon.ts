/** How far ahead a question may look. Every calendar rule up to then is worked out to answer it. */
import { DAY_MS, type Instant, formatInstant } from '../../../domain/calendar';

export const HORIZON_YEARS = 10;

/** Why an instant cannot be asked about, if it cannot. */
export function problemWithHorizon(at: Instant, now: Instant): string | undefined {
  const horizon = now + HORIZON_YEARS * 366 * DAY_MS;
  return at > horizon
    ? `is more than ${HORIZON_YEARS} years ahead, after ${formatInstant(horizon).slice(0, 10)}`
    : undefined;
}
