/**
 * Decides when to look for alerts, and appends them. Any number of processes may: an alert is appended at its stream's
 * expected revision, so whoever comes second finds it announced.
 */
import { noteOf } from '../../../../domain/alerts/news';
import { DAY_MS } from '../../../../domain/calendar';
import { yieldToRequests } from '../../../../infra/event-loop';
import { NO_STREAM } from '../../../../infra/log/event-log';
import { Mutex } from '../../../../infra/mutex';
import type { ReadDb, Tables } from '../../../../infra/read-db/read-db';
import type { ALERTED_ACCOUNTS, ALERTS } from '../../../../projections/alerts';
import { type LedgerContext, retryOnConflict } from '../context';
import { type Result, type Submission, fieldOf } from '../job';
import { type News, accountNews } from './account-news';
import { type Bookmark, NOTHING_SEEN, loadBookmark, saveBookmark } from './bookmark';
import { invoiceNews } from './invoice-news';
import { type Reach, survey } from './survey';

/** Commands wait while alerts are raised, so many accounts are taken in turns. */
const ACCOUNTS_PER_TURN = 200;
/** A larger batch of commands that are dated over a day ago is history, whose ups and downs are no news. */
const MAX_LIVE_BATCH = 100;
const SAVE_EVERY_MS = 30_000;
const MINUTE_MS = 60_000;

interface Host {
  exclusively<T>(work: (context: LedgerContext) => Promise<T>): Promise<T>;
  current(): Promise<ReadDb>;
}

function inTurns<T>(items: readonly T[]): T[][] {
  const turns = Math.ceil(items.length / ACCOUNTS_PER_TURN);
  return Array.from({ length: turns }, (_, turn) =>
    items.slice(turn * ACCOUNTS_PER_TURN, (turn + 1) * ACCOUNTS_PER_TURN),
  );
}

/** It looks again after appending, since another process may have changed the account meanwhile. Counts the events. */
async function announce(
  { streams }: LedgerContext,
  names: readonly string[],
  newsOf: (names: readonly string[]) => Promise<News[]>,
): Promise<number> {
  let events = 0;
  return retryOnConflict(async () => {
    const news = await newsOf(names);
    if (news.length === 0) return events;
    await streams.commit(news.map(({ stream, bodies }) => streams.stage(stream, bodies)));
    for (const { bodies } of news) events += bodies.length;
    names = news.map(({ name }) => name);
    return undefined;
  });
}

export class AlertWatch {
  private readonly checking = new Mutex();
  private bookmark: Bookmark | undefined;
  private savedAt = -Infinity;
  /** How a store stood before it had alerts. It is noted in silence, once something is written or asked for. */
  private inherited: News[] = [];
  /** Accounts that were refused as barred just now. */
  private present = new Set<string>();
  private isWatching = false;
  /** The minute in which this process last looked at the passing of time. */
  private minute: number | undefined;

  /** Without a host, as in a dry run, it does nothing. */
  constructor(private host?: Host) {}

  /** For a process that stays up: each batch is looked at, so that a crossing which the next one undoes is not missed. */
  watch(): void {
    this.isWatching = true;
  }

  /** Runs a batch of commands, while the ledger is held. */
  async around(
    context: LedgerContext,
    submissions: readonly Submission[],
    apply: () => Promise<Result[]>,
  ): Promise<Result[]> {
    if (!this.host) return apply();
    this.bookmark ??= await this.begin(context);
    const results = await apply();
    const touched = new Set<string>();
    results.forEach(({ status, code, denied, account: reached }, index) => {
      const [isWatched, wasBarred] = [this.isWatching && status === 'accepted', (code ?? denied) === 'barred'];
      if (!isWatched && !wasBarred) return;
      const submission = submissions[index] as Submission;
      const account = reached ?? fieldOf(submission, 'account');
      if (typeof account !== 'string') return;
      if (isWatched) touched.add(account);
      if (wasBarred && fieldOf(submission, 'at') === undefined) this.present.add(account);
    });
    // The commands are on disk and must be answered. The next check meets the same fault, and reports it.
    if (touched.size > 0)
      await this.afterBatch(context, [...touched], submissions.length).catch(() => context.streams.forgetAll());
    return results;
  }

