/**
 * Brings a restored store up to date from copies of its later events. Each copy names the hash of the event before it in the
 * log, so they may come in any order and with repeats, and still go back byte for byte and in their own order.
 */
import { setImmediate as nextTurn } from 'node:timers/promises';
import { chainHash } from '../../../domain/hash';
import { LedgerError } from '../../../infra/errors';
import { type EventLog, NO_STREAM, type StoredEvent } from '../../../infra/log/event-log';
import { PAGE_SIZE, pagesOfLog } from '../../../infra/log/reading';
import type { RowOf, Table, Tables, WriteAccess } from '../../../infra/read-db/read-db';
import type { Store } from '../../../infra/store';
import { valuesOf } from '../../../projections/projection';
import { expectNewEpoch } from '../ledger/identity';
import { storeEvents } from '../projector/losses';
import { Projector } from '../projector/projector';
import { inPages } from '../reports/paging';
import { copyEvents } from './copy';
import { type Missing, MissingEvents, type ToCheck, whatToCheck } from './recovery-report';
import { withScratchDb } from './scratch';
import { Sealer } from './seal';

/** A copy of an event. `previous` is the hash of the event before it in the whole log, where the source knows that. */
export type Candidate = Omit<StoredEvent, 'position'> & { previous?: string };
export type Source = AsyncIterable<readonly Candidate[]>;

export interface Recovered {
  /** How many events were added, and how many the log has now. */
  recovered: number;
  events: number;
  seal: string;
  /** How many times the copies broke off. Events are missing at each break, and may be in streams that show no gap. */
  breaks: number;
  missing: Missing[];
  /** How many more events the old read models had seen, if they survived. */
  dropped: number;
  check: ToCheck;
}

/** `previous` is `?` where it is not known. A row goes once it has been dealt with. */
const COPIES = {
  name: 'copies',
  columns: {
    hash: 'text',
    previous: 'text',
    recorded_at: 'text',
    stream: 'text',
    revision: 'integer',
    type: 'text',
    data: 'text',
  },
  key: ['hash'],
  indexes: [['previous'], ['recorded_at', 'stream', 'revision']],
} as const satisfies Table;
type Copy = RowOf<typeof COPIES>;

const UNKNOWN = '?';

async function gather(db: WriteAccess, sources: readonly Source[]): Promise<number> {
  await db.recreate([COPIES]);
  let count = 0;
  for (const source of sources) {
    for await (const page of source) {
      const rows = new Map<string, Copy>();
      for (const { hash, previous = UNKNOWN, stream, revision, type, data } of page) {
        const recordedAt = /"recordedAt":"([^"\\]+)"/.exec(data)?.[1] ?? '';
        rows.set(hash, { hash, previous, recorded_at: recordedAt, stream, revision, type, data });
      }
      // Of two copies, one may know its place and the other not.
      for (const known of await db.lookup(
        COPIES,
        COPIES.key,
        [...rows.keys()].map((hash) => [hash]),
      ))
        if (rows.get(known.hash)?.previous === UNKNOWN) rows.delete(known.hash);
      await db.upsert(COPIES, valuesOf(COPIES, rows.values()));
      count += page.length;
    }
  }
  return count;
}

class Recovery {
  readonly sealer = new Sealer();
  readonly missing = new MissingEvents();
  recovered = 0;
  breaks = 0;
  /** The hash of the log's last event, and whether the copies have any of the events that it had. */
  private last = '';
  private isKnown = false;
  private readonly heads = new Map<string, { revision: number; hash: string }>();
  private unwritten: StoredEvent[] = [];
  /** A copy from before the latest epoch that the log does not have is of a past that was given up. */
  private epochStartedAt = '';

  constructor(
    private readonly log: EventLog,
    private readonly db: WriteAccess,
    private readonly progress?: (events: number) => void,
  ) {}

  async readLog(): Promise<void> {
    for await (const page of pagesOfLog(this.log)) {
      for (const event of page) this.note(event);
      const hashes = page.map(({ hash }) => [hash]);
      this.isKnown ||= (await this.db.lookup(COPIES, COPIES.key, hashes)).length > 0;
      await this.db.remove(COPIES, COPIES.key, hashes);
    }
    this.epochStartedAt =
      (await storeEvents(this.log)).findLast(({ type }) => type === 'epoch-started')?.recordedAt ?? '';
  }

