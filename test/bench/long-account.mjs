// What a new record and `show` cost on an account that already has many records.
import assert from 'node:assert/strict';
import { Ledger } from '../../dist/services/core/ledger/ledger.js';
import { getAccount } from '../../dist/services/core/reports/accounts.js';
import { median } from './measure.mjs';
import { DAY_MS, FIRST_USAGE, USAGE_DAYS } from './workload.mjs';

const SAMPLES = 101;

/** Median milliseconds. Each sample opens the ledger anew, so nothing about the account is in memory. */
export async function costsOn(db) {
  const account = 'sim-000000';
  const timed = async (work) => {
    const ledger = await Ledger.open({ db });
    const startedAt = performance.now();
    await work(ledger);
    await ledger.current();
    const elapsed = performance.now() - startedAt;
    await ledger.close();
    return elapsed;
  };
  const [records, shows] = [[], []];
  for (let sample = 0; sample < SAMPLES; sample++) {
    const at = new Date(FIRST_USAGE + USAGE_DAYS * DAY_MS + sample).toISOString();
    const input = { id: `new-${sample}`, type: 'rate-usage', account, at, service: 'sms' };
    records.push(
      await timed(async (ledger) =>
        assert.equal((await ledger.apply([{ input }], { sender: 'bench' }))[0].status, 'accepted'),
      ),
    );
    shows.push(await timed(async (ledger) => assert(await getAccount(ledger, account))));
  }
  return { record: median(records), show: median(shows) };
}
