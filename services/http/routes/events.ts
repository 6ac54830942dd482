import { z } from 'zod';
import { STREAM_KINDS, streamName } from '../../../domain/events/streams';
import type { StoredEvent } from '../../../infra/log/event-log';
import type { Ledger } from '../../core/ledger/ledger';
import { type EventFilter, pageOfEvents } from '../../core/reports/events';
import type { Page } from '../../core/reports/paging';
import { listOf, numberIn } from '../cursors';
import { eventViewOf } from '../event-views';
import { LIMITS } from '../limits';
import { READERS, STAFF, route } from '../route';
import { event } from '../schemas/accounts';
import { list } from '../schemas/common';
import { eventTypes, order, paging, since, someName, until } from '../schemas/query';

const filters = {
  account: someName,
  kind: z.enum(STREAM_KINDS).optional().describe('The kind of stream'),
  type: eventTypes,
  by: z.string().optional().describe('The sender'),
  id: someName.describe("A command's id: its own event, its corrections, and what it caused"),
};

const streamOf = ({ account }: { account?: string }): string | undefined => account && streamName('account', account);

/** What `isSeen` rejects is passed over like what the filter does. */
export async function eventsPage(
  ledger: Ledger,
  query: EventFilter & { cursor?: string; limit: number; order: 'asc' | 'desc' },
  isSeen: (stored: StoredEvent) => boolean = () => true,
): Promise<Page<StoredEvent>> {
  const maxScanned = LIMITS.eventsScannedPerPage;
  for (let [after, passed] = [numberIn(query.cursor), 0]; ;) {
    const { rows, next } = await pageOfEvents(ledger, query, { ...query, after, maxScanned });
    const seen = rows.filter(isSeen);
    passed += rows.length;
    if (seen.length > 0 || rows.length < query.limit || !next || passed >= maxScanned) return { rows: seen, next };
    after = Number(next[0]);
  }
}

export const eventRoutes = [
  route('GET /v1/events', {
    roles: STAFF,
    summary: 'The log',
    description: `A page ends once ${LIMITS.eventsScannedPerPage} events have been passed over, so it may be short or empty and still have a \`next\`.`,
    query: z.strictObject({ ...filters, from: since('Recorded since'), to: until('Recorded by'), order, ...paging }),
    response: list(event),
    async handle({ ledger, query }) {
      const filter = { ...query, stream: streamOf(query), since: query.from, knownAt: query.to };
      return listOf(await eventsPage(ledger, filter), eventViewOf);
    },
  }),

  route('GET /v1/events/live', {
    roles: READERS,
    summary: 'New events, as server-sent events',
    description: "Each message's `data` is an Event. To resume, send its `id` as `Last-Event-ID` or as `after`.",
    query: z.strictObject({
      ...filters,
      after: z.string().optional().describe("A message's id, or 0 for the log's start"),
    }),
    produces: ['text/event-stream'],
    async handle(call) {
      const { feeds, query, request, reply } = call;
      const after = (request.headers['last-event-id'] as string | undefined) || query.after;
      await feeds.serve(call, { ...query, stream: streamOf(query) }, after);
      return reply;
    },
  }),
];
