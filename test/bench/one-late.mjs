// One record that is late by many others and changes none of them, beside one that is late by a tenth as many.
// It takes at most 200,000 records. After a build: node test/bench/one-late.mjs [--records 200000]
import { parseArgs } from 'node:util';
import { TABLE_HEAD, airledger, costOf, count, inScratch, report } from './measure.mjs';
import { FIRST_USAGE, nameOf, openings, usage, writeJsonLines } from './workload.mjs';

const { values } = parseArgs({ options: { records: { type: 'string', default: '200000' } } });
const most = Math.min(Number(values.records), 200_000);
const at = new Date(FIRST_USAGE + 1).toISOString();
const late = { id: 'late', type: 'rate-usage', account: nameOf(0), at, service: 'sms' };

await inScratch((path) => {
  const [few, many] = [Math.round(most / 10), most].map((records) => {
    const apply = (commands) =>
      airledger(path(`ledger-${records}`), 'apply', writeJsonLines(path('in.jsonl'), commands));
    apply(openings('commitment', 1));
    apply(usage('commitment', { accounts: 1, records }));
    return apply([late]);
  });
  const ratio = many.seconds / few.seconds;
  console.log(TABLE_HEAD);
  report(
    `one record that is late by ${count(most)}`,
    `${ratio.toFixed(2)} (${costOf(many)}; late by ${count(most / 10)} ${costOf(few)})`,
    'at most 2',
    ratio <= 2,
  );
});
