import iconv from 'iconv-lite';
import { detectEncoding, guessEncoding } from '../../../infra/files/code-page';
import { decodeChunks } from '../../../infra/files/decode';

const TEXT = 'id,name\n1,Северное сияние 🛰\n2,東京\n';

test.each([
  ['utf8', true],
  ['utf8', false],
  ['utf16le', true],
  ['utf16le', false],
  ['utf16be', true],
  ['utf16be', false],
  ['utf32le', true],
])('decodes %s (mark: %s) a byte at a time', async (encoding, addBOM) => {
  let text = '';
  const bytes = [...iconv.encode(TEXT, encoding, { addBOM })].map((byte) => Buffer.from([byte]));
  for await (const piece of decodeChunks(bytes)) text += piece;
  expect(text).toBe(TEXT);
});

const NAMES = {
  'Windows-1251': [
    'Иван',
    'ООО «Ромашка»',
    'СЕВЕР',
    'МОРСВЯЗЬСПУТНИК',
    'Итого',
    'судно № 5',
    'голос',
    'МегаФон',
    'т/х Нева',
    'Флот-1',
  ],
  'Windows-1252': [
    'Café',
    'Müller & Söhne',
    'São Tomé',
    'O’Brien',
    'Ålesund Fiskebåt',
    'Ærø',
    'été',
    '1\u00a0234',
    'Hôtel à Nîmes',
    '5 €',
  ],
  Shift_JIS: [
    '合計',
    '東京海運',
    'さくら丸',
    'データ通信',
    '株式会社ソラ',
    'ﾃﾞｰﾀ',
    '2006年7月4日',
    '音声',
    '第一丸',
    '９５',
  ],
};

describe.each(Object.entries(NAMES))('%s', (encoding, names) => {
  test.each(names)('is told from the one value %s', (name) => {
    const bytes = iconv.encode(`c1,${name},95\n`, encoding);
    expect(iconv.decode(bytes, guessEncoding(bytes) ?? 'ascii')).toBe(`c1,${name},95\n`);
  });
});

test.each([
  ['gbk', '北京卫星通信'],
  ['gbk', '材料步'],
  ['gbk', '步步'],
  ['cp949', '서울 위성통신'],
])('does not take %s for one of them', (encoding, name) => {
  expect(guessEncoding(iconv.encode(`c1,${name},95\n`, encoding))).toBeUndefined();
});

test('one stray byte does not make UTF-8 a code page', () => {
  expect(guessEncoding(Buffer.concat([Buffer.from('Möbö,Vaçlâ\nZo'), Buffer.from([0xeb])]))).toBe('UTF-8');
});

test('finds the first telling word at the end of a file, cut between two reads', async () => {
  async function* chunks() {
    for (let count = 0; count < 10; count++) yield Buffer.from('c1,acme,95\n'.repeat(6000));
    const last = iconv.encode('c2,東京海運,95\n', 'Shift_JIS');
    yield* [last.subarray(0, 6), last.subarray(6)];
  }
  expect(await detectEncoding(chunks())).toBe('Shift_JIS');
});
