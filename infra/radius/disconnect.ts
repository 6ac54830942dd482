/** Asks a router to end a connection, and waits for its answer. */
import { randomInt } from 'node:crypto';
import { createSocket } from 'node:dgram';
import { isIPv6 } from 'node:net';
import type { DisconnectAnswer } from '../../domain/events/radius';
import { ATTRIBUTE, integerOf } from './attributes';
import { type Attribute, CODE, MalformedPacketError, decodePacket, encodePacket, isAuthentic } from './packet';

export interface DisconnectResult {
  answer: DisconnectAnswer;
  errorCause?: number;
}

export interface DisconnectOrder {
  /** Routers take the request only from the address that they know as their server's. */
  from: string | undefined;
  address: string;
  port: number;
  secret: Buffer;
  attributes: readonly Attribute[];
  /** How long to wait after each transmission. */
  waitsMs: readonly number[];
  signal: AbortSignal;
}

function resultOf(datagram: Buffer, request: Buffer, secret: Buffer): DisconnectResult | undefined {
  try {
    const [reply, sent] = [decodePacket(datagram), decodePacket(request)];
    if (reply.identifier !== sent.identifier || !isAuthentic(reply, secret, sent)) return undefined;
    if (reply.code === CODE.disconnectAck) return { answer: 'ack' };
    if (reply.code !== CODE.disconnectNak) return undefined;
    return { answer: 'nak', errorCause: integerOf(reply, ATTRIBUTE.errorCause) };
  } catch (error) {
    if (error instanceof MalformedPacketError) return undefined;
    throw error;
  }
}

/** A reply that is not signed with the secret is no answer. Nor is there one once the signal is given. */
export async function sendDisconnect(order: DisconnectOrder): Promise<DisconnectResult> {
  const { from, address, port, secret, attributes, waitsMs, signal } = order;
  const request = encodePacket({ code: CODE.disconnectRequest, identifier: randomInt(256) }, attributes, secret);
  const socket = createSocket(isIPv6(address) ? 'udp6' : 'udp4');
  let timer: NodeJS.Timeout | undefined;
  let giveUp = (): void => undefined;
  try {
    return await new Promise<DisconnectResult>((resolve) => {
      giveUp = () => resolve({ answer: 'none' });
      const transmit = (attempt: number): void => {
        if (attempt === waitsMs.length || signal.aborted) return giveUp();
        // A link that is down now may be up for the next transmission.
        socket.send(request, port, address, () => undefined);
        timer = setTimeout(transmit, waitsMs[attempt], attempt + 1);
      };
      signal.addEventListener('abort', giveUp);
      socket.on('error', giveUp).on('message', (datagram) => {
        const result = resultOf(datagram, request, secret);
        if (result) resolve(result);
      });
      socket.bind({ address: from }, () => transmit(0));
    });
  } finally {
    signal.removeEventListener('abort', giveUp);
    clearTimeout(timer);
    socket.close();
  }
}
