/** The registry is a real Apicurio. A stand-in does only what that cannot: GUIDs, and a password with no identity server. */
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer as createHttpServer } from 'node:http';
import { type AddressInfo, type Server, type Socket, connect, createServer } from 'node:net';
import { join } from 'node:path';
import { Type } from 'avsc';
import type { Message } from 'kafkajs';
import { formOf } from '../../../../domain/commands/forms';
import { declarationOf } from '../../../../domain/commands/schemas';
import { REGISTRY_AUTH_VARIABLE } from '../../../../infra/kafka/settings';
import type { KafkaWorker } from '../../../../services/kafka/worker';
import type { TestKafka } from '../../../support/kafka';
import { REGISTRY_START_MS, TestRegistry, describeWithRegistry } from '../../../support/schema-registry';
import { type Rig, rigTest, until, usage } from '../rig';

const shipped = (name: string) => readFileSync(join(__dirname, '../../../../examples', name), 'utf8');
const [AVRO, JSON_SCHEMA] = [shipped('usage.avsc'), shipped('usage.schema.json')];
const PROTOBUF = 'syntax = "proto3"; message Usage { string id = 1; }';
const GUID = '01234567-89ab-cdef-0123-456789abcdef';
const UNKNOWN_ID = 70_000;

function framed(schema: number, payload: Buffer | string): Message {
  const frame = Buffer.alloc(5);
  frame.writeUInt32BE(schema, 1);
  return { value: Buffer.concat([frame, Buffer.from(payload)]) };
}

const byGuid = (value: Buffer): Message => ({
  value,
  headers: { __value_schema_id: Buffer.from(`01${GUID.replaceAll('-', '')}`, 'hex') },
});
const json = (id: string, more = {}) => JSON.stringify(usage(id, more));
const avro = (id: string, more = {}) =>
  Type.forSchema(JSON.parse(AVRO)).toBuffer({ ...usage(id, more), at: Date.parse(usage(id).at) });

const send = (rig: Rig, ...messages: Message[]) => rig.send(messages.map((message) => ({ ...message, partition: 0 })));
const refusals = async (rig: Rig) => (await rig.read('refused')).map(({ json }) => json.message);
const reasonForPause = (rig: Rig) => rig.logs.find(({ msg }) => msg.endsWith('consuming is paused'))?.reason;
const untilPaused = (worker: KafkaWorker) =>
  until('it waits', () => worker.problem()?.endsWith('waiting for the Schema Registry'));

async function originOf(server: Server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
}

export function registrySuite(kafka: TestKafka) {
  test('the shipped schemas have the fields that a producer may send', () => {
    const forms = (['rate-usage', 'report-session'] as const).map((type) => formOf(declarationOf(type), 'producer'));
    const names = new Set(['id', 'type', ...forms.flatMap(({ fields }) => fields.map(({ name }) => name))]);
    names.delete('reason');
    expect(new Set(JSON.parse(AVRO).fields.map(({ name }: any) => name))).toEqual(names);
    expect(new Set(Object.keys(JSON.parse(JSON_SCHEMA).properties))).toEqual(names);
  });

  describeWithRegistry('that is real', () => realSuite(kafka));
  describe('that is a stand-in', () => standInSuite(kafka));
}

