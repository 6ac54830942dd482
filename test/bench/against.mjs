// `apply` and `show` of this build beside another's, on the same files. The two take turns to go first, since the machine drifts.
// After building both: node test/bench/against.mjs CHECKOUT [--records 200000] [--rounds 9] [--only commitment,carrier,show]
import { rmSync } from 'node:fs';
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { carrierOpenings, carrierUsage } from './carrier-traffic.mjs';
import { TABLE_HEAD, count, here, inScratch, measure, median, report } from './measure.mjs';
import { FAMILIES, nameOf, openings, usage, writeJsonLines } from './workload.mjs';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    records: { type: 'string', default: '200000' },
    rounds: { type: 'string', default: '9' },
    only: { type: 'string', default: 'commitment,carrier' },
  },
});
const parts = values.only.split(',');
const unknown = parts.find((part) => !['carrier', 'show'].includes(part) && !Object.hasOwn(FAMILIES, part));
if (positionals.length !== 1 || unknown) {
  console.error(
    unknown ? `"${unknown}" is not a family, "carrier" or "show"` : 'name one built checkout to compare with',
  );
  process.exit(2);
}

const MAIN = 'dist/services/cli/main.js';
const builds = { ours: here(`../../${MAIN}`), theirs: resolve(positionals[0], MAIN) };
const [records, rounds] = [Number(values.records), Number(values.rounds)];
const size = { records, accounts: Math.ceil(records / 100) };

/** `secondsOf` times one side once. */
function takeTurns(work, target, secondsOf) {
  const seconds = { ours: [], theirs: [] };
  for (let round = 0; round < rounds; round++)
    for (const side of round % 2 ? ['ours', 'theirs'] : ['theirs', 'ours']) seconds[side].push(secondsOf(side));
  const ratios = seconds.ours.map((ours, round) => ours / seconds.theirs[round]);
  const [middle, least, most] = [median(ratios), Math.min(...ratios), Math.max(...ratios)];
  report(
    work,
    `${middle.toFixed(2)} of the other's time (${least.toFixed(2)} to ${most.toFixed(2)} over ${rounds} rounds); ` +
      `${median(seconds.ours).toFixed(2)} s against ${median(seconds.theirs).toFixed(2)}`,
    `at most ${target}`,
    middle <= target,
  );
}

function compareApply(part, path) {
  const [opened, used] =
    part === 'carrier'
      ? [carrierOpenings(size.accounts), carrierUsage(size)]
      : [openings(part, size.accounts), usage(part, size)];
  const files = [writeJsonLines(path('openings.jsonl'), opened), writeJsonLines(path('usage.jsonl'), used)];
  takeTurns(`\`apply\`, ${part}, ${count(records)} records`, 1, (side) => {
    const [, timed] = files.map((file) => measure(builds[side], ['apply', file, '--db', path('ledger'), '--json']));
    rmSync(path('ledger'), { recursive: true });
    return timed.seconds;
  });
}

function compareShow(path) {
  const file = writeJsonLines(path('openings.jsonl'), openings('commitment', size.accounts));
  for (const side in builds) measure(builds[side], ['apply', file, '--db', path(side)]);
  takeTurns('`show`', 0.5, (side) => measure(builds[side], ['show', nameOf(0), '--db', path(side)]).seconds);
}

console.log(TABLE_HEAD);
for (const part of parts) await inScratch((path) => (part === 'show' ? compareShow(path) : compareApply(part, path)));