  /** Raises all that is due, whoever wrote it and by the passing of time, and leaves the read models current. */
  check(): Promise<void> {
    return this.checking.run(() => this.look(true));
  }

  /** Before the ledger is closed. A process that has only read looks for nothing. */
  finish({ streams }: LedgerContext): Promise<void> {
    return this.checking.run(async () => {
      const hasLooked = this.bookmark !== undefined && this.inherited.length === 0;
      this.savedAt = -Infinity;
      if (streams.appended > 0 || hasLooked) await this.look(false).finally(() => (this.host = undefined));
    });
  }

  private async afterBatch(context: LedgerContext, touched: string[], batchSize: number): Promise<void> {
    const recent = batchSize > MAX_LIVE_BATCH ? context.now() - DAY_MS : -Infinity;
    const accounts = await context.streams.cached('account', touched);
    const live = touched.filter((_name, index) => (accounts[index]?.value?.head.clock ?? 0) > recent);
    if (live.length === 0) return;
    await this.noteInherited(context);
    const hinted = (await accountNews(context, live, { read: 'cached' })).map(({ name }) => name);
    if (hinted.length > 0) await announce(context, hinted, (names) => accountNews(context, names, { read: 'fresh' }));
  }

  private async look(withTime: boolean): Promise<void> {
    const { host, present } = this;
    if (!host) return;
    this.present = new Set();
    const db = await host.current();
    const { since, book, now } = await host.exclusively(async (context) => {
      const since = (this.bookmark ??= await this.begin(context));
      await this.noteInherited(context);
      return { since, book: (await context.streams.one('thresholds', 'main')).value, now: context.now() };
    });
    const minute = Math.floor(now / MINUTE_MS);
    const reach: Reach = !withTime ? 'writes' : minute === this.minute ? 'commands-ahead' : 'time';
    const { accounts, invoices, next } = await survey(db, since, { book, now, reach });

    let events = 0;
    for (const some of inTurns([...new Set([...accounts, ...present])])) {
      events += await host.exclusively((context) =>
        announce(context, some, (names) => accountNews(context, names, { read: 'fresh', present })),
      );
      await yieldToRequests();
    }
    if (invoices.size > 0) {
      events += await host.exclusively((context) =>
        announce(context, [...invoices.keys()], (names) => invoiceNews(context, names, invoices)),
      );
    }
    this.bookmark = next;
    if (withTime) this.minute = minute;
    if (events > 0) await host.current();
    if (performance.now() - this.savedAt < SAVE_EVERY_MS) return;
    await saveBookmark(db, next);
    this.savedAt = performance.now();
  }

  /** Gives the bookmark to start from. A store that has never had alerts starts from how it stands, or it would flood. */
  private async begin(context: LedgerContext): Promise<Bookmark> {
    const { streams, readModels } = context;
    const saved = await loadBookmark(streams.log, streams.db);
    if (saved) return saved;
    await readModels.current();
    if (await hasAlerts(streams.db)) return NOTHING_SEEN;

    const book = (await streams.one('thresholds', 'main')).value;
    const { accounts, invoices, next } = await survey(streams.db, NOTHING_SEEN, {
      book,
      now: context.now(),
      reach: 'time',
    });
    const found = [await invoiceNews(context, [...invoices.keys()], invoices)];
    for (const some of inTurns(accounts))
      found.push(await accountNews(context, some, { read: 'fresh', present: new Set(some) }));
    this.inherited = found.flat();
    if (this.inherited.length === 0) await saveBookmark(streams.db, next);
    return next;
  }

  private async noteInherited({ streams }: LedgerContext): Promise<void> {
    for (const some of inTurns(this.inherited)) {
      const untouched = some.filter(({ stream }) => stream.end.revision === NO_STREAM);
      await streams.commit(untouched.map(({ stream, bodies }) => streams.stage(stream, bodies.map(noteOf))));
    }
    this.inherited = [];
  }
}

async function hasAlerts(db: ReadDb): Promise<boolean> {
  const query = db.query.withTables<Tables<typeof ALERTS | typeof ALERTED_ACCOUNTS>>();
  const tables = ['alerts', 'alerted_accounts'] as const;
  const firsts = await Promise.all(
    tables.map((table) => query.selectFrom(table).select('position').limit(1).execute()),
  );
  return firsts.flat().length > 0;
}
