/** One month of usage in every form that it may arrive in. Each must be charged as the clean file is. */
import { gzipSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { type Cell, serial, workbook } from '../../infra/files/workbook-builder';
import { SIM, csv, importing } from './importing';

const HEADER = ['id', 'account', 'sim', 'at', 'service', 'destination', 'seconds', 'bytes'];
const ROWS = [
  ['c1', 'acme-1', '', '2006-07-04T10:15:07Z', 'voice', 'fixed', '95', ''],
  ['c2', '', SIM, '2006-07-24T18:00:09Z', 'data', '', '', '1572864'],
  ['c3', 'acme-1', '', '2006-07-31T23:59:59Z', 'sms', '', '', ''],
  ['c4', 'acme-1', '', '2006-08-01T00:00:00Z', 'voice', 'bgan', '3725', ''],
];
const TABLE = [HEADER, ...ROWS];
// 105 s at 1.05 a minute; 77 steps of 20 KB at 7.15 a MB; one message; 3,735 s at 0.75.
const COSTS = ['1.84', '10.75', '0.38', '46.69'];
const CHARGES = { '2006-07': '12.97', '2006-08': '46.69' };

const changed = <T extends Cell>(name: string, change: (cell: string) => T) => [
  HEADER,
  ...ROWS.map((row) => row.map((cell, column) => (HEADER[column] === name && cell ? change(cell) : cell))),
];
const inMoscow = (at: string) => new Date(Date.parse(at) + 4 * 3_600_000).toISOString();
const dated = (pattern: string) =>
  csv(changed('at', (at) => inMoscow(at).replace(/^(\d+)-(\d+)-(\d+)T(.{8}).*/, pattern)));
const clock = (seconds: string) => new Date(Number(seconds) * 1000).toISOString().slice(11, 19);
const typed = (at: (text: string) => Cell): Cell[][] => [
  HEADER,
  ...ROWS.map(([id, account, sim, time, service, destination, seconds, bytes]): Cell[] => [
    ...[id, account, sim, at(time), service, destination],
    seconds && { value: Number(seconds) / 86_400, style: 'duration' },
    bytes && Number(bytes),
  ]),
];
const MOSCOW = { timeZone: 'Europe/Moscow' };

const FORMS: [string, string | Buffer, object?][] = [
  ['clean', csv(TABLE)],
  ['a SIM with an exponent and all its digits', csv(changed('sim', (sim) => `8.${sim.slice(1)}E+18`))],
  ['totals of every column of digits', `${csv(TABLE)}Total,,${SIM},,,,3820,1572864\n`],
  ['tabs', csv(TABLE, '\t')],
  ['semicolons', csv(TABLE, ';')],
  [
    'a sep= line',
    `sep=:\n${csv(
      TABLE.map((row) => row.map((cell) => `"${cell}"`)),
      ':',
    )}`,
  ],
  ['gzip', gzipSync(csv(TABLE))],
  ['gzip of UTF-16', gzipSync(iconv.encode(csv(TABLE, '\t'), 'utf16le', { addBOM: true }))],
  ['UTF-8 with a mark', `\uFEFF${csv(TABLE)}`],
  ['UTF-16 LE with no mark', iconv.encode(csv(TABLE), 'utf16le')],
  ['UTF-16 BE with a mark', iconv.encode(csv(TABLE), 'utf16be', { addBOM: true })],
  [
    'Windows-1251 with a title and totals',
    iconv.encode(`Отчёт за июль\n${csv(TABLE, ';')}Итого;;;;;;3820;\n`, 'win1251'),
  ],
  ['Shift_JIS with a title and totals', iconv.encode(`通信明細\n${csv(TABLE)}合計,,,,,,3820,\n`, 'Shift_JIS')],
  [
    'Windows-1252 with grouped digits',
    iconv.encode(
      csv(
        changed('bytes', () => '1\u00a0572\u00a0864'),
        ';',
      ),
      'win1252',
    ),
  ],
  ['Windows line ends', csv(TABLE).replaceAll('\n', '\r\n')],
  ['old Mac line ends, and none at the end', csv(TABLE).trim().replaceAll('\n', '\r')],
  [
    'names in other cases and spacing',
    csv([['ID', ' Account ', 'ICCID', 'AT', 'Service', 'Desti_nation', 'SECONDS', 'Bytes '], ...ROWS]),
  ],
  ['columns reversed, and one more', csv(TABLE.map((row, index) => [...row.toReversed(), index ? 'x' : 'Note']))],
  ['values in capitals', csv(TABLE).replace(/voice|data|sms|fixed|bgan/g, (word) => word.toUpperCase())],
  [
    'zeros in cells that do not apply',
    csv([HEADER, ...ROWS.map((row) => row.map((cell, at) => cell || (at > 4 ? '0' : '')))]),
  ],
  ['a SIM kept as text by a formula', csv(changed('sim', (sim) => `="${sim}"`))],
  [
    'decimal commas',
    csv(
      changed('seconds', (seconds) => `${seconds},00`),
      ';',
    ),
  ],
  [
    'units in the cells',
    csv(
      changed('bytes', () => '1,5 MB'),
      ';',
    ),
  ],
  ['durations as hh:mm:ss', csv(changed('seconds', clock))],
  ['titles and blank rows', `Usage, July\n# Exported today\n,,,\n${csv(TABLE).replaceAll('\n', '\n \n')},,,,,,,\n`],
  ['a row of units', csv([HEADER, ['', '', '', '', '', '', 's', '(bytes)'], ...ROWS])],
  ['a title and header on each page', `Usage\n${csv(TABLE.slice(0, 3))}Usage\n${csv([HEADER, ...ROWS.slice(2)])}`],
  ['a totals row', `${csv(TABLE)}Grand total:,4 records,,,,,3820,1572864\n`],
  ['local ISO times', dated('$1-$2-$3 $4'), MOSCOW],
  ['dotted dates', dated('$3.$2.$1 $4'), MOSCOW],
  ['slashed dates, day first', dated('$3/$2/$1 $4'), MOSCOW],
  ['slashed dates, month first', dated('$2/$3/$1 $4'), MOSCOW],
  ['slashed dates, year first', dated('$1/$2/$3 $4'), MOSCOW],
  ['named months', dated('$3 <$2> $1 $4').replaceAll('<07>', 'Jul').replaceAll('<08>', 'August'), MOSCOW],
  ['date and time apart', dated('$1-$2-$3,$4').replace(',at,', ',Date,Time,'), MOSCOW],
  [
    'serial dates',
    csv(
      changed('at', (at) => serial(inMoscow(at)).toFixed(6).replace('.', ',')),
      ';',
    ),
    MOSCOW,
  ],
  ['a workbook of text', workbook({ Usage: TABLE })],
  [
    'a workbook of dates and numbers',
    workbook({ Usage: typed((at) => ({ value: serial(inMoscow(at)), style: 'date' })) }),
    MOSCOW,
  ],
  [
    'a workbook that counts from 1904',
    workbook({ Usage: typed((at) => ({ value: serial(at, '1904-01-01'), style: 'japaneseDate' })) }, { is1904: true }),
    { timeZone: 'UTC' },
  ],
  [
    'a workbook with a cover, a hidden sheet, a title and totals',
    workbook(
      { Cover: [['Monthly report']], Old: TABLE, July: [['Usage'], [], ...TABLE, ['Total', '', '', '', '', '', 3820]] },
      { hidden: ['Old'] },
    ),
  ],
];

test.each(FORMS.map(([name, content, options = {}]) => ({ name, content, options })))(
  '$name',
  async ({ content, options }) => {
    const { run, usageCharges } = await importing();
    const { results, summary } = await run(content, options);
    expect(results.map(({ id, cost, message }) => message ?? `${id} ${cost}`)).toEqual(
      COSTS.map((cost, at) => `c${at + 1} ${cost}`),
    );
    expect(summary.accepted).toEqual({
      rows: 4,
      seconds: 3820,
      bytes: 1_572_864,
      messages: 1,
      amounts: { USD: '59.66' },
    });
    expect(await usageCharges()).toEqual(CHARGES);
    // A duplicate has the same content and the same instant.
    expect((await run(csv(TABLE))).summary.duplicate.rows).toBe(4);
  },
);
