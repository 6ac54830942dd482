/** The registry is a stand-in on loopback that answers as Confluent's API does. */
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { Type } from 'avsc';
import { formOf } from '../../../../domain/commands/forms';
import { declarationOf } from '../../../../domain/commands/schemas';
import type { TestKafka } from '../../../support/kafka';
import { rigTest, until, usage } from '../rig';

const shipped = (name: string) => readFileSync(join(__dirname, '../../../../examples', name), 'utf8');
const [AVRO, JSON_SCHEMA] = [shipped('usage.avsc'), shipped('usage.schema.json')];
const GUID = '0123456789abcdef0123456789abcdef';

const SCHEMAS: Record<string, object> = {
  '/schemas/ids/1': { schema: AVRO },
  '/schemas/ids/2': { schema: JSON_SCHEMA, schemaType: 'JSON' },
  '/schemas/ids/3': { schema: 'syntax = "proto3";', schemaType: 'PROTOBUF' },
  '/schemas/ids/4': { schema: '{"type":"array","items":"null"}' },
  '/schemas/guids/01234567-89ab-cdef-0123-456789abcdef': { schema: AVRO },
};

const framed = (schema: number, payload: Buffer | string) =>
  Buffer.concat([Buffer.of(0, 0, 0, 0, schema), Buffer.from(payload)]);
const avro = (id: string) => Type.forSchema(JSON.parse(AVRO)).toBuffer({ ...usage(id), at: Date.parse(usage(id).at) });

export function registrySuite(kafka: TestKafka) {
  test('the shipped schemas have the fields that a producer may send', () => {
    const forms = (['rate-usage', 'report-session'] as const).map((type) => formOf(declarationOf(type), 'producer'));
    const names = new Set(['id', 'type', ...forms.flatMap(({ fields }) => fields.map(({ name }) => name))]);
    names.delete('reason');
    expect(new Set(JSON.parse(AVRO).fields.map(({ name }: any) => name))).toEqual(names);
    expect(new Set(Object.keys(JSON.parse(JSON_SCHEMA).properties))).toEqual(names);
  });

  rigTest(
    kafka,
    'JSON and Avro are billed, Protobuf is refused by name, and an outage refuses nothing',
    async (rig) => {
      let isUp = false;
      const registry = createServer(({ url = '' }, response) => {
        if (!isUp) response.writeHead(404).end('not here');
        else response.writeHead(SCHEMAS[url] ? 200 : 404).end(JSON.stringify(SCHEMAS[url] ?? { error_code: 40403 }));
      });
      await once(registry.listen(0, '127.0.0.1'), 'listening');
      try {
        const messages = [
          { value: framed(1, avro('avro')) },
          { value: avro('guid'), headers: { __value_schema_id: Buffer.from(`01${GUID}`, 'hex') } },
          { value: framed(2, JSON.stringify(usage('json'))) },
          { value: JSON.stringify(usage('avro')) },
          ...[3, 4, 9, 1].map((schema) => ({ value: framed(schema, '\0\n\x01x') })),
        ];
        await rig.send(messages.map((message) => ({ ...message, partition: 0 })));
        const worker = await rig.start({
          drain: true,
          schemaRegistry: `http://127.0.0.1:${(registry.address() as AddressInfo).port}`,
        });
        await until('it waits', () => worker.problem()?.endsWith('waiting for the Schema Registry'));
        isUp = true;
        await worker.done;
      } finally {
        registry.close().closeAllConnections();
      }
      expect(await rig.billed()).toEqual(['avro', 'guid', 'json']);
      expect(await rig.metric('messages_total', { status: 'duplicate' })).toBe(1);
      expect((await rig.read('refused')).map(({ json }) => json.message)).toEqual([
        'schema 3 is Protobuf, which is not read: send JSON or Avro',
        'the Avro schema 4 cannot be used for usage: it has a field of the type array',
        'the Schema Registry has no schema 9',
        'the message does not fit its Avro schema, 1',
      ]);
    },
  );
}
