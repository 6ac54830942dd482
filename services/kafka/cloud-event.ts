/** A recorded event as a message of the events topic: a CloudEvent 1.0 in structured mode. */
import { kindOf, subjectOf } from '../../domain/events/streams';
import type { Outgoing } from '../../infra/kafka/sender';
import type { StoredEvent } from '../../infra/log/event-log';

const HEADERS = { 'content-type': 'application/cloudevents+json; charset=UTF-8' };

/** The envelope comes first in an event's text, so this spares parsing all of it. */
export function recordedAtOf({ data }: StoredEvent): string | undefined {
  return /"recordedAt":"([^"\\]+)"/.exec(data)?.[1];
}

/** `data` is the stored text, byte for byte, so that a reader can check the chain of hashes. */
export function cloudEventOf(event: StoredEvent): Outgoing {
  const { stream, revision, type, hash, data } = event;
  const key = kindOf(stream) === 'account' ? subjectOf(stream) : stream;
  const attributes = JSON.stringify({
    specversion: '1.0',
    id: `${stream}/${revision}`,
    source: '/airledger',
    type: `airledger.${type}`,
    subject: key,
    time: recordedAtOf(event),
    datacontenttype: 'application/json',
    hash,
  });
  return { key, value: `${attributes.slice(0, -1)},"data":${data}}`, headers: HEADERS };
}
