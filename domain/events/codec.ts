/** Events to and from their stored text. This is the one place where an older version of an event is upcast. */
import { DRAFT_EVENTS, type DraftBody, REGISTER_EVENTS, type RegisterBody } from '../invoices/events';
import { escaped } from '../json-pieces';
import { ACCESS_EVENTS, type AccessBody } from './access';
import { ACCOUNT_EVENT_TYPES, type AccountBody, accountFields } from './account';
import { ALERT_EVENTS, type AlertBody, THRESHOLDS_EVENTS, type ThresholdsBody } from './alerts';
import { type ClaimBody, PIN_EVENTS, SIM_EVENTS } from './claims';
import { DISTRIBUTOR_EVENTS, type DistributorBody } from './distributor';
import { type Body, EVENT_VERSION, type Envelope, type EventSchemas } from './envelope';
import { IMPORT_EVENTS, type ImportBody } from './imports';
import { LEDGER_EVENTS, type LedgerBody } from './ledger';
import { RADIUS_EVENTS, type RadiusBody } from './radius';
import { STORE_EVENTS, type StoreBody } from './store';
import { STREAM_KINDS, type StreamKind, kindOf } from './streams';
import { SUSPENSE_EVENTS, type SuspenseBody } from './suspense';
import { usageText } from './usage-text';
import { DELIVERY_EVENTS, type DeliveryBody, WEBHOOK_EVENTS, type WebhookBody } from './webhooks';

export interface Bodies extends Record<StreamKind, Body> {
  access: AccessBody;
  account: AccountBody;
  alerts: AlertBody;
  deliveries: DeliveryBody;
  distributor: DistributorBody;
  draft: DraftBody;
  import: ImportBody;
  invoices: RegisterBody;
  ledger: LedgerBody;
  pin: ClaimBody;
  radius: RadiusBody;
  sim: ClaimBody;
  store: StoreBody;
  suspense: SuspenseBody;
  thresholds: ThresholdsBody;
  webhooks: WebhookBody;
}

export type EventOf<K extends StreamKind> = Envelope & Bodies[K];
export type LedgerEvent = EventOf<StreamKind>;

export const EVENT_SCHEMAS: Record<StreamKind, EventSchemas> = {
  access: ACCESS_EVENTS,
  account: Object.fromEntries(ACCOUNT_EVENT_TYPES.map((type) => [type, accountFields])),
  alerts: ALERT_EVENTS,
  deliveries: DELIVERY_EVENTS,
  distributor: DISTRIBUTOR_EVENTS,
  draft: DRAFT_EVENTS,
  import: IMPORT_EVENTS,
  invoices: REGISTER_EVENTS,
  ledger: LEDGER_EVENTS,
  pin: PIN_EVENTS,
  radius: RADIUS_EVENTS,
  sim: SIM_EVENTS,
  store: STORE_EVENTS,
  suspense: SUSPENSE_EVENTS,
  thresholds: THRESHOLDS_EVENTS,
  webhooks: WEBHOOK_EVENTS,
};

export const EVENT_TYPES = Object.fromEntries(
  STREAM_KINDS.map((kind) => [kind, new Set(Object.keys(EVENT_SCHEMAS[kind]))]),
) as Record<StreamKind, Set<string>>;

const DAMAGED = 'the log is damaged';

/** An event that this release cannot read: damaged, or written by a newer one. It is never passed over in silence. */
export class UnreadableEventError extends Error {
  override name = 'UnreadableEventError';
  readonly isDamage: boolean;

  constructor(
    readonly stream: string,
    revision: number,
    problem: string,
  ) {
    super(`event ${revision} of stream "${stream}" ${problem}`);
    this.isDamage = problem.endsWith(DAMAGED);
  }
}

const ENVELOPE_START = `{"v":${EVENT_VERSION},"stream":"`;

export function encodeEvent({ stream, revision, recordedAt }: Omit<Envelope, 'v'>, body: Body): string {
  const envelope = `${ENVELOPE_START}${escaped(stream)}","revision":${revision},"recordedAt":"${recordedAt}",`;
  return envelope + (body.type === 'usage-rated' ? usageText(body) : JSON.stringify(body).slice(1));
}

export function decodeEvent(stored: { stream: string; revision: number; data: string }): LedgerEvent {
  let event: LedgerEvent | null;
  try {
    event = JSON.parse(stored.data) as LedgerEvent | null;
  } catch {
    event = null;
  }
  const problem = problemWith(event, stored);
  if (problem === undefined) return event as LedgerEvent;
  throw new UnreadableEventError(stored.stream, stored.revision, problem);
}

function problemWith(
  event: LedgerEvent | null,
  { stream, revision }: { stream: string; revision: number },
): string | undefined {
  if (typeof event?.v !== 'number') return `is not an event: ${DAMAGED}`;
  if (event.v !== EVENT_VERSION) return `has version ${String(event.v)}, from a newer release: upgrade airledger`;
  if (event.stream !== stream || event.revision !== revision) return `is not in its own place: ${DAMAGED}`;
  const known = (EVENT_TYPES[kindOf(stream)] as ReadonlySet<string> | undefined)?.has(event.type);
  return known || (event as AccountBody).rule === event.type
    ? undefined
    : `has the type "${event.type}", which this release does not know: upgrade airledger`;
}

export function isOf<K extends StreamKind>(event: LedgerEvent, kind: K): event is EventOf<K> {
  return event.stream.startsWith(kind) && event.stream[kind.length] === '-';
}
