import type { Instant } from '../calendar';
import type { Hold, ResumePoint, Withdrawal } from '../events/account';
import type { Amount } from '../money';
import type { FamilyName } from '../plans/schema';
import type { Key } from '../timeline/entry';
import type { Facts } from '../timeline/state';
import type { SteadyRun } from './steady-run';

/** The hold of one part of a reservation, or of a session, whose name is then its `reservation`. */
export interface Held extends Pick<
  Hold,
  'granted' | 'amount' | 'expiresAt' | 'rating' | 'beside' | 'through' | 'last'
> {
  reservation: string;
  part?: number;
  /** As `sessionOf` gives it. */
  session?: string;
  sim?: string;
  grantedAt: Instant;
  /** It was still to end when it was recorded, and so is no part of a history that is being loaded. */
  endsByWallClock: boolean;
  /** Its first grant, and each first one `after` a command, with what was held until the next. */
  stages?: { at: Instant; after: Instant; amount: Amount }[];
}

/** All that is known of an account beside its state and its SIMs. */
export interface Head {
  account: string;
  /** Whose it is now. */
  distributor: string;
  /** The distributor of its first opening, who owes whatever names no other. */
  openedFor: string;
  family: FamilyName;
  currency: string;
  zone: string;
  msisdn: string | null;
  openedAt: Instant;
  /** The ids of the commands that opened it. Each replaced the one before. */
  openings: string[];
  /** Its opening was reversed, so there is no such account until it is opened again. */
  isVoid: boolean;
  /** A correction has rewritten its plans, owners or SIMs, so they may once have been others. */
  wasRestated: boolean;
  /** The SIMs whose spans the latest correction changed, and whose records it may have displaced. */
  restatedSims?: string[];
  /** How many ledger-wide closes came before it. */
  closes: number;
  /** Each plan that it has been on, and each distributor that it has had, from when. */
  plans: { plan: string; from: Instant }[];
  owners: { distributor: string; from: Instant }[];
  /** The latest instant in its own stream. A ledger-wide close may have brought it further. */
  clock: Instant;
  /** Commands other than usage may not be dated before this. */
  lastCommandAt: Instant;
  lastSeq: number;
  /** The place of its last entry, and the instant of the last that is not usage: what lies beyond needs no history. */
  frontier: Key;
  lastStepAt: Instant;
  steady: SteadyRun;
  edition: number;
  /** How many SIMs are attached now, and how many attachments there have been. */
  sims: number;
  attachments: number;
  holds: Held[];
  /** One of its SIMs has had a cap. */
  cappedSims?: true;
  /** Set while a rework is under way or was cut short, with the entries that it has yet to withdraw. */
  unfinished: ResumePoint | null;
  withdrawing: Withdrawal[];
}

/** The facts before the first entry of the timeline. */
export function openingFacts({ plans, owners, openedFor }: Pick<Head, 'plans' | 'owners' | 'openedFor'>): Facts {
  const [plan, distributor] = [plans[0]?.plan ?? '', owners[0]?.distributor];
  return distributor === openedFor ? { plan, status: 'idle' } : { plan, status: 'idle', distributor };
}
