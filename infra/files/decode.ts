/** The one place where bytes become text. Bytes that the encoding does not have become `UNDECODABLE`. */
import { StringDecoder } from 'node:string_decoder';
import { FileError } from './file-error';

export const UNDECODABLE = '\uFFFD';

const MARKS: [encoding: string, mark: Buffer][] = [
  ['UTF-8', Buffer.from([0xef, 0xbb, 0xbf])],
  ['UTF-32LE', Buffer.from([0xff, 0xfe, 0, 0])],
  ['UTF-32BE', Buffer.from([0, 0, 0xfe, 0xff])],
  ['UTF-16LE', Buffer.from([0xff, 0xfe])],
  ['UTF-16BE', Buffer.from([0xfe, 0xff])],
];
const LONGEST_MARK = 4;

/** The encoding that a file's first bytes show: by a byte-order mark, or by the zero bytes of UTF-16. */
export function evidentEncoding(head: Buffer): string | undefined {
  const marked = MARKS.find(([, mark]) => head.subarray(0, mark.length).equals(mark));
  if (marked) return marked[0];
  // Digits, separators and line ends have a zero high byte in UTF-16, whatever the language around them.
  const pairs = Math.min(head.length, 4096) >> 1;
  let [little, big] = [0, 0];
  for (let pair = 0; pair < pairs; pair++) {
    const [first, second] = [head[2 * pair], head[2 * pair + 1]];
    if (first !== 0 && second === 0) little++;
    if (first === 0 && second !== 0) big++;
  }
  if (Math.max(little, big) * 8 <= pairs || Math.min(little, big) * 4 > Math.max(little, big)) return undefined;
  return little > big ? 'UTF-16LE' : 'UTF-16BE';
}

interface Decoder {
  write(bytes: Buffer): string;
  end(): string | undefined;
}

/** The library may end a piece between the halves of a surrogate pair. */
function inWholeCharacters(decoder: Decoder): Decoder {
  let half = '';
  return {
    write(bytes) {
      const text = half + decoder.write(bytes);
      half = /[\ud800-\udbff]/.test(text.slice(-1)) ? text.slice(-1) : '';
      return half ? text.slice(0, -1) : text;
    },
    end: () => half + (decoder.end() ?? ''),
  };
}

async function decoderFor(encoding: string): Promise<Decoder> {
  if (/^utf-?8$/i.test(encoding)) return new StringDecoder('utf8');
  const { default: iconv } = await import('iconv-lite');
  if (iconv.encodingExists(encoding)) return inWholeCharacters(iconv.getDecoder(encoding));
  throw new FileError(`"${String(encoding)}" is not an encoding: give one like utf-8, windows-1251 or shift_jis`);
}

/** Text in pieces, without its byte-order mark. `fallback` applies unless the bytes show their own encoding. */
export async function* decodeChunks(
  chunks: AsyncIterable<Buffer> | Iterable<Buffer>,
  fallback = 'UTF-8',
): AsyncGenerator<string> {
  let head = Buffer.alloc(0);
  let decoder: Decoder | undefined;
  const start = async (): Promise<string> => {
    decoder = await decoderFor(evidentEncoding(head) ?? fallback);
    return decoder.write(head).replace(/^\uFEFF/, '');
  };
  for await (const chunk of chunks) {
    if (decoder) yield decoder.write(chunk);
    else if ((head = Buffer.concat([head, chunk])).length >= LONGEST_MARK) yield await start();
  }
  if (!decoder) yield await start();
  yield decoder?.end() ?? '';
}
