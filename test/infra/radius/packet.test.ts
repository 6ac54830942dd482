import fc from 'fast-check';
import { addressOf, escapedAttribute, escapedOf, imsiOf, integerOf } from '../../../infra/radius/attributes';
import { CODE, MalformedPacketError, decodePacket, encodePacket, isAuthentic } from '../../../infra/radius/packet';
import { SECRET, packet } from '../../services/radius/router';

const secret = Buffer.from(SECRET);
const seeded = { seed: 16, numRuns: 2_000 };
const buffer = (maxLength: number, minLength = 0) =>
  fc.uint8Array({ minLength, maxLength }).map((bytes) => Buffer.from(bytes));

/** Undefined if it is malformed. Any other error fails the test. */
function read(datagram: Buffer) {
  try {
    const decoded = decodePacket(datagram);
    const values = [imsiOf(decoded), integerOf(decoded, 42), addressOf(decoded, 4), escapedOf(decoded, 44)];
    return {
      decoded,
      values,
      isSigned: isAuthentic(decoded, secret) && (decoded.code === 4 || decoded.signatureAt !== undefined),
    };
  } catch (error) {
    if (error instanceof MalformedPacketError) return undefined;
    throw error;
  }
}

const FIELDS = { status: 3, imsi: '901112112345678', input: 4_000_000_000, nasAddress: 0x0a000001, id: 'a%\0' };
const SIGNED = [packet(1, FIELDS), packet(4, FIELDS), packet(4, FIELDS, { signed: true }), packet(12, {})];

test('reads what another implementation signed, with padding too', () => {
  for (const bytes of SIGNED.slice(0, 3))
    expect(read(Buffer.concat([bytes, Buffer.alloc(7)]))).toMatchObject({
      values: [Buffer.from(FIELDS.imsi), 4_000_000_000, '10.0.0.1', 'a%25%00'],
      isSigned: true,
    });
});

test('no change of one bit leaves a packet signed, and no packet survives being cut short', () => {
  for (const bytes of SIGNED) {
    for (let bit = 0; bit < bytes.length * 8; bit++) {
      const changed = Buffer.from(bytes);
      changed[bit >> 3] ^= 1 << (bit & 7);
      expect([bit, read(changed)?.isSigned ?? false]).toEqual([bit, false]);
    }
    for (let length = 0; length < bytes.length; length++) expect(read(bytes.subarray(0, length))).toBeUndefined();
  }
});

test('any bytes are read or called malformed', () => {
  const vendor = buffer(12).map((rest) => Buffer.concat([Buffer.from('000028af', 'hex'), rest]));
  const attribute = fc
    .tuple(
      fc.constantFrom(4, 26, 42, 44, 80),
      fc.oneof(buffer(20), buffer(4, 4), buffer(16, 16), vendor),
      fc.constantFrom(0, 0, 0, 0, 1, -1, -2),
    )
    .map(([type, value, error]) => Buffer.concat([Buffer.from([type, value.length + 2 + error]), value]));
  const nearlyValid = fc.tuple(buffer(20, 20), fc.array(attribute, { maxLength: 4 })).map(([header, attributes]) => {
    const bytes = Buffer.concat([header, ...attributes]);
    bytes.writeUInt16BE(bytes.length, 2);
    return bytes;
  });
  const results = fc.sample(fc.oneof(buffer(60), nearlyValid, nearlyValid), { ...seeded, numRuns: 20_000 }).map(read);
  expect(results.filter((result) => result?.isSigned)).toEqual([]);
  expect(results.filter(Boolean).length).toBeGreaterThan(2_000);
});

test('what is written is read back, signed, with its Message-Authenticator first', () => {
  const attributes = fc.array(fc.record({ type: fc.nat(79), value: buffer(253) }), { maxLength: 15 });
  fc.assert(
    fc.property(
      attributes,
      fc.nat(255),
      fc.option(buffer(16, 16), { nil: undefined }),
      (sent, identifier, authenticator) => {
        const code = authenticator ? CODE.accessAccept : CODE.disconnectRequest;
        const decoded = decodePacket(encodePacket({ code, identifier, authenticator }, sent, secret));
        expect(decoded).toMatchObject({ code, identifier, attributes: sent, signatureAt: 22 });
        const request = authenticator && { authenticator };
        expect([isAuthentic(decoded, secret, request), isAuthentic(decoded, Buffer.from('other'), request)]).toEqual([
          true,
          false,
        ]);
      },
    ),
    { ...seeded, numRuns: 200 },
  );
});

test('a session id goes back to its router byte for byte', () => {
  fc.assert(
    fc.property(buffer(60, 1), (id) => {
      const text = escapedOf(decodePacket(packet(4, { id })), 44)!;
      return /^[ -~]+$/.test(text) && escapedAttribute(44, text).value.equals(id);
    }),
    seeded,
  );
});

test('an answer that would be too long is refused', () => {
  const long = Array(17).fill({ type: 33, value: Buffer.alloc(253) });
  expect(() => encodePacket({ code: CODE.accessAccept, identifier: 1 }, long, secret)).toThrow(
    'longer than 4,096 bytes',
  );
});
