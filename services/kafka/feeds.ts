/** What each published topic is made of. */
import { alertOf } from '../../domain/alerts/alert';
import type { AlertRaised } from '../../domain/events/alerts';
import { decodeEvent } from '../../domain/events/codec';
import type { Envelope } from '../../domain/events/envelope';
import type { Outgoing } from '../../infra/kafka/sender';
import type { StoredEvent } from '../../infra/log/event-log';
import { identityOf } from '../core/ledger/identity';
import type { Ledger } from '../core/ledger/ledger';
import { alertsAfter } from '../core/reports/alerts';
import type { Place } from './checkpoint';
import { alertMessageOf, cloudEventOf, originOf } from './cloud-event';

export interface Feed {
  /** As `EventLog.readAll`, of the events that the topic carries. */
  read(after: number, limit: number): Promise<StoredEvent[]>;
  /** `after` is the place that the page was read from. */
  messagesOf(page: readonly StoredEvent[], after: Place): Promise<Outgoing[]>;
}

export const eventFeed = ({ log }: Ledger): Feed => ({
  read: (after, limit) => log.readAll(after, limit),
  async messagesOf(page, after) {
    const identity = await identityOf(log);
    const origin = originOf(identity.ledger, after.hasPlainSource);
    return page.map((event, index) =>
      cloudEventOf(event, origin, (page[index - 1] ?? after).hash, identity.epochAt(event.position)),
    );
  },
});

/** Alerts are found by their index, so none waits behind millions of events that are still to be published. */
export const alertFeed = ({ log, readDb }: Ledger): Feed => ({
  async read(after, limit) {
    const refs = await alertsAfter(readDb, after, limit);
    return refs.length > 0 ? log.readEvents(refs) : [];
  },
  async messagesOf(page) {
    const origin = originOf((await identityOf(log)).ledger, false);
    return page.map((stored) =>
      alertMessageOf(alertOf(decodeEvent(stored) as Envelope & AlertRaised, stored.hash), origin),
    );
  },
});
