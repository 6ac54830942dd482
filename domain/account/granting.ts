/** How much of what is asked for can be granted: by the funds, by the account's spending cap and by its SIM's byte cap. */
import { type Instant, formatInstant } from '../calendar';
import type { Command } from '../commands/schemas';
import { QUANTITY_FIELD } from '../commands/usage';
import type { Hold } from '../events/account';
import { type Decimal, decimal, formatAmount, lesser } from '../money';
import type { Catalog } from '../plans/catalog';
import { type Rating, largestQuantity } from '../rating';
import { Refusal } from '../refusal';
import { after } from '../timeline/entry';
import { Moment } from '../timeline/step';
import type { Timeline } from '../timeline/timeline';
import type { Account } from './account';
import { availableFunds, isHeldFor, liveHolds } from './holds';

/** Unless the command says otherwise, a hold outlasts the seconds granted by this much, so that the record can arrive. */
const HOLD_MARGIN_SECONDS = 900;

type Asking = Command<'reserve' | 'report-session'>;

export interface Ask {
  command: Asking;
  at: Instant;
  /** How much is charged already, and how much more is wanted. */
  used: number;
  wanted: number;
  /** Grants are whole steps, unless all that is wanted can be had. */
  step: number;
  /** What it would cost to go on from `used` to this quantity. */
  rate: (quantity: number) => Rating;
}

export interface Grant {
  hold: Hold;
  /** Why not one unit more can be granted, if none can. */
  limit?: Refusal;
}

export function expiryOf({ holdSeconds, service }: Asking, at: Instant, granted: number): string {
  const seconds = holdSeconds ?? HOLD_MARGIN_SECONDS + (QUANTITY_FIELD[service] === 'seconds' ? granted : 0);
  return formatInstant(at + seconds * 1000);
}

/** Moves the timeline from the instant asked about to its end, and gives the least that can be spent on the way. */
function leastSpendable({ family, state, head }: Account, timeline: Timeline, at: Instant): Decimal | undefined {
  let least = family.spendable(state);
  timeline.moveTo(after(Math.max(at, head.clock)), () => {
    const spendable = family.spendable(state);
    least &&= spendable && lesser(least, spendable);
  });
  return least;
}

/** Leaves the timeline at that instant. */
export function refuseBarred({ family, state }: Account, timeline: Timeline, at: Instant): Refusal | undefined {
  timeline.moveTo(after(at));
  const isBarred = state.facts.suspended || !family.inService(state);
  return isBarred ? new Refusal('barred', `the account is ${state.status}, so service is barred`) : undefined;
}

/**
 * Grants all that is asked for, or the most that can be had. A hold that is asked for again is granted afresh.
 * `simBytes` is what its SIM has used in the month, if the SIM has a cap.
 */
export function grant(account: Account, timeline: Timeline, catalog: Catalog, ask: Ask, simBytes: number): Grant {
  const { family, state, head, unit } = account;
  const { command, at, used, wanted, step, rate } = ask;
  const barred = refuseBarred(account, timeline, at);
  if (barred) return { hold: { granted: 0, amount: '0', expiresAt: formatInstant(at) }, limit: barred };

  const simCap =
    command.sim !== undefined && command.service === 'data' ? state.facts[`cap:${command.sim}`] : undefined;
  const spendable = leastSpendable(account, timeline, at);
  const moment = new Moment(state, Math.max(at, head.clock), catalog);
  const hasCap = family.capLeft?.(moment, []) !== undefined;
  const isLimited = spendable !== undefined || hasCap || simCap !== undefined;
  const others = isLimited ? liveHolds(head, at).filter((hold) => !isHeldFor(hold, command)) : [];
  const funds = spendable && availableFunds(spendable, others);
  const held = others.flatMap(({ rating }) => rating ?? []);
  const simHeld = others.reduce(
    (bytes, hold) => bytes + (hold.sim === command.sim ? (hold.rating?.billed ?? 0) : 0),
    0,
  );

  const limitAt = (quantity: number): Refusal | undefined => {
    const rating = rate(quantity);
    if (rating.billed === 0) return undefined;
    if (funds && decimal(rating.cost).gt(funds))
      return new Refusal(
        'insufficient-funds',
        `${formatAmount(funds, unit)} ${unit} is available, which pays for no ${command.service}`,
      );
    if (simCap !== undefined && simBytes + simHeld + rating.billed > simCap)
      return new Refusal('cap-reached', `SIM "${command.sim}" has reached its cap of ${simCap} bytes for the month`);
    const isOver = hasCap && family.capLeft?.(moment, [...held, rating])?.lt(0);
    return isOver ? new Refusal('cap-reached', 'the account has reached its spending cap for the month') : undefined;
  };
  // Mostly there is room for one unit more than is wanted, which shows at once that all is granted and is not the last.
  const hasRoom = !limitAt(used + wanted + 1);
  const through = hasRoom
    ? used + wanted
    : Math.max(
        used,
        largestQuantity(used + wanted, step, (quantity) => quantity <= used || !limitAt(quantity)),
      );
  const [granted, rating] = [through - used, rate(through)];

  const hold: Hold = { granted, amount: funds ? rating.cost : '0', expiresAt: expiryOf(command, at, granted) };
  if (hasCap || simCap !== undefined) hold.rating = rating;
  if (hold.amount !== '0' && (at < head.frontier.at || others.some(({ amount }) => amount !== '0'))) hold.beside = true;
  return { hold, limit: hasRoom ? undefined : limitAt(through + 1) };
}

/** For a reservation that is extended after a command, which may have brought funds that its start did not have. */
export function commandSinceLastGrant({ head }: Account, command: Asking, at: Instant): string | undefined {
  const last = head.holds.find((hold) => isHeldFor(hold, command));
  const commandAt = Math.min(head.lastCommandAt, at);
  const stage = last?.stages?.at(-1);
  return stage && commandAt >= stage.at && commandAt > stage.after ? formatInstant(commandAt) : undefined;
}
