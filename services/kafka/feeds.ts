/** What each published topic is made of. */
import { alertOf } from '../../domain/alerts/alert';
import type { AlertRaised } from '../../domain/events/alerts';
import { decodeEvent } from '../../domain/events/codec';
import type { Envelope } from '../../domain/events/envelope';
import type { Outgoing } from '../../infra/kafka/sender';
import type { StoredEvent } from '../../infra/log/event-log';
import type { Ledger } from '../core/ledger/ledger';
import { alertsAfter } from '../core/reports/alerts';
import { alertMessageOf, cloudEventOf } from './cloud-event';

export interface Feed {
  /** As `EventLog.readAll`, of the events that the topic carries. */
  read(after: number, limit: number): Promise<StoredEvent[]>;
  messageOf(event: StoredEvent): Outgoing;
}

export const eventFeed = ({ log }: Ledger): Feed => ({
  read: (after, limit) => log.readAll(after, limit),
  messageOf: cloudEventOf,
});

/** Alerts are found by their index, so none waits behind millions of events that are still to be published. */
export const alertFeed = ({ log, readDb }: Ledger): Feed => ({
  async read(after, limit) {
    const refs = await alertsAfter(readDb, after, limit);
    return refs.length > 0 ? log.readEvents(refs) : [];
  },
  messageOf: (stored) => alertMessageOf(alertOf(decodeEvent(stored) as Envelope & AlertRaised, stored.hash)),
});
