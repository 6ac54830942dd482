/** An .xlsx workbook as tables. */
import { posix } from 'node:path';
import { FileError } from '../file-error';
import { MAX_SHARED_TEXT_BYTES, MIB } from '../limits';
import type { FileSource } from '../source';
import type { Table } from '../table';
import { readPart, streamPart } from './archive';
import { type Style, styleOf } from './cells';
import { type Book, SharedStrings, SheetReader } from './sheet';

const MAX_INDEX_BYTES = 32 * MIB;
const MAX_SHEETS = 100;

const isTrue = (attribute = ''): boolean => attribute === '1' || attribute === 'true';

interface Relation {
  id: string;
  type: string;
  path: string;
}

async function relationsOf(source: FileSource, part: string): Promise<Relation[]> {
  const folder = posix.dirname(part);
  const relations: Relation[] = [];
  await readPart(source, posix.join(folder, '_rels', `${posix.basename(part)}.rels`), MAX_INDEX_BYTES, {
    open(tag, { Id: id = '', Type: type = '', Target: target = '' }) {
      if (tag === 'Relationship')
        relations.push({ id, type: posix.basename(type), path: posix.resolve('/', folder, target).slice(1) });
    },
  });
  return relations;
}

async function readStyles(source: FileSource, path: string): Promise<Style[]> {
  const codes = new Map<string | undefined, string | undefined>();
  const styles: Style[] = [];
  let inCellStyles = false;
  await readPart(source, path, MAX_INDEX_BYTES, {
    open(tag, { numFmtId, formatCode }) {
      if (tag === 'numFmt') codes.set(numFmtId, formatCode?.slice(0, 255));
      if (tag === 'cellXfs') inCellStyles = true;
      if (tag === 'xf' && inCellStyles) styles.push(styleOf(Number(numFmtId), codes.get(numFmtId)));
    },
    close(tag) {
      if (tag === 'cellXfs') inCellStyles = false;
    },
  });
  return styles;
}

/** The sheet that is asked for, or else every visible one. */
export async function openWorkbook(source: FileSource, limit: number, wanted?: string): Promise<Table[]> {
  const main = (await relationsOf(source, '')).find(({ type }) => type === 'officeDocument')?.path ?? 'xl/workbook.xml';
  if (!main.endsWith('.xml')) throw new FileError(`${source.name} is a binary workbook: save it as .xlsx or CSV`);
  const relations = await relationsOf(source, main);
  const book: Book = { name: source.name, strings: [], styles: [], is1904: false, isUncalculated: false };
  const sheets: { name: string; path: string; hidden: boolean }[] = [];
  await readPart(source, main, MAX_INDEX_BYTES, {
    open(tag, attributes) {
      if (tag === 'workbookPr') book.is1904 ||= isTrue(attributes.date1904);
      if (tag === 'calcPr') book.isUncalculated = isTrue(attributes.fullCalcOnLoad) || attributes.calcMode === 'manual';
      if (tag !== 'sheet') return;
      if (sheets.length === MAX_SHEETS) throw new FileError(`${source.name} has more than ${MAX_SHEETS} sheets`);
      const id = Object.entries(attributes).find(([key]) => key.endsWith(':id'))?.[1];
      const path = relations.find((relation) => relation.id === id)?.path;
      if (path) sheets.push({ name: attributes.name ?? '', path, hidden: /hidden/i.test(attributes.state ?? '') });
    },
  });
  if (sheets.length === 0)
    throw new FileError(`${source.name} is a zip file, but no .xlsx workbook: unpack it, or save it as .xlsx or CSV`);

  const chosen = sheets.filter(({ name, hidden }) => (wanted ? name.toLowerCase() === wanted.toLowerCase() : !hidden));
  if (chosen.length === 0) {
    const names = sheets.map(({ name }) => JSON.stringify(name)).join(', ');
    throw new FileError(
      `${source.name} has no ${wanted ? `sheet "${wanted}"` : 'visible sheet'}: give --sheet, one of ${names}`,
    );
  }

  const [stylesPath, stringsPath] = ['styles', 'sharedStrings'].map(
    (kind) => relations.find(({ type }) => type === kind)?.path ?? `xl/${kind}.xml`,
  ) as [string, string];
  const shared = new SharedStrings();
  await readPart(source, stringsPath, Math.min(limit, MAX_SHARED_TEXT_BYTES), shared);
  book.strings = shared.strings;
  book.styles = await readStyles(source, stylesPath);

  return chosen.map(({ name, path }) => ({
    format: 'xlsx',
    sheet: name,
    async *rows(onProgress) {
      for await (const reader of streamPart(source, path, limit, new SheetReader(book), onProgress))
        yield reader.take();
    },
  }));
}
