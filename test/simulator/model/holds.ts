/** What a reservation or a session may be granted, and how a reserved record pays. */
import type { Account, Verdict } from './account';
import { type Command, isUsage, money, quantityOf, sum, timeOf } from './basics';
import { lastCommandAt } from './changes';
import { Prepaid } from './life';
import { type Entry, type Instalment, type Replay, sessionOf } from './replay';
import { costOf, rate } from './tariffs';

export interface Hold {
  /** A reservation and its part, or a session. */
  name: string;
  reservation?: string;
  amount: number;
  expiresAt: number;
  /** The total that may be used. */
  upTo: number;
  /** Each grant, with all that was held after it, and the instant of the last command that it could count on. */
  grants: { at: number; amount: number; commandAt: number }[];
  /** Whether another hold has been live beside it, or it was granted with a date before another entry's. */
  wasShared: boolean;
}

const partOf = ({ reservation, part = 1 }: Command) => `${reservation} part ${part}`;
const holdNamed = (account: Account, name: string) => account.holds.find((hold) => hold.name === name);

export function endHold(account: Account, name: string) {
  account.holds = account.holds.filter((hold) => hold.name !== name);
}

export const heldAt = (account: Account, at: number, except?: string) =>
  sum(account.holds.filter((hold) => hold.name !== except && hold.expiresAt > at).map(({ amount }) => amount));

/** The most of `wanted` that `funds` pay for. It tries quantities, and knows nothing of minimums or steps. */
function affordable(wanted: number, funds: number, price: (quantity: number) => number) {
  let [low, high] = [0, wanted];
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (price(middle) <= funds) low = middle;
    else high = middle - 1;
  }
  return low;
}

/**
 * A request dated in the past may have only the least that there has been since. Whether it sees what was there for no
 * time at all, rules that are due but have not fired, and holds that have run out since, is left open.
 */
function boundsOf(account: Account, replay: Replay, at: number, name: string, now: number): number[] {
  const { life } = replay;
  if (!(life instanceof Prepaid)) return [life.isCapped ? -1 : Infinity, Infinity];
  const later = replay.ahead();
  life.lowest = life.funds();
  const most = Math.min(life.funds(), ...later.map((instant) => replay.until(instant) && life.funds()));
  replay.until(Math.max(now, at, ...later));
  const mayHaveEnded = Math.max(at, account.lastRequestAt);
  const left = [life.lowest - heldAt(account, at, name), most - heldAt(account, mayHaveEnded, name)];
  return left.map((funds) => Math.max(0, funds));
}

function hold(account: Account, fields: Omit<Hold, 'grants' | 'wasShared'>, at: number) {
  const old = holdNamed(account, fields.name);
  endHold(account, fields.name);
  const others = account.holds.filter(({ amount, expiresAt }) => amount > 0 && fields.amount > 0 && expiresAt > at);
  for (const other of others) other.wasShared = true;
  const grants = [
    ...(old?.grants ?? []),
    { at, amount: fields.amount, commandAt: Math.min(at, lastCommandAt(account)) },
  ];
  const wasShared = others.length > 0 || old?.wasShared === true || account.entries.some((entry) => entry.at > at);
  account.holds.push({ ...fields, grants, wasShared });
  account.lastRequestAt = Math.max(account.lastRequestAt, at);
}

export function judgeReservation(account: Account, command: Command, now: number): Verdict {
  const [at, name, wanted] = [timeOf(command), partOf(command), quantityOf(command)];
  const replay = account.replay(at).until(at);
  const { life } = replay;
  const [plan, priced] = [life.plan, account.surroundings.withPrices(command, at)];
  const objections = [...(life.inService() ? [] : ['barred']), ...(rate(plan, command) ? [] : ['no-rate'])];
  if (objections.length > 0) return { answers: objections };

  const price = (quantity: number) => priceOf(plan, priced, quantity);
  const [least, most] = boundsOf(account, replay, at, name, now).map((funds) => affordable(wanted, funds, price));
  return {
    answers: [
      ...(most > 0 || wanted === 0 ? ['accepted'] : []),
      ...(least === 0 && wanted > 0 ? [life.isCapped ? 'cap-reached' : 'insufficient-funds'] : []),
    ],
    grant: [least, most],
    accept: (given) => {
      const { granted, expiresAt } = given!;
      const amount = life instanceof Prepaid ? price(granted) : 0;
      const { reservation } = command;
      hold(account, { name, reservation, amount, upTo: granted, expiresAt: Date.parse(expiresAt) }, at);
    },
  };
}

