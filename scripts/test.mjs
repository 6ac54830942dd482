// Lints, then runs the tests, and ends with their counts. Arguments go to jest. The build before it is the type check.
// With NODE_24 set to the folder of that version, some suites run on it too.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, rmSync } from 'node:fs';
import { resolve } from 'node:path';
import { SUITES_ON_24, copyFor } from './node-24.mjs';
import { HOW_TO_GET, findPostgres, installPostgres } from './postgres.mjs';

const REPORT = resolve('.cache/jest.json');
const run = (command, args, options) =>
  spawnSync(command, args, { stdio: 'inherit', shell: process.platform === 'win32', ...options }).status === 0;

const counts = { passed: 0, failed: 0, skipped: 0 };

function jest(args, options) {
  rmSync(REPORT, { force: true });
  const hasPassed = run('npx', ['jest', '--json', `--outputFile=${REPORT}`, ...args], options);
  const report = existsSync(REPORT) ? JSON.parse(readFileSync(REPORT, 'utf8')) : {};
  const { numPassedTests = 0, numFailedTests = 0, numRuntimeErrorTestSuites = 0, numPendingTests = 0 } = report;
  counts.passed += numPassedTests;
  counts.failed += numFailedTests + numRuntimeErrorTestSuites;
  counts.skipped += numPendingTests;
  return hasPassed;
}

mkdirSync('.cache', { recursive: true });
const filters = process.argv.slice(2);
const isWhole = filters.length === 0;
if (!findPostgres() && !installPostgres()) console.error(HOW_TO_GET);
const isClean = !isWhole || run('npm', ['run', '--silent', 'lint']);
const passes = [jest(filters)];
if (isWhole && process.env.NODE_24) passes.push(jest(SUITES_ON_24, copyFor(process.env.NODE_24)));

const skipsFail = Boolean(process.env.CI) && counts.skipped > 0;
if (!isClean) console.log('The linter found faults: see above.');
if (skipsFail) console.log('In CI no test may be skipped.');
console.log(`${counts.passed} passed, ${counts.failed} failed${counts.skipped ? `, ${counts.skipped} skipped` : ''}`);
process.exit(isClean && passes.every(Boolean) && !skipsFail ? 0 : 1);
