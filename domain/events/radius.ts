/**
 * What RADIUS servers must agree on beyond the accounts: which session a packet belongs to, and who disconnects it.
 * None of these events changes a figure.
 */
import { z } from 'zod';
import { sha256 } from '../hash';
import type { BodyOf } from './envelope';
import { count, instant, text } from './values';

export const DISCONNECT_REASONS = ['operator', 'barred', 'insufficient-funds', 'cap-reached'] as const;
export type DisconnectReason = (typeof DISCONNECT_REASONS)[number];

export const DISCONNECT_ANSWERS = ['ack', 'nak', 'none'] as const;
export type DisconnectAnswer = (typeof DISCONNECT_ANSWERS)[number];

/** One entry of the clients file may stand for many routers: a range of addresses, or a proxy. */
const device = z
  .strictObject({ client: text, address: text, nasAddress: text.optional(), nasIdentifier: text.optional() })
  .meta({ id: 'radius-device' });
export type Device = z.output<typeof device>;

/** An attribute's bytes, with `%` and those outside printable ASCII written as `%XX`. */
const escaped = text;

export const RADIUS_EVENTS = {
  // In the stream of a SIM's logins on one day.
  'access-granted': {
    session: text,
    device,
    acctSessionId: escaped.optional(),
    limit: count.optional().describe('The bytes at which the router was told to end the session.'),
    expiresAt: instant,
  },
  'grant-taken': { session: text, connection: text.optional().describe('Absent if it was ended unused.') },

  // In the stream of one client's Acct-Session-Id for one SIM.
  'connection-identified': {
    session: text,
    device,
    sim: text.optional(),
    acctSessionId: escaped,
    userName: escaped.optional(),
    framedAddress: text.optional(),
    class: text.optional().describe('A digest of the Class that the packet had.'),
    timestamp: count.optional().describe("Its Event-Timestamp: seconds by the client's clock."),
    seconds: count.optional().describe('How long the connection had run.'),
    bytes: count,
    limit: count.optional(),
  },
  'disconnect-requested': { session: text },
  'disconnect-sent': { session: text, reason: z.enum(DISCONNECT_REASONS) },
  'disconnect-answered': { session: text, answer: z.enum(DISCONNECT_ANSWERS), errorCause: count.optional() },

  // In the stream of one address of a client.
  'client-restarted': { device, packet: text.describe('A digest by which a retransmission is known.') },
};

export type RadiusBody<T extends keyof typeof RADIUS_EVENTS = keyof typeof RADIUS_EVENTS> = BodyOf<
  typeof RADIUS_EVENTS,
  T
>;

/** Streams, sessions and command ids are named by it, so it may never change. */
export function digest(...parts: readonly unknown[]): string {
  return sha256(JSON.stringify(parts), 'hex').slice(0, 24);
}
