/** The messages of the events topic and the alerts topic: CloudEvents 1.0 in structured mode. */
import { z } from 'zod';
import type { Alert } from '../../domain/alerts/alert';
import { kindOf, subjectOf } from '../../domain/events/streams';
import type { Outgoing } from '../../infra/kafka/sender';
import type { StoredEvent } from '../../infra/log/event-log';

const HEADERS = { 'content-type': 'application/cloudevents+json; charset=UTF-8' };
const DATA = ',"data":';

/** The attributes that all of a topic's messages share. */
export type Origin = Record<'specversion' | 'source' | 'datacontenttype' | 'ledger', string>;

export const originOf = (ledger: string, hasPlainSource: boolean): Origin => ({
  specversion: '1.0',
  source: hasPlainSource ? '/airledger' : `/airledger/${ledger}`,
  datacontenttype: 'application/json',
  ledger,
});

/** The envelope comes first in an event's text, so this spares parsing all of it. */
export function recordedAtOf({ data }: StoredEvent): string | undefined {
  return /"recordedAt":"([^"\\]+)"/.exec(data)?.[1];
}

/** `data` is the stored text, byte for byte, so that a reader can check the chain of hashes. */
export function cloudEventOf(event: StoredEvent, origin: Origin, previous: string, epoch?: string): Outgoing {
  const { stream, revision, type, hash, data } = event;
  const key = kindOf(stream) === 'account' ? subjectOf(stream) : stream;
  const attributes = JSON.stringify({
    ...origin,
    id: `${stream}/${revision}${epoch === undefined ? '' : `@${epoch}`}`,
    type: `airledger.${type}`,
    subject: key,
    time: recordedAtOf(event),
    hash,
    previous,
  });
  return { key, value: `${attributes.slice(0, -1)}${DATA}${data}}`, headers: HEADERS };
}

/** Keyed by its account, so that an account's alerts stay in order, or for an invoice by its distributor. */
export function alertMessageOf(data: Alert, origin: Origin): Outgoing {
  const key = data.account ?? data.distributor;
  const event = { ...origin, id: data.id, type: `airledger.${data.kind}`, subject: key, time: data.at, data };
  return { key, value: JSON.stringify(event), headers: HEADERS };
}

export interface PublishedEvent extends Omit<StoredEvent, 'position'> {
  /** The hash of the event before it in the whole log. Earlier releases did not publish it. */
  previous?: string;
}

const published = z.object({ hash: z.string(), previous: z.string().optional() });
const envelope = z.object({ stream: z.string(), revision: z.int(), type: z.string() });

/** Undoes `cloudEventOf`. Undefined for a message that something else wrote. */
export function publishedEventIn(value: string): PublishedEvent | undefined {
  // No attribute holds this, since a quote in one is escaped.
  const start = value.indexOf(DATA);
  const data = value.slice(start + DATA.length, -1);
  try {
    return { ...published.parse(JSON.parse(`${value.slice(0, start)}}`)), ...envelope.parse(JSON.parse(data)), data };
  } catch {
    return undefined;
  }
}
