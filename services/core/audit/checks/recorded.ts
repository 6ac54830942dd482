/** Reads one account from its own stream, for it to be decided afresh. */
import { type Account, foldAccount } from '../../../../domain/account/account';
import type { AccountEvent } from '../../../../domain/events/account';
import { decodeEvent } from '../../../../domain/events/codec';
import { type Receipt, foldReceipt, idEndedBy } from '../../../../domain/idempotency';
import { BEGINNING, type Key, before, compareKeys } from '../../../../domain/timeline/entry';
import type { EventLog, EventRef, StoredEvent } from '../../../../infra/log/event-log';
import { pagesOfStream } from '../../../../infra/log/reading';
import type { WriteAccess } from '../../../../infra/read-db/read-db';
import { sessionEntries } from '../../../../projections/session-entries';
import { type Fault, faultOf } from '../report';
import { idsNamedBy, problemWithReuse } from './commands';
import { Lives, type Mention, mentionOf } from './lives';

const START = before(BEGINNING);

/** `db` is for this work alone, and has the tables of `sessionEntries`. `through` is the position of the last event to read. */
export interface Source {
  log: EventLog;
  db: WriteAccess;
  through: number;
}

async function* pagesOf({ log, through }: Source, stream: string, from: number): AsyncGenerator<StoredEvent[]> {
  for await (const page of pagesOfStream(log, stream, from)) {
    const wanted = page.filter(({ position }) => position <= through);
    yield wanted;
    if (wanted.length < page.length) return;
  }
}

export class AccountReading {
  account: Account | undefined;
  readonly lives: Lives;
  last: StoredEvent | undefined;
  events = 0;
  firstMention: EventRef | undefined;
  /** The earliest entry that an event after the seal can have changed. */
  decidedFrom: Key = before(Infinity);
  readonly faults: Fault[] = [];
  /** The ids that events after the seal name, each with its receipt so far. */
  private readonly receipts = new Map<string, Receipt | undefined>();

  private constructor(
    { log, db }: Source,
    stream: string,
    private readonly firstNew: number,
  ) {
    this.lives = new Lives(log, db, stream);
  }

  /** The revisions before `firstNew` are sealed. */
  static async of(source: Source, stream: string, firstNew: number): Promise<AccountReading> {
    const reading = new AccountReading(source, stream, firstNew);
    if (firstNew > 0) {
      for await (const page of pagesOf(source, stream, firstNew))
        for (const id of page.flatMap((stored) => idsNamedBy(decodeEvent(stored)))) reading.receipts.set(id, undefined);
    }
    for await (const page of pagesOf(source, stream, 0)) {
      const [mentions, sessions] = [[] as Mention[], sessionEntries.start?.()];
      for (const stored of page) {
        const event = decodeEvent(stored) as AccountEvent;
        const mention = mentionOf(event, stored);
        if (mention) mentions.push(mention);
        reading.fold(event, stored, mention);
        sessions?.add(event, stored, reading.account);
      }
      await reading.lives.add(mentions);
      await sessions?.flush(source.db);
    }
    return reading;
  }

  private fold(event: AccountEvent, stored: StoredEvent, mention: Mention | undefined): void {
    if (stored.revision >= this.firstNew) this.noteChange(event, mention);
    if (this.receipts.size > 0) this.checkIds(event, stored);
    this.account = foldAccount(this.account, event);
    this.firstMention ??= mention?.ref;
    this.last = stored;
    this.events++;
  }

  /** New tariffs, a correction of the account's outline and a rework that the seal cut in two may each change any entry. */
  private noteChange({ edition, restated }: AccountEvent, mention: Mention | undefined): void {
    const head = this.account?.head;
    const changesAll = !head || head.unfinished || restated || (edition ?? head.edition) !== head.edition;
    const from = changesAll ? START : mention;
    if (from && compareKeys(from, this.decidedFrom) < 0) this.decidedFrom = from;
  }

  /** The pass through the log sees every id that is accepted twice, except where the first was a sealed record. */
  private checkIds(event: AccountEvent, stored: StoredEvent): void {
    const isNew = stored.revision >= this.firstNew;
    for (const id of [event.command?.id, idEndedBy(event)]) {
      if (id === undefined || !this.receipts.has(id)) continue;
      const receipt = this.receipts.get(id);
      const isSealedRecord = receipt?.isUsage && receipt.revision < this.firstNew;
      const problem = isNew && isSealedRecord ? problemWithReuse(receipt, id, event) : undefined;
      if (problem !== undefined) this.faults.push(faultOf('commands', stored, problem));
      this.receipts.set(id, foldReceipt(receipt, id, event, stored));
    }
  }
}
