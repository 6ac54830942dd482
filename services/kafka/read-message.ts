/** From a message of the usage topic, plain, framed or a CloudEvent in either mode, to what the ledger is given. */
import { isUtf8 } from 'node:buffer';
import { mapInPieces } from '../../infra/event-loop';
import { type JsonReading, readJsonLine } from '../../infra/files/json-text';
import { type Frame, frameOf } from '../../infra/kafka/framing';
import type { Incoming } from '../../infra/kafka/group-consumer';
import type { Decoder, SchemaRegistry } from '../../infra/kafka/schema-registry';
import type { Submission } from '../core/ledger/job';

type Headers = NonNullable<Incoming['message']['headers']>;
type Fields = Record<string, unknown>;
type Attributes = Partial<Record<'specversion' | 'id' | 'type' | 'time' | 'datacontenttype', unknown>>;

const USAGE = ['rate-usage', 'report-session'];
const STRUCTURED = /^\s*application\/cloudevents/i;
const JSON_MEDIA_TYPE = /^[\w.+-]+\/([\w.+-]+\+)?json\s*(;|$)/i;

const isObject = (value: unknown): value is Fields =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** Rejects only if the registry cannot be asked. */
export async function readMessages(messages: readonly Incoming[], registry?: SchemaRegistry): Promise<Submission[]> {
  const decoders = new Map<string, Decoder>();
  for (const { message } of registry ? messages : []) {
    const schema = frameOf(message)?.schema;
    if (registry && schema !== undefined && !decoders.has(schema))
      decoders.set(schema, await registry.decoderOf(schema));
  }
  return mapInPieces(messages, (incoming) => readMessage(incoming, decoders));
}

/** Never throws: whatever is not a usage command comes back with its problem. */
export function readMessage(
  { topic, partition, message }: Incoming,
  decoders?: ReadonlyMap<string, Decoder>,
): Submission {
  const source = `${topic} partition ${partition} offset ${message.offset}`;
  const frame = frameOf(message);
  const read = frame
    ? readFrame(frame, message.headers, decoders?.get(frame.schema))
    : readValue(message.value, message.headers);
  return 'input' in read ? { input: read.input, source } : { ...read, source };
}

/** JSON needs no schema to be read. */
const WITHOUT_REGISTRY: Decoder = (payload) =>
  payload.toString('latin1', 0, 1) === '{'
    ? payload
    : 'the message is framed for a Schema Registry and is not JSON: Avro needs --schema-registry, and Protobuf is not read';

function readFrame({ payload }: Frame, headers: Headers | undefined, decode = WITHOUT_REGISTRY): JsonReading {
  const json = decode(payload);
  if (typeof json === 'string') return { raw: payload.toString().replace(/\p{Cc}/gu, ' '), problem: json };
  // The content type was that of the payload, which is JSON by now.
  const isStructured = STRUCTURED.test(headerIn(headers, 'content-type') ?? '');
  return readValue(json, isStructured ? headers : { ...headers, 'content-type': undefined });
}

export function readValue(value: Buffer | null, headers?: Headers): JsonReading {
  if (value === null) return { raw: '', problem: 'the message is a tombstone: it has no value' };
  const read = readJson(value);
  if (!('input' in read)) return read;
  const { input } = read;
  // The content type decides the mode: a structured event may repeat its attributes in headers.
  const isBinary = headers?.ce_specversion !== undefined && !STRUCTURED.test(headerIn(headers, 'content-type') ?? '');
  if (isBinary) return usageIn(input, value, attributesIn(headers));
  if (!isObject(input) || input.specversion === undefined) return usageIn(input, value);

  if (typeof input.data_base64 !== 'string') return usageIn(input.data, value, input);
  const data = Buffer.from(input.data_base64, 'base64');
  const inner = readJson(data);
  return 'input' in inner ? usageIn(inner.input, data, input) : inner;
}

function readJson(bytes: Buffer): JsonReading {
  const raw = bytes.toString();
  // UTF-16 has a zero byte between digits, which would keep a PIN from being seen as one.
  if (!isUtf8(bytes) || raw.includes('\0'))
    return { raw: raw.replaceAll('\0', ''), problem: 'the message is not UTF-8 text' };
  // Trimming takes off a byte order mark too.
  const text = raw.trim();
  return text === '' ? { raw, problem: 'the message is empty' } : readJsonLine(text);
}

const headerIn = (headers: Headers | undefined, name: string): string | undefined =>
  [headers?.[name]].flat().at(-1)?.toString();

function attributesIn(headers: Headers): Attributes {
  const text = (name: string): string | undefined => headerIn(headers, name);
  return {
    specversion: text('ce_specversion'),
    id: text('ce_id'),
    type: text('ce_type'),
    time: text('ce_time'),
    datacontenttype: text('content-type'),
  };
}

function usageIn(input: unknown, text: Buffer, event?: Attributes): JsonReading {
  const command = event && isObject(input) ? completed(input, event) : input;
  const problem = (event && problemWithEvent(event, input)) ?? problemWithCommand(command);
  return problem === undefined ? { input: command } : { raw: text.toString(), problem };
}

/** The event's own id, type and time stand in for those that its data leaves out. */
function completed(data: Fields, { id, type, time }: Attributes): Fields {
  const usage = USAGE.find((each) => typeof type === 'string' && (type === each || type.endsWith(`.${each}`)));
  return { ...(id ? { id } : {}), ...(usage && { type: usage }), ...(time ? { at: time } : {}), ...data };
}

function problemWithEvent({ specversion, datacontenttype }: Attributes, data: unknown): string | undefined {
  if (specversion !== '1.0') return 'the CloudEvent\'s "specversion" must be "1.0"';
  const mediaType = datacontenttype ?? 'application/json';
  if (typeof mediaType !== 'string' || !JSON_MEDIA_TYPE.test(mediaType)) {
    return "the CloudEvent's content type must be application/json";
  }
  return isObject(data) ? undefined : 'the CloudEvent\'s "data" must be a JSON object';
}

/** Whoever may write to the topic is trusted with usage, and with nothing else. The ledger checks the rest. */
function problemWithCommand(command: unknown): string | undefined {
  if (!isObject(command)) return 'a message must hold one command, as a JSON object';
  if (command.type === undefined) return '"type" is missing';
  if (USAGE.some((type) => type === command.type)) return undefined;
  return `"type" must be "${USAGE.join('" or "')}": this topic takes no other command`;
}
