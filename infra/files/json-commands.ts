/** A file of commands: JSON Lines or one JSON array, in UTF-8 or UTF-16. Plain UTF-8 lines pass straight through. */
import { decodeChunks, evidentEncoding } from './decode';
import { FileError } from './file-error';
import { JsonArrayReader } from './json-array';
import { type JsonLine, readJsonLines } from './json-lines';
import { isGzip } from './source';

const MAX_HEAD_BYTES = 64 * 1024;

/** The stream's first bytes, as many as `isEnough` needs, and the whole stream again. */
async function peek(
  chunks: AsyncIterable<Buffer>,
  isEnough: (head: Buffer) => boolean,
): Promise<[Buffer, AsyncIterableIterator<Buffer>]> {
  const iterator = chunks[Symbol.asyncIterator]();
  let head = Buffer.alloc(0);
  while (!isEnough(head) && head.length < MAX_HEAD_BYTES) {
    const next = await iterator.next();
    if (next.done) break;
    head = Buffer.concat([head, next.value]);
  }
  return [head, startingWith(head, { [Symbol.asyncIterator]: () => iterator })];
}

async function* startingWith(head: Buffer, rest: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  yield head;
  yield* rest;
}

async function* asUtf8(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  for await (const text of decodeChunks(chunks)) yield Buffer.from(text);
}

const textOf = (head: Buffer): string => head.toString('utf8', 0, MAX_HEAD_BYTES);

export async function* readCommands(name: string, chunks: AsyncIterable<Buffer>): AsyncGenerator<JsonLine[]> {
  const [start, bytes] = await peek(chunks, (head) => head.length >= 4);
  if (isGzip(start)) throw new FileError(`${name} is gzip: unpack it, or pipe it through zcat to \`apply -\``);
  if (start.toString('latin1', 0, 4) === 'PK\x03\x04')
    throw new FileError(`${name} is a workbook or a zip file: give a workbook to \`airledger import\``);

  const isUtf8 = (evidentEncoding(start) ?? 'UTF-8') === 'UTF-8';
  const [head, text] = await peek(isUtf8 ? bytes : asUtf8(bytes), (seen) => !/^\s*(\[\s*)?$/.test(textOf(seen)));
  if (!/^\s*\[\s*[{\]]/.test(textOf(head))) return yield* readJsonLines(text);

  const array = new JsonArrayReader();
  for await (const chunk of text) {
    yield array.write(chunk);
    if (array.rest) return yield* readJsonLines(startingWith(array.rest, text), array.line);
  }
  yield array.end();
}
