/** What an account holds for usage to come. A hold lowers what is available and never the balance: usage is the only charge. */
import { DAY_MS, type Instant, formatInstant } from '../calendar';
import type { Command, UsageCommand } from '../commands/schemas';
import type { AccountBody, Hold } from '../events/account';
import { Decimal, ZERO, sum } from '../money';
import type { Entry } from '../timeline/entry';
import type { LaterGrants } from '../timeline/resolved';
import type { Head, Held } from './head';
import { sessionOf } from './sessions';

/** A record that comes after its hold has ended may still need its grants, so the latest few are kept this long. */
const KEPT_AFTER_EXPIRY = { ms: 3 * DAY_MS, most: 100 };
const MAX_STAGES = 32;

const isLive = (hold: Hold, at: Instant): boolean => Date.parse(hold.expiresAt) > at;

export function liveHolds({ holds }: Pick<Head, 'holds'>, at: Instant): Held[] {
  return holds.filter((hold) => isLive(hold, at));
}

export function availableFunds(spendable: Decimal, holds: readonly Hold[]): Decimal {
  return holds.length === 0 ? spendable : Decimal.max(ZERO, spendable.minus(sum(holds.map((hold) => hold.amount))));
}

/** Whether this is the hold that a command renews, settles or releases. Each part of a reservation has its own. */
export function isHeldFor(hold: Held, command: Command): boolean {
  if (hold.session !== undefined) return hold.session === sessionOf(command);
  if (!('reservation' in command) || hold.reservation !== command.reservation) return false;
  return command.type === 'release' && command.part === undefined ? true : (hold.part ?? 1) === (command.part ?? 1);
}

function withoutEnded(holds: Held[], { undated }: AccountBody, at: Instant): Held[] {
  if (holds.length === 0) return holds;
  // A dated command may be a day ahead of the present, where holds that have ended by its instant are still live.
  const cutOff = undated ? at : at - DAY_MS;
  const mayBeNeeded = (hold: Held): boolean => hold.stages !== undefined && isLive(hold, at - KEPT_AFTER_EXPIRY.ms);
  const kept = new Set(
    holds.filter((hold) => !isLive(hold, cutOff) && mayBeNeeded(hold)).slice(-KEPT_AFTER_EXPIRY.most),
  );
  return holds.filter((hold) => isLive(hold, cutOff) || kept.has(hold));
}

function stagesAfter(before: Held['stages'], { amount, afterCommand }: Hold, at: Instant): Held['stages'] {
  const last = before?.at(-1);
  if (before && last && afterCommand === undefined) return [...before.slice(0, -1), { ...last, amount }];
  const stage = { at, after: afterCommand === undefined ? -1 : Date.parse(afterCommand), amount };
  return [...(before ?? []), stage].slice(-MAX_STAGES);
}

/** The holds after an accepted command. */
export function foldHolds(holds: Held[], event: AccountBody & { recordedAt?: string }, at: Instant): Held[] {
  const { hold, recordedAt = '' } = event;
  const command = event.command as Command;
  const others = holds.filter((held) => !isHeldFor(held, command));
  if (!hold || (command.type !== 'reserve' && command.type !== 'report-session')) return others;

  const { granted, amount, expiresAt, through, last, rating, beside } = hold;
  const reservation = command.type === 'reserve' ? command.reservation : command.session;
  const added: Held = {
    granted,
    amount,
    expiresAt,
    rating,
    sim: command.sim,
    grantedAt: at,
    endsByWallClock: recordedAt < expiresAt,
    reservation,
  };
  const kept = withoutEnded(others, event, at).map((other) =>
    beside && isLive(other, at) ? { ...other, beside } : other,
  );
  if (command.type === 'report-session') {
    // A pool has thousands of sessions, which hold nothing unless it has a cap.
    const holdsAnything = amount !== '0' || rating !== undefined;
    [added.session, added.through, added.last] = [sessionOf(command), through, last];
    return holdsAnything ? [...kept, added] : kept;
  }
  const before = holds.find((held) => isHeldFor(held, command));
  const stages = amount === '0' ? undefined : stagesAfter(before?.stages, hold, at);
  [added.part, added.stages, added.beside] = [command.part, stages, beside ?? before?.beside];
  return [...kept, added];
}

/**
 * The grants of a record's reservation that came after its start. Alone, it pays all that it can at each. Beside another
 * hold it pays only what it had been granted by then, for the rest of the balance may have been granted to the other.
 */
export function laterGrantsOf({ holds }: Head, record: UsageCommand, start: Instant): LaterGrants | undefined {
  const hold = holds.find((held) => held.session === undefined && isHeldFor(held, record));
  if (!hold?.stages || hold.grantedAt <= start) return undefined;
  const stages = hold.stages.filter(({ after }) => after > start).sort((a, b) => a.at - b.at);
  const isLimited = hold.beside && stages.length > 0;
  const later: LaterGrants['later'] = stages.map(({ at, amount }, index) => ({
    at: formatInstant(at),
    upTo: isLimited && index < stages.length - 1 ? amount : undefined,
  }));
  if (hold.grantedAt > (stages.at(-1)?.at ?? start)) later.push({ at: formatInstant(hold.grantedAt) });
  const atStart = isLimited ? (hold.stages.findLast(({ after }) => after <= start)?.amount ?? '0') : undefined;
  return { atStart, later };
}

/** A record ends its hold, so one that takes its place finds the reservation's later grants only in that record. */
export function inheritedGrants(
  { command, resolved }: Pick<Entry, 'command' | 'resolved'>,
  record: UsageCommand,
  start: Instant,
): LaterGrants | undefined {
  if (!resolved?.grants || command?.type !== 'rate-usage' || record.type !== 'rate-usage') return undefined;
  if (record.reservation !== command.reservation || (record.part ?? 1) !== (command.part ?? 1)) return undefined;
  const { atStart, later: all } = resolved.grants;
  const later = all.filter(({ at }) => Date.parse(at) > start);
  const passed = all.findLast(({ at }) => Date.parse(at) <= start);
  return later.length > 0 ? { atStart: passed ? passed.upTo : atStart, later } : undefined;
}
