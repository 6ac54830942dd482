// One record that is late by many others, beside one that is late by a tenth as many. One changes none of them, and one all.
// It takes at most 200,000 records. After a build: node test/bench/one-late.mjs [--records 200000]
import { parseArgs } from 'node:util';
import { TABLE_HEAD, airledger, costOf, count, inScratch, report } from './measure.mjs';
import { FIRST_USAGE, nameOf, openings, usage, writeJsonLines } from './workload.mjs';

const { values } = parseArgs({ options: { records: { type: 'string', default: '200000' } } });
const most = Math.min(Number(values.records), 200_000);
const at = new Date(FIRST_USAGE + 1).toISOString();
const late = { id: 'late', type: 'rate-usage', account: nameOf(0), at, service: 'sms' };
/** It takes the whole balance. */
const draining = { ...late, id: 'draining', service: 'data', bytes: 2 ** 45 };

await inScratch((path) => {
  const [few, many] = [Math.round(most / 10), most].map((records) => {
    const apply = (commands) =>
      airledger(path(`ledger-${records}`), 'apply', writeJsonLines(path('in.jsonl'), commands));
    apply(openings('commitment', 1));
    apply(usage('commitment', { accounts: 1, records }));
    return { none: apply([late]), all: apply([draining]) };
  });
  console.log(TABLE_HEAD);
  for (const [changes, cost, limit] of [
    ['none', 'seconds', 2],
    ['all', 'megabytes', 1.5],
  ]) {
    const ratio = many[changes][cost] / few[changes][cost];
    report(
      `one record that is late by ${count(most)}, and changes ${changes}`,
      `${ratio.toFixed(2)} times the ${cost} (${costOf(many[changes])}; late by ${count(most / 10)} ${costOf(few[changes])})`,
      `at most ${limit}`,
      ratio <= limit,
    );
  }
});
