import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { readCommands } from '../../../infra/files/json-commands';

async function read(content: string | Buffer, size = 7) {
  const bytes = Buffer.from(content);
  async function* chunks() {
    for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
  }
  const lines: any[] = [];
  for await (const piece of readCommands('f.json', chunks())) lines.push(...piece);
  return lines;
}

test('lines and arrays give the same commands in every encoding, however the bytes arrive', async () => {
  const text = fc.string({ unit: fc.constantFrom('a', 'я', '🛰', '"', '\\', ',', ']', '}', '[', '\n') });
  const commands = fc.array(fc.record({ id: text, pins: fc.array(text, { maxLength: 2 }) }), { maxLength: 4 });
  const layout = fc.constantFrom<(values: object[]) => string>(
    (values) => values.map((value) => JSON.stringify(value)).join('\r\n'),
    (values) => JSON.stringify(values),
    (values) => `\n${JSON.stringify(values, null, 2)}\n`,
  );
  const encoding = fc.constantFrom('utf8', 'utf16le', 'utf16be');
  await fc.assert(
    fc.asyncProperty(
      commands,
      layout,
      encoding,
      fc.boolean(),
      fc.integer({ min: 1, max: 40 }),
      async (values, write, name, addBOM, size) => {
        const lines = await read(iconv.encode(write(values), name, { addBOM }), size);
        expect(lines.map(({ input }) => input)).toEqual(values);
      },
    ),
    { seed: 8, numRuns: 300 },
  );
});

test('a bad item of an array is placed, and the others go on', async () => {
  expect(await read('[\n{"a":1},{"a":},\n{"a":1,"a":2},\n{"a":4},\n]\n{"a":5}')).toMatchObject([
    { input: { a: 1 }, line: 2, item: 1 },
    { problem: expect.stringMatching('not JSON'), line: 2, item: 2 },
    { problem: '"a" is given twice', line: 3, item: 3 },
    { input: { a: 4 }, line: 4, item: 4 },
    { input: { a: 5 }, line: 6 },
  ]);
});

test.each(['[{"a":1},{"a":2', '[{"a":1},'])('%s is known to be cut short', async (text) => {
  expect(await read(text)).toMatchObject([{ input: { a: 1 } }, { problem: expect.stringMatching('not closed') }]);
});

test('an item over the limit is refused alone', async () => {
  const lines = await read(JSON.stringify([{ a: 'x'.repeat(2_000_000) }, { a: 2 }]), 65_536);
  expect(lines).toMatchObject([{ problem: expect.stringMatching('over 1 MB') }, { input: { a: 2 } }]);
});

test.each([
  ['{"a":1}\r{"a":2}\r', 'bare CR'],
  ['// exported today', 'no comments'],
  ['{"a":1,}', 'last comma'],
])('%j is refused with its cause', async (text, cause) => expect((await read(text))[0].problem).toMatch(cause));

test('a packed file is refused whole, not line by line', async () => {
  await expect(read(gzipSync('{}'))).rejects.toThrow('f.json is gzip');
});
