/**
 * Loads streams, keeps them in memory, and appends to them. A kept stream may be behind the log, which its next append
 * finds out. The indexes may be behind too: each stream notes its own events until the checkpoint has passed them.
 */
import { formatInstant } from '../../../../domain/calendar';
import { decodeEvent } from '../../../../domain/events/codec';
import type { Body } from '../../../../domain/events/envelope';
import { type StreamKind, kindOf, streamName, subjectOf } from '../../../../domain/events/streams';
import type { LedgerFacts } from '../../../../domain/ledger-facts';
import { memoize } from '../../../../domain/memoize';
import { type Receipt, foldReceipt } from '../../../../domain/idempotency';
import { DamagedStreamError } from '../../../../infra/errors';
import type { Append, AppendResult, EventLog, EventRef } from '../../../../infra/log/event-log';
import { PAGE_SIZE } from '../../../../infra/log/reading';
import type { ReadDb } from '../../../../infra/read-db/read-db';
import { readCheckpoint } from '../../../../projections/checkpoint';
import { RECEIPTS, receiptOfRow } from '../../../../projections/receipts';
import { readSetAside } from '../../../../projections/set-aside';
import { loadSnapshots } from '../../../../projections/snapshots';
import { checked } from '../../projector/projector';
import { Damage } from './damage';
import { type Staged, Stream } from './stream';
import { STREAM_TYPES, type StreamType, type Values } from './stream-types';

const MAX_STREAMS_KEPT = 150_000;

export type StreamOf<K extends StreamKind> = Stream<Values[K]>;

const typeOf = (stream: string): StreamType<StreamKind> => STREAM_TYPES[kindOf(stream)];

/** Thousands of streams are staged in one millisecond, and then share its text. */
const timeOf = memoize(1, formatInstant);

const missing = (stream: string, revision: number): DamagedStreamError =>
  new DamagedStreamError(stream, `event ${revision} of stream "${stream}" is missing. Run \`airledger verify\``);

export class StreamRepository {
  /** How many events have been appended through it. */
  appended = 0;
  private readonly kept = new Map<StreamKind, Map<string, Stream<unknown>>>();
  private readonly noting = new Set<Stream<unknown>>();
  readonly damage: Damage;
  /** Run once, before the first event is appended. */
  beforeFirstWrite: (() => Promise<void>) | undefined;
  /** Streams whose last append conflicted. Another writer has been at them, or they have lost their last events. */
  private readonly outbid = new Set<string>();
  private indexedThrough = 0;

  constructor(
    readonly log: EventLog,
    readonly db: ReadDb,
    private readonly now: () => number,
  ) {
    this.damage = new Damage(now);
  }

  /** Call before each piece of work, while no stream is in use. It lets go of what need not or cannot be kept. */
  async evict(): Promise<void> {
    const { position } = checked(await readCheckpoint(this.db));
    // The read models were deleted or lost commits, so notes dropped on the strength of them are needed again.
    if (position < this.indexedThrough) this.forgetAll();
    for (const stream of position > this.indexedThrough ? this.noting : []) {
      stream.tail.forgetThrough(position);
      if (stream.tail.isEmpty) this.noting.delete(stream);
    }
    if (position !== this.indexedThrough)
      this.release('account', this.damage.noteProjected(await readSetAside(this.db)).map(subjectOf));
    this.indexedThrough = position;
    for (const streams of this.kept.values()) {
      for (const stream of streams.values()) {
        if (streams.size <= MAX_STREAMS_KEPT) break;
        this.forget(stream);
      }
    }
  }

  /** As last seen, which may be behind the log. In the order of `subjects`. */
  async cached<K extends StreamKind>(kind: K, subjects: readonly string[]): Promise<StreamOf<K>[]> {
    return this.pastDamage(
      async () => {
        const { streams, added } = await this.find(kind, subjects);
        await this.readTails(added);
        return streams;
      },
      kind,
      subjects,
    );
  }

