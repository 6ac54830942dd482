/**
 * Which session a report belongs to. Routers reuse an Acct-Session-Id and their clocks jump, while packets come late and
 * twice. Two connections taken for one lose the smaller total, and one taken for two is charged twice. So a new session
 * needs evidence: another Class, a Start after a restart, or a new start together with a Stop or a count that fell.
 */
import { type Instant, instantOf } from '../../domain/calendar';
import type { RadiusBody } from '../../domain/events/radius';
import { type Report, isSameDevice } from './requests';

/** A report by which a session was first known, or known again after its Class or the client's clock had changed. */
export type Sighting = RadiusBody<'connection-identified'>;

/** How far a session has come. */
export interface Progress {
  bytes: number;
  seconds: number;
  hasEnded: boolean;
  lastAt: Instant;
}

export type Match =
  | { kind: 'new' }
  /** `continued` is a sighting to record, so that the reports after it are plainly the `same`. */
  | { kind: 'same' | 'continued'; sighting: Sighting }
  /** It began after the sighting, or was over before it. Only the session's progress tells whether it is another. */
  | { kind: 'doubtful'; sighting: Sighting; shift: number };

/** Clocks count whole seconds, and packets take time. */
const SLACK_SECONDS = 3;
/** For this long a client may repeat a packet without saying that it is late. */
const RETRANSMISSION_SECONDS = 30;

const haveTimestamps = (report: Report, sighting: Sighting): boolean =>
  report.timestamp !== undefined && sighting.timestamp !== undefined;

/** Seconds from the start of the sighting's connection, by the client's clock where both have it, and else by ours. */
function timesOf(report: Report, sighting: Sighting): { happened: number; began: number | undefined } {
  const since =
    report.timestamp !== undefined && sighting.timestamp !== undefined
      ? report.timestamp - sighting.timestamp
      : (report.at - instantOf(sighting.at)) / 1000;
  const happened = since + (sighting.seconds ?? 0);
  const isKnown = report.seconds !== undefined && sighting.seconds !== undefined;
  return { happened, began: isKnown ? happened - (report.seconds ?? 0) : undefined };
}

/** Whether the router restarted between that event and the report. */
export function wasLost(
  { at, device }: Pick<Sighting, 'at' | 'device'>,
  restarts: readonly RadiusBody<'client-restarted'>[],
  report: Report,
): boolean {
  return restarts.some((one) => one.at > at && instantOf(one.at) <= report.at && isSameDevice(one.device, device));
}

/** `sightings` are those of the report's client, SIM and Acct-Session-Id, and `restarts` those of its address. */
export function match(
  report: Report,
  sightings: readonly Sighting[],
  restarts: readonly RadiusBody<'client-restarted'>[],
): Match {
  const shiftFrom = (sighting: Sighting): number => Math.abs(timesOf(report, sighting).began ?? Infinity);
  const withSameStart = (some: readonly Sighting[]): Sighting | undefined =>
    some
      .filter((sighting) => shiftFrom(sighting) <= SLACK_SECONDS)
      .reverse()
      .sort((a, b) => shiftFrom(a) - shiftFrom(b))[0];

  const ofItsClass = sightings.filter((one) => !report.class || !one.class || one.class === report.class);
  if (ofItsClass.length === 0) {
    // A router that asks for access again in the middle of a connection gets a new Class, and counts on.
    const sighting = withSameStart(sightings);
    const countsOn = sighting && (report.seconds ?? 0) > (sighting.seconds ?? 0) + SLACK_SECONDS;
    return countsOn ? { kind: 'continued', sighting } : { kind: 'new' };
  }

  const standing = ofItsClass.filter((sighting) => !wasLost(sighting, restarts, report));
  if (standing.length === 0 && report.kind === 'start') return { kind: 'new' };
  const candidates = standing.length > 0 ? standing : ofItsClass;
  const same = withSameStart(candidates) ?? withSameStart(ofItsClass.filter((one) => haveTimestamps(report, one)));
  if (same) return { kind: 'same', sighting: same };

  const hadBegun = (one: Sighting): boolean => {
    const { happened, began = happened } = timesOf(report, one);
    return began >= -SLACK_SECONDS;
  };
  const sighting = candidates.reduce((chosen, later) => (hadBegun(later) ? later : chosen));
  const { happened, began } = timesOf(report, sighting);
  const isApart =
    began !== undefined &&
    (began >= (sighting.seconds ?? 0) - 1 || (haveTimestamps(report, sighting) && happened < -SLACK_SECONDS));
  return isApart ? { kind: 'doubtful', sighting, shift: Math.abs(began) } : { kind: 'same', sighting };
}

/** `known` is undefined while the session's reports are all in suspense. */
export function settleDoubt(
  report: Report,
  { sighting, shift }: Extract<Match, { kind: 'doubtful' }>,
  known: Progress | undefined,
): Exclude<Match, { kind: 'doubtful' }> {
  const { bytes, seconds, hasEnded, lastAt } = known ?? {
    bytes: sighting.bytes,
    seconds: sighting.seconds ?? 0,
    hasEnded: report.kind === 'start',
    lastAt: instantOf(sighting.at),
  };
  const age = report.seconds ?? 0;
  if (!hasEnded && report.bytes >= bytes && age >= seconds)
    return { kind: report.kind === 'start' ? 'same' : 'continued', sighting };

  // It is behind, so it is either late or another connection's. Another began after this one's last report.
  const silence = (report.at - lastAt) / 1000;
  const beganInSilence = silence > RETRANSMISSION_SECONDS && age <= silence + SLACK_SECONDS;
  const isRepeat = report.kind !== 'start' && report.bytes === bytes && age === seconds;
  const isAnother =
    (haveTimestamps(report, sighting) && shift >= seconds - SLACK_SECONDS) || (beganInSilence && !isRepeat);
  return isAnother ? { kind: 'new' } : { kind: 'same', sighting };
}