function priceOf(plan: string, usage: Command, quantity: number) {
  const rated = rate(plan, usage, quantity)!;
  return costOf(rated, rated.rate);
}

export function judgeRelease(account: Account, command: Command): Verdict {
  const isMeant = ({ name, reservation }: Hold) =>
    command.part === undefined ? reservation === command.reservation : name === partOf(command);
  const isLiveAt = (at: number) => account.holds.some((hold) => isMeant(hold) && hold.expiresAt > at);
  const at = timeOf(command);
  return {
    answers: [
      ...(isLiveAt(at) ? ['accepted'] : []),
      ...(isLiveAt(Math.max(at, account.lastRequestAt)) ? [] : ['unknown-reservation']),
    ],
    accept: () => {
      account.holds = account.holds.filter((hold) => !isMeant(hold));
      account.lastRequestAt = Math.max(account.lastRequestAt, at);
    },
  };
}

/** Ends the hold of a reserved record, and says when the record pays. */
export function settle(account: Account, record: Command): Instalment[] | undefined {
  const held = holdNamed(account, partOf(record));
  if (!held) return undefined;
  endHold(account, held.name);
  const start = timeOf(record);
  const instalments = [{ at: start, limit: 0 }];
  let counted = start;
  for (const { at, amount, commandAt } of held.grants) {
    if (commandAt > counted && at !== held.grants[0].at) instalments.push({ at, limit: 0 });
    counted = Math.max(counted, commandAt);
    instalments.at(-1)!.limit = held.wasShared ? amount : Infinity;
  }
  instalments.at(-1)!.limit = Infinity;
  const { at: last } = held.grants.at(-1)!;
  if (last > instalments.at(-1)!.at) instalments.push({ at: last, limit: Infinity });
  return instalments;
}

/** What a session's report may be granted, and what it does to the session's hold. */
export function judgeReport(account: Account, entry: Entry, now: number): Pick<Verdict, 'grant' | 'accept'> {
  const { command, at } = entry;
  const [name, total] = [sessionOf(command)!, quantityOf(command)];
  const earlier = account.entries.filter((other) => isUsage(other.command) && sessionOf(other.command) === name);
  const isEnd = (report: Command) => report.final === true || report.type === 'rate-usage';
  if (isEnd(command)) return { grant: [0, 0], accept: () => endHold(account, name) };
  if (earlier.some((other) => isEnd(other.command))) return { grant: [0, 0] };
  const left = (highest: number) => Math.max(0, (holdNamed(account, name)?.upTo ?? 0) - highest);
  const isStale = earlier.some((other) => other.at > at || quantityOf(other.command) > total);

  // Of two reports with the same instant and total, either may be taken for the later.
  const isTied = earlier.some((other) => other.at === at && quantityOf(other.command) === total);

  const replay = account.replay(at, [...account.entries, entry]).until(at);
  const { life } = replay;
  const { plan, first } = replay.sessions.get(name)!;
  const highest = Math.max(total, ...earlier.map((other) => quantityOf(other.command)));
  const price = (more: number) => priceOf(plan, first, highest + more) - priceOf(plan, first, highest);
  const wanted = life.inService() ? (command.want ?? 0) : 0;
  const [least, most] = boundsOf(account, replay, at, name, now).map((funds) => affordable(wanted, funds, price));
  return {
    grant:
      isStale || command.want === undefined
        ? [0, left(highest)]
        : isTied
          ? [0, Math.max(most, left(highest))]
          : [least, most],
    accept: (given) => {
      if (!given) return isStale ? undefined : endHold(account, name);
      const amount = life instanceof Prepaid ? price(given.granted) : 0;
      hold(account, { name, amount, upTo: highest + given.granted, expiresAt: Date.parse(given.expiresAt) }, at);
    },
  };
}

/** What the answer to usage that is the account's latest says of its funds. */
export function fundsAfter(account: Account, usage: Command) {
  const entry = account.standing(usage.id);
  // A session's last report also pays what its closing record adds, so the two have no separate bills.
  const isClosing = ({ command }: Entry) => command.type === 'rate-usage' && sessionOf(command) === sessionOf(usage);
  if (entry?.at !== account.clock || (usage.type === 'report-session' && account.entries.some(isClosing)))
    return undefined;
  const { life, bills } = account.replay(entry.at).until(entry.at);
  const { cost, paid } = bills.get(entry)!;
  if (!(life instanceof Prepaid)) return undefined;
  return { available: money(Math.max(0, life.funds() - heldAt(account, entry.at))), uncovered: money(cost - paid) };
}