  /** With every event that the log has. */
  async fresh<K extends StreamKind>(kind: K, subjects: readonly string[]): Promise<StreamOf<K>[]> {
    return this.pastDamage(
      async () => {
        const { streams } = await this.find(kind, subjects);
        await this.readTails([...new Set(streams)].filter(({ damage }) => damage === undefined));
        return streams;
      },
      kind,
      subjects,
    );
  }

  async one<K extends StreamKind>(kind: K, subject: string): Promise<StreamOf<K>> {
    return (await this.fresh(kind, [subject]))[0] as StreamOf<K>;
  }

  ledger(): Promise<Stream<LedgerFacts>> {
    return this.one('ledger', 'main');
  }

  /** For each stream and id, what was accepted under that id, if anything. */
  async receipts(
    wanted: readonly (readonly [stream: Stream<unknown>, id: string, ...unknown[]])[],
  ): Promise<(Receipt | undefined)[]> {
    const [keys, refs]: [string[][], (EventRef & { id: string })[]] = [[], []];
    const firstAskedOf = new Map<string, string>();
    const askedAgain = new Set<string>();
    for (const [{ name, end, tail }, id] of wanted) {
      // Ids seldom recur in a batch, so only those that do are told apart by stream.
      const first = firstAskedOf.get(id);
      if (first === undefined) firstAskedOf.set(id, name);
      else if (first === name || askedAgain.size === askedAgain.add(`${id}\n${name}`).size) continue;
      if (end.revision >= 0) keys.push([id, name]);
      for (const place of tail.withId(id)) refs.push({ stream: name, id, ...place });
    }

    const found = new Map<string, Receipt | undefined>();
    for (const row of keys.length ? await this.db.lookup(RECEIPTS, ['id', 'stream'], keys) : []) {
      found.set(`${row.id}\n${row.stream}`, receiptOfRow(row));
    }
    (refs.length ? await this.log.readEvents(refs) : []).forEach((stored, index) => {
      const id = refs[index]?.id ?? '';
      const key = `${id}\n${stored.stream}`;
      found.set(key, foldReceipt(found.get(key), id, decodeEvent(stored), stored));
    });
    return found.size === 0 ? [] : wanted.map(([stream, id]) => found.get(`${id}\n${stream.name}`));
  }

  stage(stream: Stream<unknown>, bodies: readonly Body[]): Staged {
    return stream.stage(bodies, timeOf(this.now()));
  }

  /** Appends, and returns the streams that had moved on. Those are forgotten, to be loaded anew. */
  async commit(staged: readonly Staged[]): Promise<Set<Stream<unknown>>> {
    const conflicted = new Set<Stream<unknown>>();
    if (staged.length === 0) return conflicted;
    if (this.beforeFirstWrite && staged.some(({ bodies }) => bodies.length > 0))
      await this.prepareToWrite(this.beforeFirstWrite);
    const appends: Append[] = [];
    for (const part of staged) for (const append of part.appends) appends.push(append);
    const results = await this.log.append(appends);
    let next = 0;
    for (const part of staged) {
      const own = results.slice(next, (next += part.appends.length));
      if (!own.includes('conflict')) this.adopt(part, own as Exclude<AppendResult, 'conflict'>[]);
      else conflicted.add(part.stream);
    }
    for (const stream of conflicted) {
      this.forget(stream);
      if (kindOf(stream.name) === 'account') this.outbid.add(stream.name);
    }
    return conflicted;
  }

  /** Appends to one stream, and says whether that succeeded. */
  async append(stream: Stream<unknown>, bodies: readonly Body[]): Promise<boolean> {
    return (await this.commit([this.stage(stream, bodies)])).size === 0;
  }

  forget(stream: Stream<unknown>): void {
    this.kept.get(kindOf(stream.name))?.delete(subjectOf(stream.name));
    this.noting.delete(stream);
  }

  release(kind: StreamKind, subjects: readonly string[]): void {
    for (const subject of subjects) {
      const stream = this.kept.get(kind)?.get(subject);
      if (stream) this.forget(stream);
    }
  }

  /** After a failure, nothing in memory can be trusted to match the log. */
  forgetAll(): void {
    this.kept.clear();
    this.noting.clear();
  }