  async run(): Promise<void> {
    await this.refuseAnotherLedgers();
    await this.follow(this.last);
    const copies = this.db.query
      .withTables<Tables<typeof COPIES>>()
      .selectFrom(COPIES.name)
      .select(['hash', 'recorded_at', 'stream', 'revision']);
    for await (const { hash } of inPages(copies, ['recorded_at', 'stream', 'revision', 'hash'])) {
      const first = await this.startOfRun(hash);
      if (!first) continue;
      if (first.previous !== UNKNOWN && first.previous !== this.last) this.breaks++;
      await this.take(first);
      await this.follow(first.hash);
    }
    await this.write();
  }

  /** Two ledgers' accounts may have the same names, and a new stream would fit either. */
  private async refuseAnotherLedgers(): Promise<void> {
    const copies = this.db.query.withTables<Tables<typeof COPIES>>().selectFrom(COPIES.name).selectAll();
    if (this.isKnown || (await copies.where('previous', '=', this.last).executeTakeFirst())) return;
    for await (const copy of inPages(copies, ['hash'])) if (copy.revision > 0 && this.fits(copy)) return;
    if (!(await copies.limit(1).executeTakeFirst())) return;
    throw new LedgerError(
      "none of these events follows on from this store, so nothing was recovered: they are another ledger's, or earlier ones are missing. " +
        'Restore the backup first, and give every export made since',
    );
  }

  private async startOfRun(hash: string): Promise<Copy | undefined> {
    let [copy] = await this.db.lookup(COPIES, COPIES.key, [[hash]]);
    for (let earlier = copy; earlier; [earlier] = await this.db.lookup(COPIES, COPIES.key, [[earlier.previous]]))
      copy = earlier;
    return copy;
  }

  /** Where the log forked at an earlier restore, the later branch is the one that went on. */
  private async follow(hash: string): Promise<void> {
    const copies = this.db.query.withTables<Tables<typeof COPIES>>().selectFrom(COPIES.name).selectAll();
    for (;;) {
      const branches = await copies.where('previous', '=', hash).execute();
      const next = branches.sort((a, b) => (a.recorded_at < b.recorded_at ? 1 : -1))[0];
      if (!next) return;
      await this.take(next);
      hash = next.hash;
    }
  }

  private fits({ stream, revision, hash, data }: Copy): boolean {
    const head = this.heads.get(stream);
    return revision === (head?.revision ?? NO_STREAM) + 1 && chainHash(head?.hash ?? '', data) === hash;
  }

  private async take(copy: Copy): Promise<void> {
    await this.db.remove(COPIES, COPIES.key, [[copy.hash]]);
    const isGivenUp = copy.recorded_at < this.epochStartedAt;
    if (isGivenUp || !this.fits(copy))
      return this.missing.add(copy, this.heads.get(copy.stream)?.revision ?? NO_STREAM, isGivenUp);
    if (copy.type === 'epoch-started') this.epochStartedAt = copy.recorded_at;
    this.note(copy);
    this.recovered++;
    if (this.unwritten.push({ ...copy, position: 0 }) >= PAGE_SIZE) await this.write();
  }

  private note({ stream, revision, hash }: Omit<Candidate, 'previous'>): void {
    this.heads.set(stream, { revision, hash });
    this.sealer.add(hash);
    this.last = hash;
  }

  private async write(): Promise<void> {
    await copyEvents(this.log, this.unwritten);
    this.unwritten = [];
    this.progress?.(this.recovered);
    await nextTurn();
  }
}

/** Nothing else may write to the store meanwhile. If it is cut short, run it again. */
export function recoverEvents(
  store: Store,
  sources: readonly Source[],
  progress?: (done: number, total: number, stage: string) => void,
): Promise<Recovered> {
  const { log, readDb } = store;
  return withScratchDb(async (db) => {
    const copies = await gather(db, sources);
    const recovery = new Recovery(log, db, (events) => progress?.(events, copies, 'writing events'));
    await recovery.readLog();
    await recovery.run();
    const { recovered, sealer, breaks, missing } = recovery;
    // The copies cannot show that they reach as far as the lost log did.
    await expectNewEpoch(readDb);
    const { dropped } = await new Projector(log, readDb).rebuild((done, total) =>
      progress?.(done, total, 'building read models'),
    );
    return {
      recovered,
      events: sealer.events,
      seal: sealer.seal(),
      breaks,
      missing: missing.list(),
      dropped,
      check: await whatToCheck(store),
    };
  });
}
