/** What a client's packet says, in the ledger's words. */
import { DAY_MS, type Instant } from '../../domain/calendar';
import { normaliseSim } from '../../domain/commands/fields';
import { type Device, digest } from '../../domain/events/radius';
import {
  ATTRIBUTE,
  GIGAWORD,
  addressOf,
  allOf,
  bytesOf,
  escapedOf,
  imsiOf,
  integerOf,
  textOf,
} from '../../infra/radius/attributes';
import { MalformedPacketError, type Packet } from '../../infra/radius/packet';
import { type Client, SIM_SOURCES } from './clients';

/** A packet that its client has signed. */
export interface Received {
  packet: Packet;
  client: Client;
  address: string;
  port: number;
  now: Instant;
}

/** A Start, Interim-Update or Stop. */
export interface Report {
  kind: 'start' | 'interim' | 'stop';
  client: Client;
  device: Device;
  sim: string | undefined;
  acctSessionId: string;
  userName: string | undefined;
  framedAddress: string | undefined;
  /** A digest of its Class. */
  class: string | undefined;
  /** The session that its Class names, if we made that Class. */
  grant: string | undefined;
  /** Both directions, so far. A total that is missing counts as 0, which lowers none that was reported. */
  bytes: number;
  /** How long the connection had run. */
  seconds: number | undefined;
  /** When it happened, by our clock. */
  at: Instant;
  /** When it happened, in seconds by the client's clock. */
  timestamp: number | undefined;
  delayMs: number;
}

/** An Accounting-On or Accounting-Off. */
export interface Restart extends Pick<Report, 'client' | 'device' | 'at'> {
  kind: 'restart';
  /** What a retransmission has in common with the original. */
  packet: string;
}

const KINDS: Record<number, (Report | Restart)['kind']> = {
  1: 'start',
  2: 'stop',
  3: 'interim',
  7: 'restart',
  8: 'restart',
};

/** A longer Acct-Delay-Time comes from a clock that was set while the packet waited. */
const MAX_DELAY_MS = 30 * DAY_MS;

/** The session comes last and has one length, so that a Class which a router has cut short names nobody. */
export const classOf = (sim: string, session: string): string => `al:${sim}:${session}`;
const OUR_CLASS = /^al:(.+):(radius-[0-9a-f]{24})$/s;

export const sessionName = (...parts: readonly unknown[]): string => `radius-${digest(...parts)}`;

export function simOf({ packet, client }: Received): string | undefined {
  for (const source of client.simFrom ? [client.simFrom] : SIM_SOURCES) {
    const type = source === 'user-name' ? ATTRIBUTE.userName : ATTRIBUTE.callingStationId;
    const sim = textOf(source === 'imsi' ? imsiOf(packet) : bytesOf(packet, type));
    if (sim !== undefined) return normaliseSim(sim);
  }
  return undefined;
}

export function deviceOf({ packet, client, address }: Received): Device {
  return {
    client: client.name,
    address,
    nasAddress: addressOf(packet, ATTRIBUTE.nasIpAddress),
    nasIdentifier: escapedOf(packet, ATTRIBUTE.nasIdentifier),
  };
}

/** A router need not name itself in the same way in every packet, so only what both have is compared. */
export function isSameDevice(a: Device, b: Device): boolean {
  const fields = ['client', 'address', 'nasAddress', 'nasIdentifier'] as const;
  return fields.every((field) => a[field] === undefined || b[field] === undefined || a[field] === b[field]);
}

/** Undefined for a kind of accounting that is about no connection of ours, such as a tunnel's. */
export function readAccounting(received: Received): Report | Restart | undefined {
  const { packet, client, port, now } = received;
  const integer = (type: number): number | undefined => integerOf(packet, type);
  const status = integer(ATTRIBUTE.acctStatusType);
  if (status === undefined) throw new MalformedPacketError('it has no Acct-Status-Type');
  const kind = KINDS[status];
  if (!kind) return undefined;

  const claimedDelayMs = (integer(ATTRIBUTE.acctDelayTime) ?? 0) * 1000;
  const delayMs = claimedDelayMs > MAX_DELAY_MS ? 0 : claimedDelayMs;
  const [device, at, timestamp] = [deviceOf(received), now - delayMs, integer(ATTRIBUTE.eventTimestamp) || undefined];
  if (kind === 'restart')
    return { kind, client, device, at, packet: digest(port, packet.identifier, packet.authenticator.toString('hex')) };

  const acctSessionId = escapedOf(packet, ATTRIBUTE.acctSessionId);
  if (acctSessionId === undefined) throw new MalformedPacketError('it has no Acct-Session-Id');
  const classes = allOf(packet, ATTRIBUTE.class).map(({ value }) => value);
  const [ours, sim = simOf(received), grant] =
    classes.map((value) => OUR_CLASS.exec(textOf(value) ?? '')).find(Boolean) ?? [];
  const anyClass = ours ?? bytesOf(packet, ATTRIBUTE.class)?.toString('hex');
  const octets = (low: number, high: number): number => (integer(low) ?? 0) + (integer(high) ?? 0) * GIGAWORD;
  return {
    kind,
    client,
    device,
    sim,
    acctSessionId,
    userName: escapedOf(packet, ATTRIBUTE.userName),
    framedAddress: addressOf(packet, ATTRIBUTE.framedIpAddress),
    class: anyClass && digest(anyClass),
    grant,
    bytes:
      octets(ATTRIBUTE.acctInputOctets, ATTRIBUTE.acctInputGigawords) +
      octets(ATTRIBUTE.acctOutputOctets, ATTRIBUTE.acctOutputGigawords),
    // Some clients never count, and send 0 in every report.
    seconds: kind === 'start' ? 0 : integer(ATTRIBUTE.acctSessionTime) || undefined,
    at,
    timestamp,
    delayMs,
  };
}
