/** Streams the items of one JSON array, so that its length does not matter. A bad item does not stop the others. */
import type { JsonLine } from './json-lines';
import { MAX_COMMAND_BYTES, readJsonBytes, tooLong } from './json-text';

const code = (character: string): number => character.charCodeAt(0);
const [NEWLINE, QUOTE, BACKSLASH, COMMA] = ['\n', '"', '\\', ','].map(code);
const [OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = ['[', ']', '{', '}'].map(code);
const SPACE = code(' ');
const CUT_SHORT = 'the array is not closed: the file is cut short, or a bracket or quote is missing from here on';

export class JsonArrayReader {
  line = 1;
  /** What follows the array, once it has ended. */
  rest: Buffer | undefined;
  private depth = 0;
  private inString = false;
  private isEscaped = false;
  private items = 0;
  /** The item being read, if one has begun. */
  private item: { line: number; pieces: Buffer[]; size: number } | undefined;

  write(chunk: Buffer): JsonLine[] {
    const read: JsonLine[] = [];
    let start = 0;
    for (let at = 0; at < chunk.length; at++) {
      const byte = chunk[at] as number;
      if (byte === NEWLINE) {
        // No string holds a line end, so a missing quote spoils as little as it can.
        this.line++;
        this.inString = this.isEscaped = false;
      } else if (this.inString) {
        this.inString = this.isEscaped || byte !== QUOTE;
        this.isEscaped = !this.isEscaped && byte === BACKSLASH;
      } else if (this.depth === 0) {
        if (byte === OPEN_LIST) this.depth = 1;
      } else if (this.depth === 1 && (byte === COMMA || byte === CLOSE_LIST)) {
        this.keep(chunk.subarray(start, at));
        this.finishItem(read);
        if (byte === COMMA) continue;
        this.rest = chunk.subarray(at + 1);
        return read;
      } else if (byte > SPACE) {
        if (!this.item) [this.item, start] = [{ line: this.line, pieces: [], size: 0 }, at];
        if (byte === QUOTE) this.inString = true;
        else if (byte === OPEN_OBJECT || byte === OPEN_LIST) this.depth++;
        else if (this.depth > 1 && (byte === CLOSE_OBJECT || byte === CLOSE_LIST)) this.depth--;
      }
    }
    this.keep(chunk.subarray(start));
    return read;
  }

  /** For a file that ends inside the array. */
  end(): JsonLine[] {
    const raw = Buffer.concat(this.item?.pieces ?? []).toString();
    return [{ raw, problem: CUT_SHORT, line: this.item?.line ?? this.line, item: this.items + 1 }];
  }

  private keep(piece: Buffer): void {
    if (!this.item) return;
    if (this.item.size <= MAX_COMMAND_BYTES) this.item.pieces.push(piece);
    this.item.size += piece.length;
  }

  private finishItem(into: JsonLine[]): void {
    if (!this.item) return;
    const { line, pieces, size } = this.item;
    const bytes = pieces.length === 1 ? (pieces[0] as Buffer) : Buffer.concat(pieces);
    const reading = size > MAX_COMMAND_BYTES ? tooLong(bytes.toString('utf8', 0, 4096)) : readJsonBytes(bytes);
    into.push(Object.assign(reading, { line, item: ++this.items }));
    this.item = undefined;
  }
}
