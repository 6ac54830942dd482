/** Events to and from their stored text. This is the one place where an older version of an event is upcast. */
import type { AccessBody } from './access';
import type { DraftBody, RegisterBody } from '../invoices/events';
import { ACCOUNT_EVENT_TYPES, type AccountBody } from './account';
import { type Body, EVENT_VERSION, type Envelope } from './envelope';
import type { ClaimBody, DistributorBody, LedgerBody, SuspenseBody } from './others';
import { type StreamKind, kindOf } from './streams';
import { quoted, usageText } from './usage-text';

export interface Bodies extends Record<StreamKind, Body> {
  access: AccessBody;
  account: AccountBody;
  distributor: DistributorBody;
  draft: DraftBody;
  invoices: RegisterBody;
  ledger: LedgerBody;
  pin: ClaimBody;
  sim: ClaimBody;
  suspense: SuspenseBody;
}

export type EventOf<K extends StreamKind> = Envelope & Bodies[K];
export type LedgerEvent = EventOf<StreamKind>;

export const EVENT_TYPES: Record<StreamKind, ReadonlySet<string>> = {
  access: new Set(['key-created', 'key-revoked']),
  account: new Set(ACCOUNT_EVENT_TYPES),
  distributor: new Set(['distributor-registered', 'pins-registered', 'pins-voided', 'invoices-issued', 'claim-fenced']),
  draft: new Set(['lines-drafted']),
  invoices: new Set(['invoices-numbered']),
  ledger: new Set(['plan-published', 'accounts-reviewed', 'period-closed', 'exchange-rate-set', 'pin-key-recorded']),
  pin: new Set(['registration-claimed', 'spending-claimed']),
  sim: new Set(['attachment-claimed']),
  suspense: new Set(['usage-suspended', 'refused-again', 'suspense-cleared', 'suspense-dismissed']),
};

/** An event that this release cannot read: damaged, or written by a newer one. It is never passed over. */
export class UnreadableEventError extends Error {
  override name = 'UnreadableEventError';
}

export function encodeEvent({ stream, revision, recordedAt }: Omit<Envelope, 'v'>, body: Body): string {
  const envelope = `{"v":${EVENT_VERSION},"stream":${quoted(stream)},"revision":${revision},"recordedAt":"${recordedAt}",`;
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
  throw new UnreadableEventError(`event ${stored.revision} of stream "${stored.stream}" ${problem}`);
}

function problemWith(
  event: LedgerEvent | null,
  { stream, revision }: { stream: string; revision: number },
): string | undefined {
  if (typeof event?.v !== 'number') return 'is not an event: the log is damaged';
  if (event.v !== EVENT_VERSION) return `has version ${event.v}, from a newer release: upgrade airledger`;
  if (event.stream !== stream || event.revision !== revision) return 'is not in its own place: the log is damaged';
  const known = (EVENT_TYPES[kindOf(stream)] as ReadonlySet<string> | undefined)?.has(event.type);
  return known || (event as AccountBody).rule === event.type
    ? undefined
    : `has the type "${event.type}", which this release does not know: upgrade airledger`;
}

export function isOf<K extends StreamKind>(event: LedgerEvent, kind: K): event is EventOf<K> {
  return event.stream.startsWith(kind) && event.stream[kind.length] === '-';
}
