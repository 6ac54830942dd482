/** Which alerts is each webhook owed, and how has sending them gone? */
import { alertIdOf } from '../domain/alerts/alert';
import { type EventOf, isOf } from '../domain/events/codec';
import type { Attempt } from '../domain/events/webhooks';
import type { StoredEvent } from '../infra/log/event-log';
import type { RowOf, Table, Tables, WriteAccess } from '../infra/read-db/read-db';
import { type Projection, valuesOf, writeRows } from './projection';

export const DELIVERY_STATUSES = ['pending', 'delivered', 'failed'] as const;
export type DeliveryStatus = (typeof DELIVERY_STATUSES)[number];

/** `kinds` are joined by spaces. Null stands for every distributor, or every kind. */
const SUBSCRIPTIONS = {
  name: 'webhook_subscriptions',
  columns: { webhook: 'text', distributor: 'text?', kinds: 'text?' },
  key: ['webhook'],
} as const satisfies Table;

/**
 * `position` is the alert's. The alerts of one `lane`, which is their stream, go out in order. `failures` counts from the
 * last replay, and `attempts` holds the latest as JSON.
 */
export const DELIVERIES = {
  name: 'webhook_deliveries',
  columns: {
    webhook: 'text',
    alert: 'text',
    position: 'integer',
    lane: 'text',
    kind: 'text',
    account: 'text?',
    raised_at: 'integer',
    status: 'text',
    failures: 'integer',
    due_at: 'integer',
    attempts: 'text',
  },
  key: ['webhook', 'alert'],
  indexes: [
    ['webhook', 'position'],
    ['webhook', 'status', 'due_at', 'position'],
    ['webhook', 'status', 'lane', 'position'],
  ],
} as const satisfies Table;

export type DeliveryRow = RowOf<typeof DELIVERIES>;
type Relevant = EventOf<'alerts'> | EventOf<'webhooks'> | EventOf<'deliveries'>;

const MAX_ATTEMPTS_KEPT = 20;
const WAITING = { status: 'pending', failures: 0, due_at: 0 };

function afterAttempt(row: DeliveryRow, attempt: Attempt): DeliveryRow {
  const attempts = JSON.stringify([...(JSON.parse(row.attempts) as Attempt[]), attempt].slice(-MAX_ATTEMPTS_KEPT));
  // Two servers may overlap, and the one that failed does not undo the other's success.
  if (attempt.problem === undefined || row.status === 'delivered') return { ...row, attempts, status: 'delivered' };
  const failed = { ...row, attempts, failures: row.failures + 1 };
  return attempt.retryAt ? { ...failed, due_at: Date.parse(attempt.retryAt) } : { ...failed, status: 'failed' };
}

/** What a row becomes depends on the rows before it, so a run's events are worked through as it is written. */
class Outbox {
  private subscriptions: RowOf<typeof SUBSCRIPTIONS>[] | undefined;
  private added: DeliveryRow[] = [];

  constructor(private readonly db: WriteAccess) {}

  async take(event: Relevant, { position, stream, hash }: StoredEvent): Promise<void> {
    const { db } = this;
    const fresh = { position, lane: stream, raised_at: Date.parse(event.recordedAt), attempts: '[]', ...WAITING };
    if (event.type === 'alert-raised') {
      const { kind, account = null } = event;
      for (const { webhook, distributor, kinds } of await this.subscribed()) {
        const isWanted =
          (distributor ?? event.distributor) === event.distributor && (kinds?.split(' ').includes(kind) ?? true);
        if (isWanted) this.added.push({ webhook, alert: alertIdOf(hash), kind, account, ...fresh });
      }
    } else if (event.type === 'webhook-tested') {
      const { webhook, attempt } = event;
      if ((await this.subscribed()).some((each) => each.webhook === webhook))
        this.added.push(
          afterAttempt({ webhook, alert: attempt.alert, kind: 'test', account: null, ...fresh }, attempt),
        );
    } else if (event.type === 'deliveries-attempted') {
      const attempts = new Map(event.attempts.map((attempt) => [attempt.alert, attempt]));
      await this.change(event.webhook, attempts.keys(), (row) => afterAttempt(row, attempts.get(row.alert) as Attempt));
    } else if (event.type === 'deliveries-replayed') {
      await this.change(event.webhook, event.alerts, (row) => ({ ...row, ...WAITING }));
    } else if (event.type === 'webhook-added') {
      await db.upsert(SUBSCRIPTIONS, [[event.webhook, event.distributor ?? null, event.kinds?.join(' ') ?? null]]);
      this.subscriptions = undefined;
    } else if (event.type === 'webhook-removed') {
      await this.write();
      for (const table of [SUBSCRIPTIONS, DELIVERIES]) await db.remove(table, ['webhook'], [[event.webhook]]);
      this.subscriptions = undefined;
    }
  }

  async write(): Promise<void> {
    if (this.added.length > 0) await writeRows(this.db, DELIVERIES, valuesOf(DELIVERIES, this.added));
    this.added = [];
  }

  private async subscribed(): Promise<RowOf<typeof SUBSCRIPTIONS>[]> {
    const query = this.db.query.withTables<Tables<typeof SUBSCRIPTIONS>>();
    return (this.subscriptions ??= await query.selectFrom(SUBSCRIPTIONS.name).selectAll().execute());
  }

  private async change(
    webhook: string,
    alerts: Iterable<string>,
    to: (row: DeliveryRow) => DeliveryRow,
  ): Promise<void> {
    await this.write();
    const keys = Array.from(alerts, (alert) => [webhook, alert]);
    this.added = (await this.db.lookup(DELIVERIES, DELIVERIES.key, keys)).map(to);
  }
}

export const webhookDeliveries: Projection = {
  tables: [SUBSCRIPTIONS, DELIVERIES],
  hasRowForEachEvent: true,
  start() {
    const events: [Relevant, StoredEvent][] = [];
    return {
      add(event, stored, account) {
        if (!account && (isOf(event, 'alerts') || isOf(event, 'webhooks') || isOf(event, 'deliveries')))
          events.push([event, stored]);
      },
      async flush(db) {
        const outbox = new Outbox(db);
        for (const [event, stored] of events) await outbox.take(event, stored);
        await outbox.write();
      },
    };
  },
};
