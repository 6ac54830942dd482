/** The ledger's events as EventStoreDB keeps them. */
import { randomUUID } from 'node:crypto';
import type { EventData, JSONType, RecordedEvent } from '@eventstore/db-client';
import { LedgerError } from '../errors';
import type { NewEvent, StoredEvent } from '../log/event-log';

/** The version of this layout, in each event's metadata. */
const FORMAT = 1;

/**
 * The id is random, never derived from the content. The server takes an append whose ids it has for a retry and
 * reports success, so two workers that decided the same bytes would both believe that they had written them.
 */
export function toEventData({ type, data, hash }: NewEvent): EventData {
  const common = { id: randomUUID(), type, metadata: { format: FORMAT, hash } };
  // The client prints and parses JSON itself. Text that this would change by a byte goes as binary instead.
  const parsed = JSON.parse(data) as JSONType;
  return JSON.stringify(parsed) === data
    ? { ...common, contentType: 'application/json', data: parsed }
    : { ...common, contentType: 'application/octet-stream', data: Buffer.from(data) };
}

export function isOurs(event: RecordedEvent, prefix: string): boolean {
  return event.streamId.startsWith(prefix) && !event.type.startsWith('$');
}

export function toStoredEvent(event: RecordedEvent, prefix: string): StoredEvent {
  const { format = FORMAT, hash = '' } = (event.metadata ?? {}) as { format?: number; hash?: string };
  if (format > FORMAT) {
    throw new LedgerError(
      `Stream ${event.streamId} has format ${format}, from a newer airledger; this one knows up to ${FORMAT}. Upgrade airledger.`,
    );
  }
  return {
    position: positionOf(event),
    stream: event.streamId.slice(prefix.length),
    revision: Number(event.revision),
    type: event.type,
    data: event.isJson ? JSON.stringify(event.data) : Buffer.from(event.data).toString(),
    hash,
  };
}

/** A byte offset in the server's log, so it fits a number. Commit and prepare are equal for events written over gRPC. */
export function positionOf({ position }: Pick<RecordedEvent, 'position'>): number {
  const commit = Number(position?.commit);
  if (!Number.isSafeInteger(commit)) {
    throw new LedgerError('This EventStoreDB does not give the positions of events. Use version 23.10 or later.');
  }
  return commit;
}
