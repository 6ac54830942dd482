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

/** A usage record that an import brought, amended or withdrew, and that nobody has amended since. */
export interface UsageChange {
  id: string;
  /** That of the import's last event about it. */
  revision: number;
  /** The version in force now, if any. */
  standing?: AccountEvent;
  /** The version that was in force before the import. */
  before?: AccountEvent;
}

interface Followed extends Partial<UsageChange> {
  isImported?: boolean;
}

/**
 * `ids` are the records that the import touched in this account's stream. Only one that amended or withdrew a record
 * `looksBack` to the stream's start. `isUndoing` tells the commands by which the import is itself undone.
 */
export async function usageChanges(
  { log }: Books,
  span: Span,
  ids: ReadonlySet<string>,
  { looksBack, isUndoing }: { looksBack: boolean; isUndoing(commandId: string): boolean },
): Promise<UsageChange[]> {
  const records = new Map<string, Followed>([...ids].map((id) => [id, {}]));
  for await (const page of pagesOfStream(log, span.stream, looksBack ? 0 : span.first_revision)) {
    for (const event of page.map((stored) => decodeEvent(stored) as AccountEvent)) {
      const { command, revision } = event;
      const version = command && isUsage(command) ? command : undefined;
      const record = records.get(version?.id ?? idEndedBy(event) ?? '');
      // What an amendment withdraws is told by the amendment itself.
      if (!record || (!command && event.cause?.kind === 'amendment')) continue;
      if (event.import === span.import) {
        if (record.revision === undefined) record.before = record.standing;
        Object.assign(record, { revision, isImported: true });
      } else if (version ?? (event.freed && !isUndoing(command?.id ?? ''))) record.isImported = false;
      record.standing = version && event;
    }
  }
  return [...records].flatMap(([id, { isImported, revision, standing, before }]) =>
    isImported && revision !== undefined ? [{ id, revision, standing, before }] : [],
  );
}
