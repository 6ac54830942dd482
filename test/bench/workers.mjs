// What many workers on PostgreSQL must take turns at: appending, and writing the read models. It takes at most 200,000 records.
// After a build: node test/bench/workers.mjs --postgres URL [--records 200000]
import { parseArgs } from 'node:util';
import { pagesOfLog } from '../../dist/infra/log/reading.js';
import { openLog, openStore } from '../../dist/infra/store.js';
import { Projector } from '../../dist/services/core/projector/projector.js';
import { carrierOpenings, carrierUsage } from './carrier-traffic.mjs';
import { airledger, count, inScratch } from './measure.mjs';
import { withDatabase } from './postgres.mjs';
import { writeJsonLines } from './workload.mjs';

const { values } = parseArgs({
  options: { records: { type: 'string', default: '200000' }, postgres: { type: 'string' } },
});
const records = Math.min(Number(values.records), 200_000);
const accounts = Math.ceil(records / 100);
/** The projector commits about this often while workers keep it busy. */
const PAGES_PER_COMMIT = 30;

async function timed(work) {
  const startedAt = performance.now();
  await work();
  return performance.now() - startedAt;
}

/** Copies a ledger in batches of 1,000 events. An append is timed as its caller sees it, which is a little more than its lock. */
async function copy(source, { log, readDb }) {
  const projector = new Projector(log, readDb);
  await projector.prepare();
  const ms = { append: 0, project: 0 };
  let pages = 0;
  for await (const page of pagesOfLog(source)) {
    const appends = page.map((event) => ({ stream: event.stream, expected: event.revision - 1, events: [event] }));
    ms.append += await timed(() => log.append(appends));
    if (++pages % PAGES_PER_COMMIT === 0) ms.project += await timed(() => projector.catchUp());
  }
  ms.project += await timed(() => projector.catchUp());
  return ms;
}

async function measureOn(url, folder) {
  const [source, store] = [await openLog(folder), await openStore({ db: url })];
  const ms = await copy(source, store).finally(() =>
    Promise.all([source.close(), store.log.close(), store.readDb.close()]),
  );
  console.log('| turn | microseconds a record | records a second at most |\n| --- | --- | --- |');
  for (const [turn, spent] of [
    ['the append lock', ms.append],
    ['the projector', ms.project],
  ])
    console.log(`| ${turn} | ${count((1000 * spent) / records)} | ${count((1000 * records) / spent)} |`);
}

if (!values.postgres) console.log('This part did not run: it needs --postgres URL.');
else {
  await inScratch((path) => {
    airledger(path('ledger'), 'apply', writeJsonLines(path('in.jsonl'), carrierOpenings(accounts)));
    airledger(path('ledger'), 'apply', writeJsonLines(path('in.jsonl'), carrierUsage({ accounts, records })));
    return withDatabase(values.postgres, (url) => measureOn(url, path('ledger')));
  });
}
