/** From a file to its tables: one for delimited text or JSON, and one for each visible sheet of a workbook. */
import { detectEncoding } from './code-page';
import { CsvReader, detectDelimiter } from './csv';
import { decodeChunks, evidentEncoding } from './decode';
import { FileError } from './file-error';
import { isJson, jsonTable } from './json-table';
import { MAX_ROW_CHARACTERS, MAX_UNPACKED_BYTES } from './limits';
import { type FileSource, type OnProgress, firstChunk, isGzip, rawChunks, unpackedChunks } from './source';
import type { Table, TableOptions } from './table';

/** Files that are sent by mistake, by how they start. */
const OTHER_FORMATS: [start: RegExp, advice: string][] = [
  [/^\xd0\xcf.\xe0\xa1\xb1/, 'is an .xls workbook, or has a password: save it as .xlsx or CSV, with no password'],
  [/^%PDF-/, 'is a PDF: ask for the same report as CSV or .xlsx'],
  [/^PK[^ -~]{2}/, 'is a zip file or workbook inside gzip: unpack it first'],
  [/^(BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd|7z\xbc\xaf|Rar!|.{257}ustar)/s, 'is an archive: unpack it first'],
  [/^(\xef\xbb\xbf)?\s*<(\?xml|!doctype|html|table)/i, 'is HTML or XML: save it as .xlsx or CSV'],
];

export async function openTables(source: FileSource, options: TableOptions = {}): Promise<Table[]> {
  const limit = options.maxUnpackedBytes ?? MAX_UNPACKED_BYTES;
  const packedHead = await firstChunk(rawChunks(source));
  if (packedHead.toString('latin1', 0, 4) === 'PK\x03\x04') {
    const { openWorkbook } = await import('./xlsx/workbook.js');
    return openWorkbook(source, limit, options.sheet);
  }

  const head = await firstChunk(unpackedChunks(source, limit));
  const other = OTHER_FORMATS.find(([start]) => start.test(head.toString('latin1', 0, 512)));
  if (other) throw new FileError(`${source.name} ${other[1]}`);
  if (options.delimiter !== undefined && !/^[^"\r\n]$/.test(options.delimiter))
    throw new FileError('the delimiter must be one character, and not a quote');

  const encoding = evidentEncoding(head) ?? options.encoding ?? (await detectEncoding(unpackedChunks(source, limit)));
  const text = (onProgress?: OnProgress): AsyncIterable<string> =>
    decodeChunks(unpackedChunks(source, limit, onProgress), encoding ?? 'ascii');
  const beginning = await beginningOf(text());
  const form = { gzip: isGzip(packedHead), encoding: encoding ?? null };
  if (isJson(beginning)) return [{ ...form, ...(await jsonTable(source.name, beginning, text)) }];
  const delimiter = options.delimiter ?? detectDelimiter(beginning);
  return [
    {
      format: 'text',
      ...form,
      delimiter,
      async *rows(onProgress) {
        const reader = new CsvReader(source.name, delimiter);
        for await (const piece of text(onProgress)) yield reader.write(piece);
        yield reader.end();
      },
    },
  ];
}

async function beginningOf(pieces: AsyncIterable<string>): Promise<string> {
  let text = '';
  for await (const piece of pieces) if ((text += piece).length >= MAX_ROW_CHARACTERS) break;
  return text;
}
