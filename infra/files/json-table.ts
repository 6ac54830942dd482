/** JSON records as a table. A nested field is a column named by its path: `sim.iccid`, `volume.total`. */
import { Decimal } from '../../domain/money';
import { FileError } from './file-error';
import { JsonArrayReader } from './json-array';
import { type JsonLine, readJsonLine, readJsonLines } from './json-lines';
import { MAX_COLUMNS } from './limits';
import type { OnProgress } from './source';
import type { Row, Table } from './table';
import { inAnyLocale } from './values/numbers';

type Text = (onProgress?: OnProgress) => AsyncIterable<string>;

export const isJson = (beginning: string): boolean => /^\s*(\[\s*)?\{\s*"/.test(beginning);

const LIST_OF_OBJECTS = /\[\s*\{/;

/** Where the list of records starts: at the top, or inside an object like `{"data": [...]}`. -1 for JSON Lines. */
function startOfList(beginning: string): number {
  const [first = '', second] = beginning.trim().split(/\s*\n\s*/, 2);
  const isLines = first.startsWith('{') && first.endsWith('}') && second?.startsWith('{');
  return isLines ? -1 : beginning.search(LIST_OF_OBJECTS);
}

async function* bytesFrom(start: number, pieces: AsyncIterable<string>): AsyncGenerator<Buffer> {
  for await (const piece of pieces) {
    yield Buffer.from(piece.slice(start));
    start = Math.max(0, start - piece.length);
  }
}

async function* itemsOf(name: string, start: number, pieces: AsyncIterable<string>): AsyncGenerator<JsonLine[], void> {
  if (start < 0) return yield* readJsonLines(bytesFrom(0, pieces));
  const list = new JsonArrayReader();
  let after = '';
  for await (const chunk of bytesFrom(start, pieces)) {
    if (!list.rest) yield list.write(chunk);
    if (list.rest) after = after === '' ? ` ${list.rest.toString()}` : after.slice(-100) + chunk.toString();
    if (LIST_OF_OBJECTS.test(after))
      throw new FileError(`${name} has more than one list of records: give each a file of its own`);
  }
  if (!list.rest) throw new FileError(`${name}: the list is not closed: the file may have been cut short`);
}

/** An ICCID written as a number has more digits than a float keeps, so long numbers are read again as text. */
function withLongNumbers(item: JsonLine): JsonLine {
  if ('input' in item) return item;
  const quote = (token: string): string => (token[0] === '"' ? token : `"${token}"`);
  const again = readJsonLine(item.raw.replace(/"(?:[^"\\]|\\.)*"|-?\d[\d.]{15,}(?:[eE][+-]?\d+)?/g, quote));
  return 'input' in again ? { ...again, line: item.line, item: item.item } : item;
}

function* leavesOf(value: unknown, path = ''): Generator<[path: string, text: string]> {
  if (typeof value === 'number') yield [path, inAnyLocale(new Decimal(value).toFixed())];
  else if (typeof value === 'string' || typeof value === 'boolean') yield [path, String(value)];
  else if (value === null) yield [path, ''];
  else
    for (const [key, inner] of Object.entries(value as object)) yield* leavesOf(inner, path ? `${path}.${key}` : key);
}

/** Reads the file once to find its columns, since a record may leave out a field that others have. */
export async function jsonTable(name: string, beginning: string, text: Text): Promise<Table> {
  const start = startOfList(beginning);
  const columns = new Map<string, number>();
  const rowOf = (given: JsonLine): Row => {
    const item = withLongNumbers(given);
    const number = item.item ?? item.line;
    if ('raw' in item) return { number, cells: [item.raw], problem: item.problem };
    const cells = Array<string>(columns.size).fill('');
    for (const [path, cell] of leavesOf(item.input)) {
      if (!columns.has(path) && columns.set(path, columns.size).size > MAX_COLUMNS)
        throw new FileError(`${name}, row ${number}: the records may have at most ${MAX_COLUMNS} different fields`);
      cells[columns.get(path) as number] = cell;
    }
    return { number, cells };
  };
  for await (const items of itemsOf(name, start, text())) items.forEach(rowOf);
  return {
    format: 'json',
    async *rows(onProgress) {
      yield [{ number: 0, cells: [...columns.keys()] }];
      for await (const items of itemsOf(name, start, text(onProgress))) yield items.map(rowOf);
    },
  };
}
