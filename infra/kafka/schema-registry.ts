/** Turns framed messages into JSON, by the schemas in a registry that has Confluent's API. */
import { type Schema, Type, types } from 'avsc';
import { z } from 'zod';
import { LedgerError, StoreUnavailableError } from '../errors';
import { REGISTRY_AUTH_VARIABLE } from './settings';

/** Consuming waits, as it does for the store: nothing may be refused because the registry could not be asked. */
export class RegistryUnavailableError extends StoreUnavailableError {
  override name = 'RegistryUnavailableError';
}

/** Gives the JSON, or why there is none. */
export type Decoder = (payload: Buffer) => Buffer | string;

const TIMEOUT_MS = 10_000;
const MAX_SCHEMAS_KEPT = 1_000;
const SCHEMA_NOT_FOUND = 40_403;

const answerSchema = z.union([
  z.object({ schema: z.string(), schemaType: z.string().default('AVRO') }),
  z.object({ error_code: z.literal(SCHEMA_NOT_FOUND) }),
]);

const timestampType = (perMs: number): typeof types.LogicalType =>
  class extends types.LogicalType {
    override _fromValue(value: number): string {
      return new Date(Math.floor(value / perMs)).toISOString();
    }
  };

const LOGICAL_TYPES = { 'timestamp-millis': timestampType(1), 'timestamp-micros': timestampType(1_000) };

/** Usage has neither, and a few bytes can claim a list of billions. */
function refuseCollections(schema: Schema): undefined {
  const { type } = schema as { type?: unknown };
  if (type === 'array' || type === 'map') throw new Error(`it has a field of the type ${type}`);
}

function avroDecoder(name: string, text: string): Decoder {
  let type: Type;
  try {
    type = Type.forSchema(JSON.parse(text) as Schema, { logicalTypes: LOGICAL_TYPES, typeHook: refuseCollections });
  } catch (error) {
    return () => `the Avro schema ${name} cannot be used for usage: ${(error as Error).message.slice(0, 200)}`;
  }
  return (payload) => {
    try {
      // Avro has no absent field, only null.
      return Buffer.from(JSON.stringify(type.fromBuffer(payload), (_name, value: unknown) => value ?? undefined));
    } catch {
      return `the message does not fit its Avro schema, ${name}`;
    }
  };
}

export class SchemaRegistry {
  private readonly url: URL;
  private readonly known = new Map<string, Decoder>();

  constructor(address: string) {
    const url = URL.canParse(address) ? new URL(address.replace(/\/*$/, '/')) : undefined;
    if (!url || !/^https?:$/.test(url.protocol) || url.username || url.password) {
      throw new LedgerError(
        `--schema-registry must be a URL like https://registry:8081, with any USER:PASSWORD in ${REGISTRY_AUTH_VARIABLE}`,
      );
    }
    this.url = url;
  }

  /** `schema` is a frame's. */
  async decoderOf(schema: string): Promise<Decoder> {
    const kept = this.known.get(schema);
    if (kept) return kept;
    const [answer, name] = [await this.ask(schema), schema.slice(schema.indexOf('/') + 1)];
    if ('error_code' in answer) return () => `the Schema Registry has no schema ${name}`;
    let decoder: Decoder = () =>
      `schema ${name} is ${answer.schemaType === 'PROTOBUF' ? 'Protobuf' : 'of a type'}, which is not read: send JSON or Avro`;
    if (answer.schemaType === 'JSON') decoder = (payload) => payload;
    if (answer.schemaType === 'AVRO') decoder = avroDecoder(name, answer.schema);
    if (this.known.size >= MAX_SCHEMAS_KEPT) this.known.clear();
    this.known.set(schema, decoder);
    return decoder;
  }

  /** Only the registry's own word counts as "no such schema": a bare 404 is more likely a wrong URL. */
  private async ask(schema: string): Promise<z.output<typeof answerSchema>> {
    const auth = process.env[REGISTRY_AUTH_VARIABLE];
    const headers = auth ? { authorization: `Basic ${Buffer.from(auth).toString('base64')}` } : undefined;
    const unavailable = (why: string): Error =>
      new RegistryUnavailableError(`the Schema Registry at ${this.url.origin} ${why}`);
    const response = await fetch(new URL(`schemas/${schema}`, this.url), {
      headers,
      signal: AbortSignal.timeout(TIMEOUT_MS),
    }).catch(({ cause, message }: Error) =>
      Promise.reject(unavailable(`cannot be reached: ${cause instanceof Error ? cause.message : message}`)),
    );
    const answer = answerSchema.safeParse(await response.json().catch(() => undefined)).data;
    if (!answer) throw unavailable(`answered ${response.status}, with no schema`);
    return answer;
  }
}
