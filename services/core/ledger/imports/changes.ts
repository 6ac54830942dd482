/** What an import changed, read from the log: the events that name it, and what has become of its usage since. */
import { isUsage } from '../../../../domain/commands/schemas';
import type { AccountEvent } from '../../../../domain/events/account';
import { type LedgerEvent, decodeEvent } from '../../../../domain/events/codec';
import { idEndedBy } from '../../../../domain/idempotency';
import { pagesOfStream } from '../../../../infra/log/reading';
import type { RowOf } from '../../../../infra/read-db/read-db';
import { IMPORT_STREAMS } from '../../../../projections/imports';
import type { Books } from './records';

export type Span = RowOf<typeof IMPORT_STREAMS>;

export async function spansOf(books: Books, id: string): Promise<Span[]> {
  const spans = await (await books.current()).lookup(IMPORT_STREAMS, ['import'], [[id]]);
  return spans.sort((a, b) => (a.stream < b.stream ? -1 : 1));
}

/** The events of one stream that name the import. */
export async function* eventsIn({ log }: Books, span: Span): AsyncGenerator<LedgerEvent> {
  for await (const page of pagesOfStream(log, span.stream, span.first_revision)) {
    for (const stored of page) {
      if (stored.revision > span.last_revision) return;
      const event = decodeEvent(stored);
      if ('import' in event && event.import === span.import) yield event;
    }
  }
}

/** The events by which the import's commands were accepted, stream by stream. */
export async function* acceptedBy(books: Books, id: string): AsyncGenerator<LedgerEvent> {
  for (const span of await spansOf(books, id)) {
    for await (const event of eventsIn(books, span)) if (event.command) yield event;
  }
}

/** The latest version of a usage record, and the event that withdrew it if one has. */
export interface RecordState {
  version?: AccountEvent;
  ending?: AccountEvent;
}

/** A usage record that an import brought, amended or withdrew, and that nobody has amended since. */
export interface UsageChange {
  id: string;
  /** That of the import's last event about it. */
  revision: number;
  now: RecordState;
  before: RecordState;
}

interface Followed extends UsageChange {
  /** `undoing`: its id has been freed, and the version before may follow. */
  hold: 'none' | 'imported' | 'undoing';
}

/**
 * `ids` are the records that the import touched in this account's stream. Only one that amended or withdrew a record
 * `looksBack` to the stream's start. `isUndoing` tells the commands by which the import is itself undone.
 */
export async function usageChanges(
  { log }: Books,
  span: Span,
  ids: ReadonlySet<string>,
  { looksBack, isUndoing }: { looksBack: boolean; isUndoing: (commandId: string) => boolean },
): Promise<UsageChange[]> {
  const records = new Map(
    [...ids].map((id): [string, Followed] => [id, { id, revision: -1, now: {}, before: {}, hold: 'none' }]),
  );
  for await (const page of pagesOfStream(log, span.stream, looksBack ? 0 : span.first_revision)) {
    for (const event of page.map((stored) => decodeEvent(stored) as AccountEvent)) {
      const { command } = event;
      const isVersion = command !== undefined && isUsage(command);
      const record = records.get(isVersion ? command.id : (idEndedBy(event) ?? ''));
      // What an amendment withdraws is told by the amendment itself.
      if (!record || (!command && event.cause?.kind === 'amendment')) continue;
      const isRestored = record.hold === 'undoing' && event.fingerprint === record.before.version?.fingerprint;
      if (event.import === span.import) {
        if (record.revision < 0) record.before = record.now;
        [record.revision, record.hold] = [event.revision, 'imported'];
      } else if (isUndoing(command?.id ?? '')) record.hold = 'undoing';
      else if (isVersion ? !isRestored : event.freed) record.hold = 'none';
      record.now = isVersion ? { version: event } : event.freed ? {} : { ...record.now, ending: event };
    }
  }
  return [...records.values()].filter(({ hold }) => hold !== 'none');
}
