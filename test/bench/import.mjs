// How does `import` of a CSV file compare with `apply` of the same records as JSON Lines?
// After a build: node test/bench/import.mjs [--records 1000000] [--accounts 10000] [--rounds 3] [--json]
import assert from 'node:assert/strict';
import { appendFileSync, cpSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { Ledger } from '../../dist/services/core/ledger/ledger.js';
import { listCharges } from '../../dist/services/core/reports/charges.js';
import { airledger, median } from './measure.mjs';
import { openings, usage, writeJsonLines } from './workload.mjs';

const TARGET = { ratio: 0.7, megabytes: 512 };

const { values } = parseArgs({
  options: {
    records: { type: 'string', default: '1000000' },
    accounts: { type: 'string', default: '10000' },
    rounds: { type: 'string', default: '3' },
    json: { type: 'boolean' },
  },
});
const size = { records: Number(values.records), accounts: Number(values.accounts) };
const folder = mkdtempSync(join(tmpdir(), 'airledger-bench-'));

function writeCsv(name, columns, delimiter, spell = (record) => record) {
  const file = join(folder, name);
  let text = `${columns.join(delimiter)}\n`;
  for (const record of usage('commitment', size)) {
    const cells = spell(record);
    text += `${columns.map((column) => cells[column] ?? '').join(delimiter)}\n`;
    if (text.length < 1 << 20) continue;
    appendFileSync(file, text);
    text = '';
  }
  appendFileSync(file, text);
  return file;
}

const iso = (ms) => new Date(ms).toISOString();
const asInMoscow = (record) => ({
  ...record,
  at: iso(Date.parse(record.at) + 3 * 3_600_000).replace(/(\d+)-(\d+)-(\d+)T(.{8}).*/, '$3.$2.$1 $4'),
  seconds: record.seconds && iso(record.seconds * 1000).slice(11, 19),
});

async function chargesIn(db) {
  const ledger = await Ledger.open({ db });
  const charges = [];
  for await (const charge of listCharges(ledger)) charges.push(charge);
  await ledger.close();
  return charges;
}

try {
  const columns = ['account', 'at', 'service', 'destination', 'seconds', 'bytes'];
  const forms = {
    'JSON Lines': ['apply', writeJsonLines(join(folder, 'usage.jsonl'), usage('commitment', size))],
    CSV: ['import', writeCsv('usage.csv', ['id', ...columns], ',')],
    'CSV with no ids, dotted local times and hh:mm:ss': [
      'import',
      writeCsv('resaved.csv', columns, ';', asInMoscow),
      '--time-zone',
      'Europe/Moscow',
    ],
  };
  const [ready, db] = [join(folder, 'ready'), join(folder, 'db')];
  airledger(ready, 'apply', writeJsonLines(join(folder, 'open.jsonl'), openings('commitment', size.accounts)));

  const runs = new Map(Object.keys(forms).map((form) => [form, []]));
  let expected;
  for (let round = 0; round < Number(values.rounds); round++) {
    for (const [form, args] of Object.entries(forms)) {
      cpSync(ready, db, { recursive: true });
      runs.get(form).push(airledger(db, ...args));
      const charges = await chargesIn(db);
      assert.deepEqual(charges, (expected ??= charges), `${form} was charged differently`);
      rmSync(db, { recursive: true });
    }
  }

  const typical = (form, figure) => median(runs.get(form).map((run) => run[figure]));
  const ratio = (form, figure) => Number((typical('JSON Lines', figure) / typical(form, figure)).toFixed(2));
  const rows = [...runs].map(([form, measured]) => ({
    form,
    recordsPerSecond: Math.round(size.records / typical(form, 'seconds')),
    ratio: ratio(form, 'seconds'),
    ratioByCpu: ratio(form, 'cpuSeconds'),
    megabytes: Math.max(...measured.map((run) => run.megabytes)),
  }));
  for (const row of rows.slice(1)) row.meetsTarget = row.ratio >= TARGET.ratio && row.megabytes <= TARGET.megabytes;
  if (values.json) for (const row of rows) console.log(JSON.stringify(row));
  else console.table(rows);
} finally {
  rmSync(folder, { recursive: true, force: true });
}
