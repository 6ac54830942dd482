import fc from 'fast-check';
import { readMessage } from '../../../services/kafka/read-message';
import { refusalOf } from '../../../services/kafka/refusals';

const record = { id: 'r', type: 'rate-usage', account: 'a', at: '2006-07-04T10:15:00Z', service: 'sms' };
const bare = { account: 'a', service: 'sms' };
const event = {
  specversion: '1.0',
  id: 'e',
  source: '/s',
  type: 'com.example.rate-usage',
  time: '2007-01-01T00:00:00Z',
};
const binary = Object.fromEntries(Object.entries(event).map(([name, value]) => [`ce_${name}`, Buffer.from(value)]));
const completed = { ...record, id: 'e', at: event.time };
const base64 = (value: unknown) => Buffer.from(JSON.stringify(value)).toString('base64');
const framed = (text: string) => Buffer.from(`\0\0\0\0\x07${text}`);

function incoming(value: unknown, headers = {}) {
  const bytes = Buffer.isBuffer(value) ? value : Buffer.from(typeof value === 'string' ? value : JSON.stringify(value));
  return { topic: 't', partition: 2, message: { offset: '7', key: null, value: bytes, headers } };
}

test.each([
  ['plain', record, {}, record],
  ['plain, over several lines after a byte order mark', `\uFEFF${JSON.stringify(record, null, 2)}\n`, {}, record],
  ['structured', { ...event, data: record }, {}, record],
  ['structured, with its data in base64', { ...event, data_base64: base64(record) }, {}, record],
  ['structured, with only what the event lacks', { ...event, data: bare }, {}, completed],
  [
    'structured, with its attributes in headers too',
    { ...event, data: record },
    { ...binary, 'content-type': 'application/cloudevents+json' },
    record,
  ],
  ['framed JSON', framed(JSON.stringify(record)), {}, record],
  [
    'a report of a session',
    { ...event, type: 'x.report-session', data: bare },
    {},
    { ...completed, type: 'report-session' },
  ],
  ['binary', record, { ...binary, 'content-type': Buffer.from('application/json; charset=utf-8') }, record],
  ['binary, with only what the event lacks', bare, binary, completed],
  ['binary, with headers repeated or null', bare, { ...binary, ce_id: ['x', 'e'], 'content-type': null }, completed],
])('%s', (_name, value, headers, input) => {
  expect(readMessage(incoming(value, headers))).toEqual({ input, source: 't partition 2 offset 7' });
});

test.each([
  [[record], {}, 'one command'],
  ['null', {}, 'one command'],
  [bare, {}, '"type" is missing'],
  [{ ...event, type: 'com.example.other', data: bare }, {}, '"type" is missing'],
  [{ ...event, data: { ...record, type: 'suspend' } }, {}, 'no other command'],
  [{ ...record, type: 'suspend' }, binary, 'no other command'],
  [{ ...event, specversion: '0.3', data: record }, {}, '"specversion"'],
  [event, {}, '"data"'],
  [{ ...event, datacontenttype: 'text/xml', data: '<a/>' }, {}, 'content type'],
  [Buffer.from([0x7b, 0xff]), {}, 'UTF-8'],
  [Buffer.from('{"id":1}', 'utf16le').swap16(), {}, 'UTF-8'],
  [framed('\x02r'), {}, 'Avro needs --schema-registry'],
])('%j is not usage', (value, headers, words) => {
  expect(readMessage(incoming(value, headers))).toMatchObject({ problem: expect.stringContaining(words) });
});

test('a PIN in base64 is reported masked', () => {
  const message = incoming({ ...event, data_base64: base64({ id: 't', type: 'top-up', pin: '4929183746501827' }) });
  const { value } = refusalOf(message, readMessage(message), { id: null, status: 'refused' });
  expect(JSON.parse(String(value)).value).toBe('{"id":"t","type":"top-up","pin":"***"}');
});

test('whatever is sent, the ledger is given usage or a problem', () => {
  const values = fc.oneof(
    fc.uint8Array().map((bytes) => Buffer.from(bytes)),
    fc.json(),
    fc.record({
      specversion: fc.constant('1.0'),
      data: fc.jsonValue(),
      data_base64: fc.jsonValue(),
      type: fc.jsonValue(),
    }),
  );
  const property = fc.property(values, fc.constantFrom({}, binary), (value, headers) => {
    const read: any = readMessage(incoming(value, headers));
    return typeof read.problem === 'string' || read.input.type === 'rate-usage';
  });
  fc.assert(property, { seed: 7, numRuns: 1000 });
});
