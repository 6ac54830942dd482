/** An account's balance and usage over time, short enough for a chart however long its history. */
import { type Day, type Instant, addDays, dayOf } from '../../../domain/calendar';
import { isUsage } from '../../../domain/commands/schemas';
import { type EntryInput, effectOf, tieOf } from '../../../domain/events/account';
import { type Amount, type Unit, formatAmount, fromScaled, restOf, sum, toScaled } from '../../../domain/money';
import { type Outcome, WRITE_OFF_CAUSES } from '../../../domain/timeline/outcome';
import type { Ledger } from '../ledger/ledger';
import { type When, historyOf } from './history';

export interface BalancePoint {
  /** The last day, in the account's time zone, that the point covers. `balance` is that at its end; the rest is since the point before. */
  day: Day;
  balance: Amount | null;
  usage: Amount;
  records: number;
  bytes: number;
}

export interface BalanceMark {
  at: string;
  /** The calendar rule that fired. */
  rule: string;
  writtenOff: Amount;
}

interface Change {
  balance: number;
  balanceRest: number;
  usage: number;
  usageRest: number;
  records: number;
  bytes: number;
}

const noChange = (): Change => ({ balance: 0, balanceRest: 0, usage: 0, usageRest: 0, records: 0, bytes: 0 });

function book(change: Change, { command, resolved }: EntryInput, outcome: Outcome | undefined, sign: 1 | -1): void {
  for (const amount of Object.values(outcome?.balance ?? {})) {
    change.balance += sign * toScaled(amount);
    change.balanceRest += sign * restOf(amount);
  }
  if (!outcome?.rating || !command || !isUsage(command)) return;
  change.usage += sign * toScaled(outcome.rating.cost);
  change.usageRest += sign * restOf(outcome.rating.cost);
  change.records += sign;
  if (!resolved?.session) change.bytes += sign * (command.bytes ?? 0);
}

/** A point for each day on which something happened, or for each run of days if there would be more than `points`. */
export async function balanceSeries(
  ledger: Ledger,
  { account, unit, hasBalance }: { account: string; unit: Unit; hasBalance: boolean },
  { from = -Infinity, points: most, ...when }: When & { from?: Instant; points: number },
): Promise<{ points: BalancePoint[]; marks: BalanceMark[] }> {
  const changes = new Map<Day, Change>();
  let zone = 'UTC';
  const marks = new Map<string, BalanceMark>();
  // A report counts for what it adds to its session, which changes when an earlier report comes late.
  const sharedBytes = new Map<string, number>();
  for await (const event of historyOf(ledger, account, when)) {
    const { entry = event, was, now } = effectOf(event) ?? {};
    if (!was && !now && !event.opened) continue;
    zone = event.opened?.zone ?? zone;
    const at = Date.parse(entry.at);
    // What came before `from` is gathered on the day before it, as the opening balance.
    const day = at < from ? addDays(dayOf(from, zone), -1) : dayOf(at, zone);
    const change = changes.get(day) ?? noChange();
    changes.set(day, change);
    book(change, entry, was, -1);
    book(change, entry, now, 1);
    const share = entry.resolved?.session;
    if (share && entry.command && 'bytes' in entry.command) {
      const [key, bytes] = [entry.at + tieOf(entry), now ? share.to - share.from : 0];
      change.bytes += bytes - (sharedBytes.get(key) ?? 0);
      sharedBytes.set(key, bytes);
    }
    if (at < from) Object.assign(change, noChange(), { balance: change.balance, balanceRest: change.balanceRest });
    if (entry.rule === undefined || at < from) continue;
    const writtenOff = formatAmount(sum(WRITE_OFF_CAUSES.map((cause) => now?.balance?.[cause] ?? '0')).abs(), unit);
    if (now) marks.set(entry.at + tieOf(entry), { at: entry.at, rule: entry.rule, writtenOff });
    else marks.delete(entry.at + tieOf(entry));
  }

  const days = [...changes.keys()].sort();
  const daysPerPoint = Math.ceil(days.length / most);
  const points: BalancePoint[] = [];
  for (let [start, balance, rest] = [0, 0, 0]; start < days.length; start += daysPerPoint) {
    const some = days.slice(start, start + daysPerPoint);
    const total = (field: keyof Change): number =>
      some.reduce((all, day) => all + (changes.get(day) as Change)[field], 0);
    balance += total('balance');
    rest += total('balanceRest');
    points.push({
      day: some.at(-1) as Day,
      balance: hasBalance ? fromScaled(balance, unit, rest) : null,
      usage: fromScaled(total('usage'), unit, total('usageRest')),
      records: total('records'),
      bytes: total('bytes'),
    });
  }
  return {
    points,
    marks: [...marks.keys()]
      .sort()
      .slice(-most)
      .map((key) => marks.get(key) as BalanceMark),
  };
}
