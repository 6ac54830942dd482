/** What there is to announce of some accounts. */
import type { Account } from '../../../../domain/account/account';
import { newsOf } from '../../../../domain/alerts/news';
import { SERVICE, readingsOf, subjectOf } from '../../../../domain/alerts/readings';
import { isIdle, isLoading, turnedByCalendar, without } from '../../../../domain/alerts/standing';
import type { Instant } from '../../../../domain/calendar';
import { effectOf, tieOf } from '../../../../domain/events/account';
import { type AlertBody, ofAccount } from '../../../../domain/events/alerts';
import { decodeEvent } from '../../../../domain/events/codec';
import { compareKeys } from '../../../../domain/timeline/entry';
import type { Outcome } from '../../../../domain/timeline/outcome';
import { ALERT_CONDITIONS } from '../../../../projections/alert-conditions';
import { pointersWithin } from '../../../../projections/timelines';
import { type LedgerContext, SYSTEM } from '../context';
import type { StreamOf, StreamRepository } from '../streams/repository';

/** The events that a stream of alerts lacks. `name` is its account's or its distributor's. */
export interface News {
  name: string;
  stream: StreamOf<'alerts'>;
  bodies: AlertBody[];
}

export interface Looking {
  /** `cached` asks the store nothing that is in memory, and so can only hint that there is news. */
  read: 'fresh' | 'cached';
  /** Accounts that are judged at the present even while their history is loading. */
  present?: ReadonlySet<string>;
}

export async function accountNews(
  context: LedgerContext,
  names: readonly string[],
  { read, present }: Looking,
): Promise<News[]> {
  const { streams } = context;
  // What was announced is read first, so the account is never older than the one that the last announcer saw.
  const announced = await streams[read]('alerts', names.map(ofAccount));
  const accounts = await streams[read]('account', names);
  const [book] = (await streams[read]('thresholds', ['main'])) as [StreamOf<'thresholds'>];
  const [{ value: facts }] = (await streams[read]('ledger', ['main'])) as [StreamOf<'ledger'>];
  const activated = await onceActivated(streams, accounts);
  const now = context.now();

  const news: News[] = [];
  for (const [index, name] of names.entries()) {
    const [own, stream] = [accounts[index] as StreamOf<'account'>, announced[index] as StreamOf<'alerts'>];
    const recorded = own.value;
    // Half a rework is no state that the account was ever in.
    if (!recorded || recorded.head.unfinished) continue;
    const isAhead = recorded.head.lastStepAt > now;
    const account = isAhead ? without(recorded, await outcomesAfter(streams, own, now)) : recorded;
    const isLeftBehind =
      !present?.has(name) &&
      !stream.value.get(SERVICE)?.unfired &&
      isLoading(account, Date.parse(own.end.recordedAt), now);
    const turned = isAhead || isLeftBehind ? undefined : turnedByCalendar(account, facts.catalog, now);
    const { distributor } = account.head;
    const thresholds = book.value.of({ account: name, distributor, plan: account.state.facts.plan });
    const readings = readingsOf({ account, now, thresholds, wasActivated: activated.has(name), turned });
    const bodies = newsOf(readings, stream.value, () => subjectOf(recorded), SYSTEM);
    if (bodies.length > 0) news.push({ name, stream, bodies });
  }
  return news;
}

async function onceActivated({ db }: StreamRepository, accounts: StreamOf<'account'>[]): Promise<Set<string>> {
  const idle = accounts.flatMap(({ value }): Account | [] => (value && isIdle(value) ? value : []));
  const keys = idle.map(({ head }) => [head.account]);
  const rows = keys.length > 0 ? await db.lookup(ALERT_CONDITIONS, ALERT_CONDITIONS.key, keys) : [];
  return new Set(rows.flatMap(({ account, activations }) => (activations > 0 ? account : [])));
}

/** Of the account's commands and rules after an instant, in order. Usage that is dated ahead stays paid for. */
async function outcomesAfter(
  { db, log }: StreamRepository,
  { name: stream, tail, end }: StreamOf<'account'>,
  at: Instant,
): Promise<Outcome[]> {
  const span = { stream, isUsage: false, from: at + 1, through: Number.MAX_SAFE_INTEGER };
  const indexed = (await pointersWithin(db, [span])).filter(({ revision }) => revision <= end.revision);
  const refs = [...indexed, ...tail.within(span).map((place) => ({ stream, ...place }))];
  const latest = new Map<string, { at: Instant; tie: string; outcome?: Outcome }>();
  for (const stored of await log.readEvents(refs.sort((a, b) => a.revision - b.revision))) {
    const effect = effectOf(decodeEvent(stored));
    if (!effect) continue;
    const key = { at: Date.parse(effect.entry.at), tie: tieOf(effect.entry) };
    latest.set(key.at + key.tie, { ...key, outcome: effect.now });
  }
  return [...latest.values()].sort(compareKeys).flatMap(({ outcome }) => outcome ?? []);
}
