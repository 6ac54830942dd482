/** Each kind of file, saved in every ordinary encoding, separator and spelling, says what the plain one does. */
import iconv from 'iconv-lite';
import { importing } from './importing';

/** `D24` is that day of July 2006, and `N1320.50` an amount. */
const FILES = {
  usage: [
    ['account', 'at', 'service', 'volume (MB)', 'note'],
    ['acme-1', 'D24', 'data', 'N1320.50', 'NAME'],
    ['acme-1', 'D04', 'data', 'N2.25', ''],
  ],
  accounts: [
    ['account', 'plan', 'distributor', 'sim', 'activated', 'balance'],
    ['NAME', 'bgan-prepay-12m', 'acme', '8988211000000000013', 'D24', 'N1320.50'],
    ['ship', 'bgan-prepay-4m', 'acme', '8988211000000000021', 'D04', 'N2.25'],
  ],
  pins: [
    ['pin', 'amount', 'currency', 'distributor', 'note'],
    ['039155280041', 'N1000.00', 'USD', 'acme', 'NAME'],
    ['739155280042', 'N500.00', 'USD', 'acme', ''],
  ],
  payments: [
    ['date', 'payer', 'reference', 'amount', 'currency'],
    ['D24', 'Acme', 'NAME', 'N1320.50', 'USD'],
    ['D04', 'Acme', 'T-2', 'N2.25', 'USD'],
  ],
};
const ENCODINGS = {
  utf8: 'Нева 東京',
  utf16le: 'Нева 東京',
  win1251: 'Северное сияние',
  win1252: 'Ålesund',
  Shift_JIS: 'さくら丸',
};
const LOCALES = [
  { delimiter: ',', date: '2006-07-$1', group: '', mark: '.' },
  { delimiter: ',', date: '7/$1/2006', group: ',', mark: '.' },
  { delimiter: ';', date: '$1.07.2006', group: ' ', mark: ',' },
  { delimiter: ';', date: '$1/07/2006', group: '.', mark: ',' },
  { delimiter: '\t', date: '$1 Jul 2006', group: ',', mark: '.' },
];

function saved(rows: string[][], name: string, { delimiter, date, group, mark }: (typeof LOCALES)[number]) {
  const cellOf = (cell: string) => {
    const text = /^N\d/.test(cell)
      ? cell
          .slice(1)
          .replace('.', mark)
          .replace(/^(\d)(?=\d{3})/, `$1${group}`)
      : cell.replace(/^D(\d\d)$/, date).replace('NAME', name);
    return text.includes(delimiter) ? `"${text}"` : text;
  };
  return rows.map((row) => `${row.map(cellOf).join(delimiter)}\r\n`).join('');
}

test.each(Object.entries(FILES))('%s', async (kind, rows) => {
  const { run, ledger } = await importing();
  await ledger.checkPinKey();
  const read = async (content: string | Buffer) => {
    const { summary, results } = await run(content, { timeZone: 'UTC', dryRun: true });
    return { kind: summary.understood.kind, sample: summary.understood.sample, accepted: summary.accepted, results };
  };
  for (const [encoding, name] of Object.entries(ENCODINGS)) {
    const plain = await read(saved(rows, name, LOCALES[0]));
    expect(plain).toMatchObject({ kind, accepted: { rows: 2 } });
    for (const locale of LOCALES) expect(await read(iconv.encode(saved(rows, name, locale), encoding))).toEqual(plain);
  }
});