  /** Loads again without an account that turns out to be damaged. The others may have been loaded only in part. */
  private async pastDamage<T>(load: () => Promise<T>, kind: StreamKind, subjects: readonly string[]): Promise<T> {
    for (;;) {
      try {
        return await load();
      } catch (error) {
        if (!this.damage.note(error)) throw error;
        this.release(kind, subjects);
      }
    }
  }

  private async prepareToWrite(prepare: () => Promise<void>): Promise<void> {
    this.beforeFirstWrite = undefined;
    await prepare().catch((error: unknown) => {
      this.beforeFirstWrite = prepare;
      throw error;
    });
  }

  /** A snapshot that is ahead of its stream would conflict for ever. */
  private async checkSnapshots(streams: readonly Stream<unknown>[]): Promise<void> {
    const doubted = streams.filter(({ name, end }) => this.outbid.delete(name) && end.revision >= 0);
    if (doubted.length === 0) return;
    const found = await this.log.readStreams(
      doubted.map(({ name, end }) => ({ stream: name, from: end.revision, limit: 1 })),
    );
    const lost = doubted.find(({ end }, index) => found[index]?.[0]?.hash !== end.hash);
    if (lost) throw missing(lost.name, lost.end.revision);
  }

  private adopt({ stream, bodies, end }: Staged, positions: readonly (readonly number[])[]): void {
    let index = 0;
    // An aggregate has changed its account already, as it decided.
    const type = stream.name.startsWith('account-') ? undefined : typeOf(stream.name);
    for (const part of positions) {
      for (const position of part) {
        const body = bodies[index++] as Body;
        if (type) stream.value = type.fold(stream.value as never, body);
        this.note(stream, body, stream.end.revision + index, position);
      }
    }
    stream.end = end;
    this.appended += bodies.length;
  }

  private note(stream: Stream<unknown>, body: Body, revision: number, position: number): void {
    if (body.type === 'claim-fenced') stream.fencedAt = revision;
    if (position <= this.indexedThrough) return;
    const wasEmpty = stream.tail.isEmpty;
    stream.tail.note(body, revision, position);
    if (wasEmpty && !stream.tail.isEmpty) this.noting.add(stream);
  }

  private async find<K extends StreamKind>(
    kind: K,
    subjects: readonly string[],
  ): Promise<Record<'streams' | 'added', StreamOf<K>[]>> {
    const type = STREAM_TYPES[kind];
    const kept = this.kept.get(kind) ?? new Map<string, Stream<unknown>>();
    if (type.kept) this.kept.set(kind, kept);
    const added: StreamOf<K>[] = [];
    const streams = subjects.map((subject) => {
      let stream = kept.get(subject) as StreamOf<K> | undefined;
      if (!stream) {
        stream = new Stream(streamName(kind, subject), type.initial());
        stream.damage = this.damage.problemWith(stream.name);
        if (stream.damage !== undefined) return stream;
        kept.set(subject, stream);
        added.push(stream);
      }
      return stream;
    });
    if (kind === 'account') {
      for (const { account, ...end } of await loadSnapshots(
        this.db,
        added.map(({ name }) => subjectOf(name)),
      )) {
        Object.assign(kept.get(account.head.account) as Stream<unknown>, { value: account, end });
      }
      if (this.outbid.size > 0) await this.checkSnapshots(added);
    }
    return { streams, added };
  }

  private async readTails(behind: Stream<unknown>[]): Promise<void> {
    while (behind.length > 0) {
      const tails = await this.log.readStreams(
        behind.map(({ name, end }) => ({ stream: name, from: end.revision + 1, limit: PAGE_SIZE })),
      );
      behind = behind.filter((stream, index) => {
        const tail = tails[index] ?? [];
        for (const stored of tail) {
          if (stored.revision !== stream.end.revision + 1) throw missing(stream.name, stream.end.revision + 1);
          const event = decodeEvent(stored);
          stream.value = typeOf(stream.name).fold(stream.value as never, event);
          stream.end = { revision: stored.revision, hash: stored.hash, recordedAt: event.recordedAt };
          this.note(stream, event, stored.revision, stored.position);
        }
        return tail.length === PAGE_SIZE;
      });
    }
  }
}
