/** Writes small .xlsx files for the tests, laid out as Excel lays them out. */
import { deflateRawSync, gzipSync } from 'node:zlib';

export function zip(parts: Record<string, string | Buffer>) {
  const [locals, directory]: Buffer[][] = [[], []];
  let offset = 0;
  for (const [path, content] of Object.entries(parts)) {
    const [name, bytes] = [Buffer.from(path), Buffer.from(content)];
    const packed = deflateRawSync(bytes);
    const common = Buffer.alloc(26);
    common.writeUInt16LE(20, 0);
    common.writeUInt16LE(8, 4);
    // A gzip file ends with the CRC-32 of its content, and its size.
    gzipSync(bytes, { level: 1 }).subarray(-8, -4).copy(common, 10);
    common.writeUInt32LE(packed.length, 14);
    common.writeUInt32LE(bytes.length, 18);
    common.writeUInt16LE(name.length, 22);
    const place = Buffer.alloc(14);
    place.writeUInt32LE(offset, 10);
    locals.push(Buffer.from('PK\x03\x04'), common, name, packed);
    directory.push(Buffer.from('PK\x01\x02\x14\x00'), common, place, name);
    offset += 30 + name.length + packed.length;
  }
  const end = Buffer.alloc(22);
  end.write('PK\x05\x06');
  for (const at of [8, 10]) end.writeUInt16LE(Object.keys(parts).length, at);
  end.writeUInt32LE(Buffer.concat(directory).length, 12);
  end.writeUInt32LE(offset, 16);
  return Buffer.concat([...locals, ...directory, end]);
}

const STYLES = {
  general: 0,
  date: 22,
  duration: 164,
  japaneseDate: 31,
  padded: 165,
  minutes: 166,
  shortTime: 20,
  megabytes: 167,
};

/** Text goes among the shared strings. `xml` is a cell's attributes and content, as they are stored. */
export type Cell = string | number | { value: number | string; style: keyof typeof STYLES } | { xml: string };

export const serial = (iso: string, epoch = '1899-12-30') => (Date.parse(iso) - Date.parse(epoch)) / 86_400_000;

const MAIN = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"';
const RELATION = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';

const relations = (targets: string[][]) =>
  `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">${targets
    .map(
      ([type, target], index) => `<Relationship Id="rId${index + 1}" Type="${RELATION}/${type}" Target="${target}"/>`,
    )
    .join('')}</Relationships>`;

export function workbook(
  sheets: Record<string, Cell[][]>,
  { is1904 = false, isUncalculated = false, hidden = [] as string[] } = {},
) {
  const strings: string[] = [];
  const cellXml = (cell: Cell) => {
    if (typeof cell === 'number') return `><v>${cell}</v>`;
    if (typeof cell === 'string') return ` t="s"><v>${strings.push(cell) - 1}</v>`;
    return 'xml' in cell ? ` ${cell.xml}` : ` s="${Object.keys(STYLES).indexOf(cell.style)}"><v>${cell.value}</v>`;
  };
  const rowXml = (cells: Cell[], index: number) =>
    `<row r="${index + 1}">${cells
      .map((cell, column) =>
        cell === '' ? '' : `<c r="${String.fromCharCode(65 + column)}${index + 1}"${cellXml(cell)}</c>`,
      )
      .join('')}</row>`;
  const names = Object.keys(sheets);
  const sheetParts = names.map((name, index) => [
    `xl/worksheets/sheet${index + 1}.xml`,
    `<worksheet ${MAIN}><sheetData>${sheets[name].map(rowXml).join('')}</sheetData></worksheet>`,
  ]);
  const tabs = names.map(
    (name, index) =>
      `<sheet name="${name}" sheetId="${index + 1}" r:id="rId${index + 1}"${hidden.includes(name) ? ' state="hidden"' : ''}/>`,
  );
  return zip({
    '[Content_Types].xml':
      '<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types"><Default Extension="xml" ContentType="application/xml"/></Types>',
    '_rels/.rels': relations([['officeDocument', 'xl/workbook.xml']]),
    'xl/workbook.xml': `<workbook ${MAIN} xmlns:r="${RELATION}"><workbookPr date1904="${is1904}"/><sheets>${tabs.join('')}</sheets><calcPr fullCalcOnLoad="${isUncalculated}"/></workbook>`,
    'xl/_rels/workbook.xml.rels': relations([
      ...sheetParts.map(([path]) => ['worksheet', path.slice(3)]),
      ['styles', 'styles.xml'],
      ['sharedStrings', 'sharedStrings.xml'],
    ]),
    ...Object.fromEntries(sheetParts),
    'xl/sharedStrings.xml': `<sst ${MAIN}>${strings.map((text) => `<si><t>${text.replace(/&/g, '&amp;').replace(/</g, '&lt;')}</t></si>`).join('')}</sst>`,
    'xl/styles.xml': `<styleSheet ${MAIN}><numFmts><numFmt numFmtId="164" formatCode="[h]:mm:ss"/><numFmt numFmtId="165" formatCode="000000"/><numFmt numFmtId="166" formatCode="[mm]"/><numFmt numFmtId="167" formatCode="0.0 &quot;MB&quot;"/></numFmts><cellStyleXfs><xf numFmtId="0"/></cellStyleXfs><cellXfs>${Object.values(
      STYLES,
    )
      .map((id) => `<xf numFmtId="${id}"/>`)
      .join('')}</cellXfs></styleSheet>`,
  });
}
