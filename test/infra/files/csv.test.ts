import { parse } from 'csv-parse/sync';
import { stringify } from 'csv-stringify/sync';
import fc from 'fast-check';
import { CsvReader, detectDelimiter } from '../../../infra/files/csv';

function read(text: string, pieceLength = text.length) {
  const reader = new CsvReader('f.csv', ',');
  const rows = [];
  for (let at = 0; at < text.length; at += pieceLength) rows.push(...reader.write(text.slice(at, at + pieceLength)));
  return [...rows, ...reader.end()];
}

test('reads what a strict parser reads, however the text is cut into pieces', () => {
  const cell = fc.string({ unit: fc.constantFrom('a', 'я', ',', '"', '\n', ' ', ';'), maxLength: 6 });
  const table = fc.array(fc.tuple(cell, cell, cell), { minLength: 1, maxLength: 6 });
  fc.assert(
    fc.property(
      table,
      fc.constantFrom('\n', '\r\n', '\r'),
      fc.boolean(),
      fc.integer({ min: 1, max: 9 }),
      (rows, end, quoted, size) => {
        const text = stringify(rows, { record_delimiter: end, quoted, quoted_match: /\n/ });
        expect(read(text, size).map(({ cells }) => cells)).toEqual(parse(text, { record_delimiter: end }));
      },
    ),
    { seed: 8, numRuns: 500 },
  );
});

test('numbers a row by the line on which it starts', () => {
  expect(read('a,"b\r\nc"\rd,e\n\nf').map(({ number }) => number)).toEqual([1, 3, 4, 5]);
});

test('keeps quotes inside a cell that is not quoted as a whole', () => {
  expect(read('12" dish,"Ocean" Ltd, "a,b" \n')[0].cells).toEqual(['12" dish', '"Ocean" Ltd', 'a,b']);
});

test.each([
  ['is never closed', 'a,b,c,d\n1,"2,3,4\n5,6,7,8\n9,10,11,12\n'],
  ['meets a later quoted cell', 'a,b,c,d\n1,"2,3,4\n5,"6",7,8\n9,10,11,12\n'],
  ['meets another stray one', 'a,b,c,d\n1,"2,3,4\n5,6,7,8\n9,10",11,12\n'],
])('a quote that %s costs only its own row', (_, text) => {
  const rows = read(text);
  expect(rows.map(({ problem }) => problem !== undefined)).toEqual([false, true, false, false]);
  expect(rows[2].cells).toEqual(['5', '6', '7', '8']);
});

test('refuses a row that is too long or too wide, by its number', () => {
  expect(() => read(`a\n${'x'.repeat(200_000)}`, 1000)).toThrow(
    'f.csv, row 2: a row may have at most 65536 characters',
  );
  expect(() => read(`a\n${'x,'.repeat(600)}\n`)).toThrow('f.csv, row 2: a row may have at most 512 columns');
  expect(read(`x${','.repeat(16_000)}\n`)).toHaveLength(1);
});

test.each([
  ['a;b;c\n1,5;2,5;3,5\n1,5;2,5;3,5\n', ';'],
  ['Usage, July, all SIMs, final\na\tb\n1\t2\n3\t4\n', '\t'],
  ['a,b\n"x;y;z",2\n', ','],
  ['sep=;\na,b,c;d\n', ';'],
  ['pin\n1234\n', ','],
])('finds the delimiter of %j', (text, delimiter) => expect(detectDelimiter(text)).toBe(delimiter));
