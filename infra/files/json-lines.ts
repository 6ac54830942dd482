/** Streams a JSON Lines file. A bad line is reported with its number, and the others go on. */
import { isUtf8 } from 'node:buffer';
import { type JsonReading, MAX_COMMAND_BYTES, notUtf8, readJsonLine, tooLong } from './json-text';

export { readJsonLine };

/** `item` is its place in an array, where many may share a line. */
export type JsonLine = JsonReading & { line: number; item?: number };

const NEWLINE = 0x0a;

/** The lines of each chunk as it arrives. A byte-order mark, CRLF and blank lines are passed over. */
export async function* readJsonLines(chunks: AsyncIterable<Buffer>, firstLine = 1): AsyncGenerator<JsonLine[], void> {
  let partial: Buffer = Buffer.alloc(0);
  /** The start of a line that has passed the limit, whose rest is dropped as it comes. */
  let overlong: string | undefined;
  let line = firstLine - 1;

  const read = (bytes: Buffer, into: JsonLine[]): JsonLine[] => {
    const isSound = isUtf8(bytes);
    for (const text of bytes.toString().split('\n')) {
      line++;
      const trimmed = text.trim();
      if (trimmed === '') continue;
      const reading = isSound || !text.includes('\uFFFD') ? readJsonLine(trimmed) : notUtf8(trimmed);
      into.push('input' in reading ? { input: reading.input, line } : { ...reading, line });
    }
    return into;
  };

  for await (let chunk of chunks) {
    const lines: JsonLine[] = [];
    if (overlong !== undefined) {
      const end = chunk.indexOf(NEWLINE);
      if (end < 0) continue;
      lines.push({ ...tooLong(overlong), line: ++line });
      [overlong, chunk] = [undefined, chunk.subarray(end + 1)];
    }
    const bytes = partial.length > 0 ? Buffer.concat([partial, chunk]) : chunk;
    const end = bytes.lastIndexOf(NEWLINE);
    if (end >= 0) read(bytes.subarray(0, end), lines);
    partial = bytes.subarray(end + 1);
    // The margin is for a mark and a carriage return, which do not count.
    if (partial.length > MAX_COMMAND_BYTES + 4)
      [overlong, partial] = [partial.toString('utf8', 0, 4096), Buffer.alloc(0)];
    yield lines;
  }
  yield overlong === undefined ? read(partial, []) : [{ ...tooLong(overlong), line: ++line }];
}
