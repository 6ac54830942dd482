// The long run: npm run simulate -- [--seed N] [--runs N] [--steps N] [--calm | --gateway] [--trace]. It runs the source, not the build.
import { randomInt } from 'node:crypto';
import Module, { createRequire } from 'node:module';
import { transformFileSync } from '@swc/core';
import { Command, InvalidArgumentError } from 'commander';

const require = createRequire(import.meta.url);

function wholeNumber(text) {
  if (!/^[1-9]\d{0,14}$/.test(text)) throw new InvalidArgumentError('It must be a whole number above 0.');
  return Number(text);
}

function enableTypeScript() {
  const options = { jsc: { target: 'es2023' }, module: { type: 'commonjs' } };
  require.extensions['.ts'] = (module, file) => module._compile(transformFileSync(file, options).code, file);
  // A lazy import names the compiled file.
  const resolve = Module._resolveFilename;
  Module._resolveFilename = (name, parent, ...rest) =>
    resolve(parent?.filename?.endsWith('.ts') ? name.replace(/^(\..*)\.js$/, '$1') : name, parent, ...rest);
}

const settings = new Command('npm run simulate --')
  .option('--seed <n>', 'the first seed, else a random one', wholeNumber)
  .option('--runs <n>', 'how many seeds in a row', wholeNumber, 100)
  .option('--steps <n>', 'steps in each run', wholeNumber, 300)
  .option('--calm', 'one ledger and no faults, with every answer told in advance')
  .option('--gateway', 'calls and sessions that keep within their grants')
  .option('--trace', 'print each command, answer and fault')
  .parse()
  .opts();
const { seed: first = randomInt(1, 1e9), runs, steps, calm, gateway, trace } = settings;

enableTypeScript();
const limits = require.resolve('../../infra/log/event-log.ts');
const lowered = { ...require(limits), ...require('./small-appends.ts') };
require.cache[limits].exports = lowered;
const simulate = gateway ? require('./gateway/gateway.ts').runGateway : require('./simulation.ts').simulate;

let failures = 0;
for (let seed = first; seed < first + runs; seed++) {
  try {
    const tally = Object.entries(await simulate({ seed, steps, calm, trace: trace && console.log }));
    const count = (kind) => tally.reduce((sum, [what, times]) => sum + (what.startsWith(kind) ? times : 0), 0);
    console.log(
      `seed ${seed} agrees: ${count('rate-usage') + count('report-session')} records, ${count('race')} races, ${count('append')} faults`,
    );
  } catch (error) {
    failures++;
    console.log(trace ? error : error.message);
  }
}
console.log(`${runs - failures} agreed, ${failures} failed`);
process.exitCode = failures > 0 ? 1 : 0;
