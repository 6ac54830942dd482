/**
 * An alert is the difference between how things stand and what was last announced. So nothing that leaves them as they
 * were can raise one: not a duplicate, a rebuild, a restore or a second server.
 */
import { type Instant, formatInstant } from '../calendar';
import type { AlertBody, AlertRaised, Mark } from '../events/alerts';
import { decimal } from '../money';
import type { AlertKind, Figures } from './kinds';

/** How one topic stands. */
export interface Reading {
  mark: Mark;
  at: Instant;
  /** What to say when its level rises. */
  kind: AlertKind;
  /** What to say when it falls. Without this, a fall is only noted, so that the next rise is a crossing again. */
  recovery?: AlertKind;
  figures(): Figures;
}

/** Whom an alert concerns. */
export type Subject = Pick<AlertRaised, 'account' | 'distributor' | 'plan' | 'msisdn' | 'sims' | 'simCount'>;

/** The last mark of each topic. */
export type Announced = ReadonlyMap<string, Mark>;

export const NOTHING_ANNOUNCED: Announced = new Map();

export const foldAnnounced = (announced: Announced, { mark }: AlertBody): Announced =>
  new Map(announced).set(mark.topic, mark);

/** Above zero if the level has risen, and below if it has fallen. A level of another period counts for nothing. */
function changeOf({ topic, level, period }: Mark, announced: Announced): number {
  const last = announced.get(topic);
  const before = last && last.period === period ? last.level : null;
  if (level === null || before === null) return Number(level !== null) - Number(before !== null);
  return decimal(level).comparedTo(decimal(before));
}

export const noteOf = ({ at, by, mark }: Pick<AlertBody, 'at' | 'by' | 'mark'>): AlertBody => ({
  type: 'level-noted',
  at,
  by,
  mark,
});

export function newsOf(
  readings: readonly Reading[],
  announced: Announced,
  subject: () => Subject,
  by: string,
): AlertBody[] {
  return readings.flatMap((reading): AlertBody | [] => {
    const { mark } = reading;
    const change = changeOf(mark, announced);
    if (change === 0) return [];
    const [at, kind] = [formatInstant(reading.at), change > 0 ? reading.kind : reading.recovery];
    if (!kind) return noteOf({ at, by, mark });
    return { type: 'alert-raised', at, by, kind, ...subject(), figures: reading.figures(), mark };
  });
}
