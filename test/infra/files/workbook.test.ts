import { openTables } from '../../../infra/files/open-tables';
import { UNCALCULATED } from '../../../infra/files/table';
import { type Cell, workbook, zip } from './workbook-builder';

async function rowsOf(bytes: Buffer, sheet?: string) {
  const [table] = await openTables({ name: 'f.xlsx', bytes }, { sheet });
  const rows = [];
  for await (const piece of table.rows()) rows.push(...piece);
  return rows;
}

test.each<[string, Cell, string]>([
  ['a float with noise', { value: '0.30000000000000004', style: 'general' }, '0.3'],
  ['an IMSI stored with an exponent', { value: '4.40101234567891E+14', style: 'general' }, '440101234567891'],
  ['three decimal places, which are no thousand', 1.954, '1.9540'],
  ['leading zeros that only the format shows', { value: 42, style: 'padded' }, '000042'],
  ['more than a day', { value: 1.5, style: 'duration' }, '36:00:00'],
  ['a date', { value: 38902.5, style: 'date' }, '2006-07-04T12:00:00'],
  ['a formula', { xml: '><f>60+35</f><v>95</v>' }, '95'],
  ['a formula that was never worked out', { xml: '><f>60+35</f>' }, UNCALCULATED],
  ['a value beside an inline string', { xml: 't="inlineStr"><v>60</v><is><t>60</t></is>' }, '60'],
  ['a value after an inline string', { xml: 't="inlineStr"><is><t>60</t></is><v>60</v>' }, '60'],
  ['elapsed minutes', { value: 0.0625, style: 'minutes' }, '1:30:00'],
  ['hours and minutes, as they are shown', { value: 95 / 1440, style: 'shortTime' }, '1:35'],
  ['seconds that the format hides', { value: 5707 / 86_400, style: 'shortTime' }, '1:35:07'],
  ['a unit that only the format shows', { value: 25, style: 'megabytes' }, '25 MB'],
  ['an error', { xml: 't="e"><v>#N/A</v>' }, '#N/A'],
  [
    'rich text with its reading',
    { xml: 't="inlineStr"><is><r><t>東</t></r><r><t>京</t></r><rPh><t>トウ</t></rPh></is>' },
    '東京',
  ],
  ['escaped text', 'A &_x0020_B', 'A & B'],
])('reads %s', async (_, cell, text) => {
  expect(await rowsOf(workbook({ A: [['', cell]] }))).toEqual([{ number: 1, cells: ['', text] }]);
});

test('a sheet is chosen by name, even a hidden one', async () => {
  const bytes = workbook({ July: [['a']], August: [['b']] }, { hidden: ['August'] });
  expect((await rowsOf(bytes, 'august'))[0].cells).toEqual(['b']);
  await expect(rowsOf(bytes, 'May')).rejects.toThrow('has no sheet "May": give --sheet, one of "July", "August"');
});

test('limits hold in a workbook too', async () => {
  await expect(rowsOf(workbook({ A: [['x'.repeat(70_000)]] }))).rejects.toThrow('row 1: a row may have at most 65536');
  await expect(rowsOf(workbook({ A: [[{ xml: '><v>1</v></c><c r="XFD1"><v>1</v>' }]] }))).rejects.toThrow(
    '512 columns',
  );
  await expect(rowsOf(zip({ 'xl/workbook.xml': '<a>'.repeat(100) }))).rejects.toThrow('nested more than 64 deep');
});
