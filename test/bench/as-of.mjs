// Every page of the accounts that were in grace at a month's end, beside `rebuild`, on six months of carrier traffic.
// After a build: node test/bench/as-of.mjs [--records 1000000]
import { parseArgs } from 'node:util';
import { Ledger } from '../../dist/services/core/ledger/ledger.js';
import { searchAccounts } from '../../dist/services/core/reports/account-search.js';
import { carrierOpenings, carrierUsage } from './carrier-traffic.mjs';
import { TABLE_HEAD, airledger, count, inScratch, report } from './measure.mjs';
import { writeJsonLines } from './workload.mjs';

const { values } = parseArgs({ options: { records: { type: 'string', default: '1000000' } } });
const shape = { records: Number(values.records), accounts: Math.ceil(values.records / 100), days: 183 };
/** The cost grows with the accounts that are found. Grace begins only after the commitments' first period, in October. */
const MONTH_ENDS = ['2024-09-30T23:59:59.999Z', '2024-10-31T23:59:59.999Z'];

async function inGrace(db, asOf) {
  const ledger = await Ledger.open({ db });
  const startedAt = performance.now();
  let [found, after] = [0, undefined];
  do {
    const page = await searchAccounts(ledger, { asOf: Date.parse(asOf), status: 'grace' }, { limit: 100, after });
    [found, after] = [found + page.rows.length, page.next];
  } while (after);
  const seconds = (performance.now() - startedAt) / 1000;
  await ledger.close();
  return { found, seconds };
}

await inScratch(async (path) => {
  const db = path('ledger');
  airledger(db, 'apply', writeJsonLines(path('in.jsonl'), carrierOpenings(shape.accounts)));
  airledger(db, 'apply', writeJsonLines(path('in.jsonl'), carrierUsage(shape)));
  const rebuild = airledger(db, 'rebuild');
  console.log(TABLE_HEAD);
  for (const asOf of MONTH_ENDS) {
    const { found, seconds } = await inGrace(db, asOf);
    const ratio = seconds / rebuild.seconds;
    report(
      `the ${count(found)} of ${count(shape.accounts)} accounts in grace on ${asOf.slice(0, 10)}`,
      `${ratio.toFixed(3)} (${seconds.toFixed(2)} s; \`rebuild\` ${rebuild.seconds.toFixed(1)} s)`,
      'at most 0.1',
      ratio <= 0.1,
    );
  }
});
