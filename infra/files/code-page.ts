/** Tells UTF-8, Windows-1251, Windows-1252 and Shift_JIS apart, by which of them reads the bytes as words. */
import { isAscii } from 'node:buffer';
import iconv from 'iconv-lite';
import { UNDECODABLE, evidentEncoding } from './decode';

const SAMPLE_BYTES = 64 * 1024;
/** The share of the text outside ASCII that must make sense. */
const CONVINCING = 0.8;

/** Punctuation and signs that the two Windows code pages share, and so say nothing of the language. */
const SIGNS = /[\u00a0«»„“”‘’–—…•®™€№]|(?<![^\0-\x7f])[°§©±µ·£¥](?![^\0-\x7f])/g;
const WORD = /[A-Za-z]*[^\0-\x7f][^\0-@[-`{-\x7f]*/g;
const RUSSIAN = /^(?:[А-ЯЁІЇЄ]+|(?:[А-ЯЁІЇЄ]{0,4}[а-яёіїє]{2,})+|[А-ЯЁІЇЄ]?[а-яёіїє][А-ЯЁ]?)$/;
/** Chinese read as Windows-1251 gives Russian letters too, but seldom in an order that Russian has. */
const UNPRONOUNCEABLE = /^[ъыь]|^й[^ое]|[аеиоуыэюяйъь][ъыь]|ъ[^еёюя]|[^аеёиоуыэюяіїєь]{6}/i;
const WESTERN = /^[A-Za-zÀ-ÖØ-öø-ÿŒœŠšŽžºª]+$/;
const JAPANESE = /^[A-Za-z\u3000-\u30ff\uff01-\uff9f\u4e00-\u9fff\u2010-\u266f\u3231]+$/;
/** Only some kana take a voicing mark, or a small vowel. */
const HALF_WIDTH_KANA = /^(?:(?:[ｷｼﾁﾆﾋﾐﾘﾃﾌ][ﾞﾟ]?[ｬｭｮ]|[ｳｼﾁﾂﾃﾄﾌ]ﾞ?[ｧ-ｫ]|[ｳｶ-ﾄﾊ-ﾎ]ﾞ|[ﾊ-ﾎ]ﾟ|[ｱ-ﾝ])ｯ?ｰ?･?){2,}$/;

const beyondAscii = (text: string): number => text.replace(/[\0-\x7f]/g, '').length;

function isJapanese(word: string): boolean {
  if (!JAPANESE.test(word) || /^[A-Za-z]+[\u4e00-\u9fff][a-z]*$/.test(word)) return false;
  // Other code pages read as Shift_JIS give rare kanji, or half-width kana mixed with kanji and stray signs.
  // Chinese and Korean take two bytes a letter, so only an odd length or a voicing mark tells kana from them.
  if (/[\uff61-\uff9f]/.test(word)) return HALF_WIDTH_KANA.test(word) && (word.length % 2 === 1 || /[ﾞﾟ]/.test(word));
  const kanji = [...word.replace(/[^\u4e00-\u9fff]/g, '')];
  const rare = kanji.filter((character) => (iconv.encode(character, 'Shift_JIS')[0] as number) > 0x98);
  return rare.length * 2 < beyondAscii(word);
}

const CODE_PAGES: Record<string, (word: string) => boolean> = {
  'Windows-1252': (word) => WESTERN.test(word) && beyondAscii(word) <= Math.ceil(word.length / 2),
  'Windows-1251': (word) => RUSSIAN.test(word) && !UNPRONOUNCEABLE.test(word),
  Shift_JIS: isJapanese,
};

function sense(text: string, isWord: (word: string) => boolean): number {
  const words = text.replace(SIGNS, ' ').match(WORD) ?? [];
  const total = beyondAscii(words.join(''));
  return total === 0 ? 1 : beyondAscii(words.filter(isWord).join('')) / total;
}

/** Undefined when no encoding is convincing, or two that read the bytes differently are equally so. */
export function guessEncoding(sample: Buffer): string | undefined {
  const asUtf8 = sample.toString();
  const faults = asUtf8.split(UNDECODABLE).length - 1;
  // A few stray bytes among well-formed UTF-8 spoil their own rows, and not the file.
  if (faults * 3 <= beyondAscii(asUtf8)) return 'UTF-8';
  const [best, ...others] = Object.entries(CODE_PAGES)
    .map(([encoding, isWord]) => {
      const text = iconv.decode(sample, encoding);
      return { encoding, text, sense: sense(text, isWord) };
    })
    .sort((a, b) => b.sense - a.sense);
  if (!best || best.sense < CONVINCING) return undefined;
  // Russian in capitals is also half-width kana in Shift_JIS, and far more common.
  const rivals = others.filter(({ text }) => text !== best.text && !/[\uff61-\uff9f]/.test(text));
  return rivals.some((rival) => rival.sense === best.sense) ? undefined : best.encoding;
}

/** Looks through the whole file if need be: the first letter outside ASCII may be on its last line. */
export async function detectEncoding(chunks: AsyncIterable<Buffer>): Promise<string | undefined> {
  let sample = '';
  let unfinished: string | undefined;
  const take = (lines: string): void => {
    for (const line of lines.split(/[\r\n]/)) if (/[\x80-\xff]/.test(line)) sample += `${line}\n`;
  };
  for await (const chunk of chunks) {
    const evident = unfinished === undefined && evidentEncoding(chunk);
    if (evident) return evident;
    const end = Math.max(chunk.lastIndexOf(0x0a), chunk.lastIndexOf(0x0d)) + 1;
    if (end > 0 && (!isAscii(chunk) || beyondAscii(unfinished ?? '') > 0))
      take((unfinished ?? '') + chunk.toString('latin1', 0, end));
    unfinished = (end > 0 ? '' : (unfinished ?? '')) + chunk.toString('latin1', end);
    if (sample.length + unfinished.length > SAMPLE_BYTES * 2) break;
  }
  take(unfinished ?? '');
  return guessEncoding(Buffer.from(sample, 'latin1'));
}
