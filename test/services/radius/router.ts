/** A router on loopback, written from the RFCs apart from the product's codec. */
import { createHash, createHmac, randomBytes, randomInt } from 'node:crypto';
import { type Socket, createSocket } from 'node:dgram';
import { once } from 'node:events';

export const SECRET = 'a-shared-secret-9f3k';
export const MB = 1_048_576;

const TYPES = {
  user: 1,
  nasAddress: 4,
  nasPort: 5,
  framedAddress: 8,
  class: 25,
  vendor: 26,
  callingStation: 31,
  nasIdentifier: 32,
  proxyState: 33,
  status: 40,
  delay: 41,
  input: 42,
  output: 43,
  id: 44,
  seconds: 46,
  inputGigawords: 52,
  outputGigawords: 53,
  timestamp: 55,
  errorCause: 101,
};
export type Fields = Partial<Record<keyof typeof TYPES | 'imsi', string | number | Buffer | undefined>>;

const uint32 = (value: number) => Buffer.from(value.toString(16).padStart(8, '0'), 'hex');
const tlv = (type: number, value: Buffer) => Buffer.concat([Buffer.from([type, value.length + 2]), value]);
const md5 = (...parts: (Buffer | string)[]) =>
  parts.reduce((hash, part) => hash.update(part), createHash('md5')).digest();

function encode(fields: Fields) {
  return Object.entries(fields).flatMap(([name, given]) => {
    if (given === undefined) return [];
    const value = typeof given === 'number' ? uint32(given) : Buffer.from(given as string);
    if (name === 'imsi') return tlv(26, Buffer.concat([uint32(10415), tlv(1, value)]));
    return tlv(TYPES[name as keyof typeof TYPES], value);
  });
}

export function packet(
  code: number,
  fields: Fields,
  { secret = SECRET, signed = code !== 4, identifier = randomInt(256) } = {},
) {
  const isRandom = code === 1 || code === 12;
  const body = [...encode(fields), ...(signed ? [tlv(80, Buffer.alloc(16))] : [])];
  const bytes = Buffer.concat([
    Buffer.from([code, identifier, 0, 0]),
    isRandom ? randomBytes(16) : Buffer.alloc(16),
    ...body,
  ]);
  bytes.writeUInt16BE(bytes.length, 2);
  if (signed)
    createHmac('md5', secret)
      .update(bytes)
      .digest()
      .copy(bytes, bytes.length - 16);
  if (!isRandom) md5(bytes, secret).copy(bytes, 4);
  return bytes;
}

export function parse(bytes: Buffer) {
  const attributes: [number, Buffer][] = [];
  for (let at = 20; at < bytes.length; at += bytes[at + 1])
    attributes.push([bytes[at], bytes.subarray(at + 2, at + bytes[at + 1])]);
  const get = (type: number) => attributes.find(([one]) => one === type)?.[1];
  const vendors = attributes
    .filter(([type]) => type === 26)
    .map(([, value]) => [`${value.readUInt32BE()}/${value[4]}`, value.readUInt32BE(6)]);
  return {
    code: bytes[0],
    types: attributes.map(([type]) => type),
    get,
    class: get(25),
    message: get(18)?.toString(),
    vendors: Object.fromEntries(vendors) as Record<string, number>,
  };
}

function verify(reply: Buffer, request: Buffer) {
  const signed = Buffer.concat([reply.subarray(0, 4), request.subarray(4, 20), reply.subarray(20)]);
  expect(reply.subarray(4, 20)).toEqual(md5(signed, SECRET));
  if (reply[0] === 5) return;
  expect(reply[20]).toBe(80);
  expect(reply.subarray(22, 38)).toEqual(
    createHmac('md5', SECRET)
      .update(signed.fill(0, 22, 38))
      .digest(),
  );
}

const sockets: Socket[] = [];
afterEach(() => sockets.splice(0).forEach((socket) => socket.close()));

export async function socketAt(address = '127.0.0.1') {
  const socket = createSocket('udp4');
  sockets.push(socket);
  await once(socket.bind(0, address), 'listening');
  return socket;
}

export async function exchange(socket: Socket, port: number, request: Buffer) {
  socket.send(request, port, '127.0.0.1');
  const [reply] = await once(socket, 'message', { signal: AbortSignal.timeout(20_000) });
  verify(reply, request);
  return parse(reply);
}

/** Takes Disconnect-Requests. `answer` gives the fields of a NAK, 'ack', 'forged' or nothing. */
export async function disconnectPort() {
  const socket = await socketAt();
  const peer = {
    port: socket.address().port,
    requests: [] as ReturnType<typeof parse>[],
    answer: (_count: number): Fields | 'ack' | 'forged' | undefined => 'ack',
  };
  socket.on('message', (request, from) => {
    const answer = peer.answer(peer.requests.push(parse(request)));
    if (!answer) return;
    const isNak = typeof answer === 'object';
    const reply = Buffer.concat([
      Buffer.from([isNak ? 42 : 41, request[1], 0, 0]),
      request.subarray(4, 20),
      ...(isNak ? encode(answer) : []),
    ]);
    reply.writeUInt16BE(reply.length, 2);
    md5(reply, answer === 'forged' ? 'another secret' : SECRET).copy(reply, 4);
    socket.send(reply, from.port, from.address);
  });
  return peer;
}
