/** The XML parts inside a workbook's zip file, streamed. */
import { SaxesParser } from 'saxes';
import { type Entry, type ZipFile, fromBufferPromise, openPromise } from 'yauzl';
import { LedgerError } from '../../errors';
import { decodeChunks } from '../decode';
import { FileError } from '../file-error';
import { MIB } from '../limits';
import { type FileSource, type OnProgress, checkUnpackedSize } from '../source';

const MAX_PARTS = 10_000;
const MAX_DEPTH = 64;
/** The parser holds a tag or a text whole until it ends. */
const MAX_TOKEN_CHARACTERS = MIB;

/** Tags come without their namespace prefix, which some writers use and Excel does not. */
export interface XmlHandler {
  open?(tag: string, attributes: Record<string, string>): void;
  text?(text: string): void;
  close?(tag: string): void;
}

const localName = (name: string): string => name.slice(name.indexOf(':') + 1);

async function findPart(zip: ZipFile, path: string): Promise<Entry | undefined> {
  if (zip.entryCount > MAX_PARTS) throw new Error(`it has more than ${MAX_PARTS} parts`);
  for await (const entry of zip.eachEntry()) if (entry.fileName.toLowerCase() === path.toLowerCase()) return entry;
  return undefined;
}

/** Feeds a part to the handler, and yields the handler after each piece. Yields nothing if there is no such part. */
export async function* streamPart<H extends XmlHandler>(
  source: FileSource,
  path: string,
  limit: number,
  handler: H,
  onProgress?: OnProgress,
): AsyncGenerator<H> {
  let zip: ZipFile | undefined;
  try {
    const options = { autoClose: false };
    zip = await ('path' in source ? openPromise(source.path, options) : fromBufferPromise(source.bytes, options));
    const entry = await findPart(zip, path);
    if (!entry) return;
    // The zip reader fails as soon as a part outgrows the size that it declares.
    checkUnpackedSize(`${source.name} (${path})`, entry.compressedSize, entry.uncompressedSize, limit);

    const parser = new SaxesParser({ position: false });
    let [depth, sinceTag, done] = [0, 0, 0];
    parser.on('opentag', ({ name, attributes }) => {
      if (++depth > MAX_DEPTH) throw new Error(`its XML is nested more than ${MAX_DEPTH} deep`);
      sinceTag = 0;
      handler.open?.(localName(name), attributes as Record<string, string>);
    });
    parser.on('closetag', ({ name }) => {
      depth--;
      handler.close?.(localName(name));
    });
    for (const event of ['text', 'cdata'] as const) parser.on(event, (text) => handler.text?.(text));
    for await (const piece of decodeChunks(await zip.openReadStreamPromise(entry))) {
      if ((sinceTag += piece.length) > MAX_TOKEN_CHARACTERS + piece.length) throw new Error('a cell is far too long');
      parser.write(piece);
      yield handler;
      onProgress?.((done += piece.length) / entry.uncompressedSize);
    }
    parser.close();
  } catch (error) {
    if (error instanceof LedgerError) throw error;
    const reason = (error as Error).message.replace(/\.$/, '');
    throw new FileError(`${source.name} is not a sound workbook (${reason}): fetch or save it again`);
  } finally {
    zip?.close();
  }
}

/** False if there is no such part. */
export async function readPart(source: FileSource, path: string, limit: number, handler: XmlHandler): Promise<boolean> {
  const pieces = streamPart(source, path, limit, handler);
  let found = false;
  while (!(await pieces.next()).done) found = true;
  return found;
}
