/** An entry of an account's timeline is a calendar rule, a command or a usage record, at its place in the order. */
import type { Instant } from '../calendar';
import type { Command } from '../commands/schemas';
import type { Plan } from '../plans/schema';
import type { Rating } from '../rating';
import type { Resolved } from './family';
import type { Outcome } from './outcome';

/** At one instant, rules come first, by name; then commands, as they arrived; then usage, by id. `tie` says so. */
export interface Key {
  at: Instant;
  tie: string;
}

/** The one rule that comes after the commands of its instant, since a grant at that instant counted their funds. */
export const COLLECTION = { rule: 'usage-collected', tie: '1~usage-collected' } as const;

export const ruleTie = (rule: string): string => (rule === COLLECTION.rule ? COLLECTION.tie : `0${rule}`);
const padded = (number: number): string => String(number).padStart(10, '0');

/** A replacement comes straight after the command whose place it takes. */
export const commandTie = (seq: number, inPlaceOf?: number): string =>
  inPlaceOf === undefined ? `1${padded(seq)}` : `1${padded(inPlaceOf)}.${padded(seq)}`;

/** No id has a control character, so an amendment comes straight after its record and before any other. */
export const usageTie = (id: string, amendment = 0): string =>
  amendment ? `2${id}\x01${padded(amendment)}` : `2${id}`;

export const isUsageTie = (tie: string): boolean => tie[0] === '2';

export const before = (at: Instant): Key => ({ at, tie: '' });
export const after = (at: Instant): Key => ({ at, tie: '3' });

/** Earlier than any command's instant, and unlike -Infinity it survives JSON and SQL. */
export const BEGINNING: Instant = -1;

export interface Entry extends Key {
  rule?: string;
  command?: Command;
  seq?: number;
  inPlaceOf?: number;
  /** The import that brought it. */
  import?: string;
  resolved?: Resolved;
  /** As last decided. */
  outcome?: Outcome;
  /** What the log holds for it, if anything. */
  recorded?: { revision: number; outcome: Outcome };
  /** Its share of its session is not the recorded one, so it is recorded again even if its outcome is the same. */
  isReshared?: true;
  /** A record's rating from when it was judged, to be used again if these terms still apply to it. */
  rated?: { terms: Plan; rating: Rating };
}

/** An entry that is a command other than usage. */
export interface CommandEntry extends Entry {
  command: Command;
  seq: number;
}

export function compareKeys(a: Key, b: Key): number {
  return a.at - b.at || compareUtf8(a.tie, b.tie);
}

/** JavaScript orders by UTF-16 code units, which puts an emoji before U+FFFD, where UTF-8 puts it after. */
function compareUtf8(a: string, b: string): number {
  const shared = Math.min(a.length, b.length);
  for (let index = 0; index < shared; index++) {
    if (a.charCodeAt(index) !== b.charCodeAt(index))
      return (a.codePointAt(index) as number) - (b.codePointAt(index) as number);
  }
  return a.length - b.length;
}
