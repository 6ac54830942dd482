/** The attributes that airledger reads and writes, and the forms of their values. */
import { type Attribute, MalformedPacketError, type Packet, joinAttributes, splitAttributes } from './packet';

export const ATTRIBUTE = {
  userName: 1,
  nasIpAddress: 4,
  framedIpAddress: 8,
  replyMessage: 18,
  class: 25,
  vendorSpecific: 26,
  sessionTimeout: 27,
  callingStationId: 31,
  nasIdentifier: 32,
  proxyState: 33,
  acctStatusType: 40,
  acctDelayTime: 41,
  acctInputOctets: 42,
  acctOutputOctets: 43,
  acctSessionId: 44,
  acctSessionTime: 46,
  acctInputGigawords: 52,
  acctOutputGigawords: 53,
  eventTimestamp: 55,
  acctInterimInterval: 85,
  errorCause: 101,
} as const;

export const GIGAWORD = 2 ** 32;
const IMSI = { vendor: 10_415, type: 1 };

/** Where each vendor takes a limit on the bytes of both directions together. */
const BYTE_LIMITS = {
  mikrotik: { vendor: 14_988, octets: 17, gigawords: 18 },
  chilli: { vendor: 14_559, octets: 3, gigawords: 23 },
};
export type Vendor = keyof typeof BYTE_LIMITS;
export const VENDORS = Object.keys(BYTE_LIMITS) as Vendor[];

export const allOf = ({ attributes }: Packet, type: number): Attribute[] =>
  attributes.filter((attribute) => attribute.type === type);

/** Some clients send an empty value where they have none. */
export const bytesOf = ({ attributes }: Packet, type: number): Buffer | undefined =>
  attributes.find((attribute) => attribute.type === type && attribute.value.length > 0)?.value;

function fourBytesOf(packet: Packet, type: number): Buffer | undefined {
  const value = bytesOf(packet, type);
  if (value && value.length !== 4) throw new MalformedPacketError(`attribute ${type} is not 4 bytes`);
  return value;
}

export const integerOf = (packet: Packet, type: number): number | undefined =>
  fourBytesOf(packet, type)?.readUInt32BE();

export const addressOf = (packet: Packet, type: number): string | undefined => fourBytesOf(packet, type)?.join('.');

/** Clients written in C may end a text with NUL, or pad it. */
export const textOf = (value: Buffer | undefined): string | undefined =>
  value?.toString().replace(/\0+$/, '').trim() || undefined;

/** Any bytes as printable text, from which `escapedAttribute` gives back the very same. */
export const escapedOf = (packet: Packet, type: number): string | undefined =>
  bytesOf(packet, type)
    ?.toString('latin1')
    .replace(/[^ -$&-~]/g, (byte) => `%${byte.charCodeAt(0).toString(16).padStart(2, '0')}`);

export function imsiOf(packet: Packet): Buffer | undefined {
  for (const { value } of allOf(packet, ATTRIBUTE.vendorSpecific)) {
    // Another vendor's may have any form, so only these are taken apart.
    if (value.length < 4 || value.readUInt32BE() !== IMSI.vendor) continue;
    const inner = splitAttributes(value, 4);
    if (!inner) throw new MalformedPacketError("a 3GPP attribute's length does not fit");
    const imsi = inner.find(({ type }) => type === IMSI.type);
    if (imsi) return imsi.value;
  }
  return undefined;
}

function uint32(integer: number): Buffer {
  const value = Buffer.alloc(4);
  value.writeUInt32BE(integer);
  return value;
}

export const integerAttribute = (type: number, integer: number): Attribute => ({ type, value: uint32(integer) });

export const textAttribute = (type: number, text: string): Attribute => ({ type, value: Buffer.from(text) });

export const addressAttribute = (type: number, address: string): Attribute => ({
  type,
  value: Buffer.from(address.split('.').map(Number)),
});

export function escapedAttribute(type: number, escaped: string): Attribute {
  const text = escaped.replace(/%(..)/g, (_all, hex: string) => String.fromCharCode(parseInt(hex, 16)));
  return { type, value: Buffer.from(text, 'latin1') };
}

/** A router takes 0 octets for no limit, and may not know gigawords. So a whole number of them is sent as a byte less. */
export function byteLimitAttributes(name: Vendor, bytes: number): Attribute[] {
  const { vendor, octets, gigawords } = BYTE_LIMITS[name];
  const limit = bytes % GIGAWORD === 0 ? bytes - 1 : bytes;
  const parts = [integerAttribute(octets, limit % GIGAWORD)];
  if (limit > GIGAWORD) parts.push(integerAttribute(gigawords, Math.floor(limit / GIGAWORD)));
  return parts.map((part) => ({
    type: ATTRIBUTE.vendorSpecific,
    value: Buffer.concat([uint32(vendor), joinAttributes([part])]),
  }));
}
