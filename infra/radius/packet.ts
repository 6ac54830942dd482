/** RADIUS packets to and from bytes, and their signatures: RFC 2865, 2866, 3579 and 5176. */
import { createHash, createHmac, hash, timingSafeEqual } from 'node:crypto';

export const CODE = {
  accessRequest: 1,
  accessAccept: 2,
  accessReject: 3,
  accountingRequest: 4,
  accountingResponse: 5,
  statusServer: 12,
  disconnectRequest: 40,
  disconnectAck: 41,
  disconnectNak: 42,
} as const;

export const MAX_PACKET_BYTES = 4_096;
export const MAX_VALUE_BYTES = 253;
const HEADER_BYTES = 20;
const DIGEST_BYTES = 16;
const MESSAGE_AUTHENTICATOR = 80;
const ZEROS = Buffer.alloc(DIGEST_BYTES);

export interface Attribute {
  type: number;
  value: Buffer;
}

export interface Packet {
  code: number;
  identifier: number;
  authenticator: Buffer;
  /** In their order, without the Message-Authenticator. */
  attributes: Attribute[];
  /** As received, without padding. */
  bytes: Buffer;
  /** Where the value of its Message-Authenticator starts, if it has one. */
  signatureAt: number | undefined;
}

/** Its message names what is wrong, and never quotes the packet. */
export class MalformedPacketError extends Error {
  override name = 'MalformedPacketError';
}

/** The type-length-value triples that fill `bytes` from `start`, or undefined if they do not fill it exactly. */
export function splitAttributes(bytes: Buffer, start: number): Attribute[] | undefined {
  const attributes: Attribute[] = [];
  for (let at = start; at < bytes.length;) {
    const length = bytes[at + 1] ?? 0;
    if (length < 2 || at + length > bytes.length) return undefined;
    attributes.push({ type: bytes.readUInt8(at), value: bytes.subarray(at + 2, at + length) });
    at += length;
  }
  return attributes;
}

export function joinAttributes(attributes: readonly Attribute[]): Buffer {
  return Buffer.concat(
    attributes.flatMap(({ type, value }) => {
      if (value.length > MAX_VALUE_BYTES) throw new MalformedPacketError(`attribute ${type} would be too long`);
      return [Buffer.from([type, value.length + 2]), value];
    }),
  );
}

export function decodePacket(datagram: Buffer): Packet {
  if (datagram.length < HEADER_BYTES) throw new MalformedPacketError('it is shorter than a header');
  const length = datagram.readUInt16BE(2);
  if (length < HEADER_BYTES || length > Math.min(datagram.length, MAX_PACKET_BYTES))
    throw new MalformedPacketError(`it gives its length as ${length} bytes, and has ${datagram.length}`);
  const bytes = datagram.subarray(0, length);
  const attributes = splitAttributes(bytes, HEADER_BYTES);
  if (!attributes) throw new MalformedPacketError("an attribute's length does not fit");
  const [signature, another] = attributes.filter(({ type }) => type === MESSAGE_AUTHENTICATOR);
  if (another || (signature && signature.value.length !== DIGEST_BYTES))
    throw new MalformedPacketError('its Message-Authenticator is repeated, or is not 16 bytes');
  return {
    code: bytes.readUInt8(0),
    identifier: bytes.readUInt8(1),
    authenticator: bytes.subarray(4, HEADER_BYTES),
    attributes: signature ? attributes.filter((attribute) => attribute !== signature) : attributes,
    bytes,
    signatureAt: signature && signature.value.byteOffset - bytes.byteOffset,
  };
}

/** The one-shot call, which leaves the collector less to do, came with Node 20.12. */
const md5 = (bytes: Buffer, secret: Buffer): Buffer =>
  typeof hash === 'function'
    ? hash('md5', Buffer.concat([bytes, secret]), 'buffer')
    : createHash('md5').update(bytes).update(secret).digest();
const hmac = (bytes: Buffer, secret: Buffer): Buffer => createHmac('md5', secret).update(bytes).digest();

/** Their authenticator is a random number, so only a Message-Authenticator proves who sent them. */
export const hasRandomAuthenticator = (code: number): boolean =>
  code === CODE.accessRequest || code === CODE.statusServer;

/**
 * Whether every signature that the packet has was made with this secret. An Access-Request may have none. A reply is
 * signed over the authenticator of its `request`.
 */
export function isAuthentic(packet: Packet, secret: Buffer, request?: Pick<Packet, 'authenticator'>): boolean {
  const { code, bytes, authenticator, signatureAt } = packet;
  const signed = Buffer.from(bytes);
  if (request || !hasRandomAuthenticator(code)) {
    (request?.authenticator ?? ZEROS).copy(signed, 4);
    if (!timingSafeEqual(md5(signed, secret), authenticator)) return false;
  }
  if (signatureAt === undefined) return true;
  ZEROS.copy(signed, signatureAt);
  return timingSafeEqual(hmac(signed, secret), bytes.subarray(signatureAt, signatureAt + DIGEST_BYTES));
}

/**
 * A reply to the request whose `authenticator` is given or, without one, a request such as Disconnect. All but an
 * Accounting-Response get a Message-Authenticator. It comes first, where an MD5 collision (Blast-RADIUS) cannot hide it.
 */
export function encodePacket(
  { code, identifier, authenticator = ZEROS }: { code: number; identifier: number; authenticator?: Buffer },
  attributes: readonly Attribute[],
  secret: Buffer,
): Buffer {
  const isSigned = code !== CODE.accountingResponse;
  const body = joinAttributes(isSigned ? [{ type: MESSAGE_AUTHENTICATOR, value: ZEROS }, ...attributes] : attributes);
  const length = HEADER_BYTES + body.length;
  if (length > MAX_PACKET_BYTES) throw new MalformedPacketError('its answer would be longer than 4,096 bytes');
  const bytes = Buffer.concat([Buffer.from([code, identifier, length >> 8, length & 0xff]), authenticator, body]);
  if (isSigned) hmac(bytes, secret).copy(bytes, HEADER_BYTES + 2);
  md5(bytes, secret).copy(bytes, 4);
  return bytes;
}