function realSuite(kafka: TestKafka) {
  const registry = new TestRegistry();
  const ids = { avro: 0, json: 0 };
  beforeAll(async () => {
    await registry.start();
    ids.avro = await registry.register('AVRO', AVRO);
    ids.json = await registry.register('JSON', JSON_SCHEMA);
  }, REGISTRY_START_MS);
  afterAll(() => registry.stop());

  test('both shipped schemas are registered, where a broken one is not', async () => {
    const stored = async (id: number) => (await fetch(`${registry.url}/schemas/ids/${id}`)).json();
    expect(await stored(ids.avro)).toEqual({ schema: AVRO });
    expect(await stored(ids.json)).toEqual({ schema: JSON_SCHEMA, schemaType: 'JSON' });
    await expect(registry.register('AVRO', '{"type":"nonsense"}')).rejects.toThrow('answered 422');
  });

  rigTest(
    kafka,
    'JSON and Avro are charged by the tariff, and a record sent again as plain JSON is not',
    async (rig) => {
      const call = { service: 'voice', destination: 'fixed', seconds: 110 };
      const data = { service: 'data', bytes: 5 * 2 ** 20 };
      await send(
        rig,
        framed(ids.avro, avro('avro-call', call)),
        framed(ids.avro, avro('avro-data', data)),
        framed(ids.json, json('json-call', { ...call, seconds: 50 })),
        framed(ids.json, json('json-texts', { messages: 3 })),
        { value: json('avro-call', call) },
      );
      await rig.drain({ schemaRegistry: registry.url });
      const rated = await rig.events('usage-rated');
      expect(rated.map(({ command, at, outcome }) => [command.id, at, outcome.balance.usage])).toEqual([
        ['avro-call', '2006-07-04T10:15:00.000Z', '-2.1'], // 120 s at 1.05 a minute
        ['avro-data', '2006-07-04T10:15:00.000Z', '-35.75'], // 5 MB at 7.15
        ['json-call', '2006-07-04T10:15:00.000Z', '-1.05'], // 60 s
        ['json-texts', '2006-07-04T10:15:00.000Z', '-1.14'], // 3 at 0.38
      ]);
      expect(await rig.metric('messages_total', { status: 'duplicate' })).toBe(1);
      expect(await refusals(rig)).toEqual([]);
    },
  );

  rigTest(
    kafka,
    'Protobuf, a list, an unknown id and a misfit are refused by name, and the rest goes on',
    async (rig) => {
      const protobuf = await registry.register('PROTOBUF', PROTOBUF);
      const list = await registry.register('AVRO', '{"type":"array","items":"null"}');
      const unreadable = [protobuf, list, UNKNOWN_ID, ids.avro].map((id) => framed(id, '\0\n\x01x'));
      await send(rig, ...unreadable, framed(ids.avro, avro('after')));
      await rig.drain({ schemaRegistry: registry.url });
      expect(await refusals(rig)).toEqual([
        `schema ${protobuf} is Protobuf, which is not read: send JSON or Avro`,
        `the Avro schema ${list} cannot be used for usage: it has a field of the type array`,
        `the Schema Registry has no schema ${UNKNOWN_ID}`,
        `the message does not fit its Avro schema, ${ids.avro}`,
      ]);
      expect(await rig.billed()).toEqual(['after']);
    },
  );

  rigTest(kafka, 'while it cannot be reached consuming pauses and refuses nothing, and then goes on', async (rig) => {
    const { port, pathname } = new URL(registry.url);
    const sockets: Socket[] = [];
    let isUp = false;
    const relay = createServer((near) => {
      sockets.push(near);
      if (!isUp) return void near.once('data', () => near.destroy()).on('error', () => undefined);
      const far = connect(Number(port), '127.0.0.1').on('error', () => near.destroy());
      sockets.push(far);
      near.on('error', () => far.destroy());
      near.pipe(far).pipe(near);
    });
    const schemaRegistry = (await originOf(relay)) + pathname;
    try {
      await send(rig, framed(ids.avro, avro('avro')), framed(ids.json, json('json')));
      const worker = await rig.start({ drain: true, schemaRegistry });
      await untilPaused(worker);
      await until('it has tried three times', () => sockets.length >= 3);
      expect(reasonForPause(rig)).toContain('cannot be reached');
      expect(await rig.metric('paused')).toBe(1);
      expect(await rig.billed()).toEqual([]);
      isUp = true;
      await worker.done;
    } finally {
      relay.close();
      for (const socket of sockets) socket.destroy();
    }
    expect(await rig.metric('paused')).toBe(0);
    expect(await rig.billed()).toEqual(['avro', 'json']);
    expect(await refusals(rig)).toEqual([]);
  });

  rigTest(kafka, 'the 404 of a URL without the path of the API is not taken for an unknown schema', async (rig) => {
    await send(rig, framed(ids.avro, avro('avro')));
    const worker = await rig.start({ schemaRegistry: new URL(registry.url).origin });
    await untilPaused(worker);
    await worker.stop();
    expect(reasonForPause(rig)).toContain('answered 404, with no schema');
    await rig.drain({ schemaRegistry: registry.url });
    expect(await rig.billed()).toEqual(['avro']);
    expect(await refusals(rig)).toEqual([]);
  });
}

function standInSuite(kafka: TestKafka) {
  const LOGIN = 'ledger:a-password-for-tests';
  afterEach(() => void delete process.env[REGISTRY_AUTH_VARIABLE]);

  rigTest(kafka, "a GUID names a schema, and neither a proxy's 404 nor a wrong password refuses it", async (rig) => {
    let isUp = false;
    let turnedAway = 0;
    const standIn = createHttpServer(({ url, headers }, response) => {
      if (!isUp || url !== `/schemas/guids/${GUID}`) response.writeHead(404).end('not here');
      else if (headers.authorization === `Basic ${btoa(LOGIN)}`) response.end(JSON.stringify({ schema: AVRO }));
      else response.writeHead(401).end(JSON.stringify({ error_code: 401 }), () => turnedAway++);
    });
    const schemaRegistry = await originOf(standIn);
    try {
      process.env[REGISTRY_AUTH_VARIABLE] = 'ledger:wrong';
      await send(rig, byGuid(avro('guid')));
      const worker = await rig.start({ drain: true, schemaRegistry });
      await untilPaused(worker);
      isUp = true;
      await until('it has been turned away twice', () => turnedAway >= 2);
      expect(await rig.billed()).toEqual([]);
      process.env[REGISTRY_AUTH_VARIABLE] = LOGIN;
      await worker.done;
    } finally {
      standIn.close().closeAllConnections();
    }
    expect(await rig.billed()).toEqual(['guid']);
    expect(await refusals(rig)).toEqual([]);
  });
}
