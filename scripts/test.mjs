// Lints, then runs the tests, and ends with their counts. Arguments go to jest. The build before it is the type check.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, rmSync } from 'node:fs';

const REPORT = '.cache/jest.json';
const run = (command, args) =>
  spawnSync(command, args, { stdio: 'inherit', shell: process.platform === 'win32' }).status === 0;

mkdirSync('.cache', { recursive: true });
rmSync(REPORT, { force: true });
const filters = process.argv.slice(2);
const isClean = filters.length > 0 || run('npm', ['run', '--silent', 'lint']);
const hasPassed = run('npx', ['jest', '--json', `--outputFile=${REPORT}`, ...filters]);

const report = existsSync(REPORT) ? JSON.parse(readFileSync(REPORT, 'utf8')) : {};
const { numPassedTests = 0, numFailedTests = 0, numRuntimeErrorTestSuites = 0, numPendingTests = 0 } = report;
const skipsFail = Boolean(process.env.CI) && numPendingTests > 0;
if (!isClean) console.log('The linter found faults: see above.');
if (skipsFail) console.log('In CI no test may be skipped.');
console.log(
  `${numPassedTests} passed, ${numFailedTests + numRuntimeErrorTestSuites} failed${numPendingTests ? `, ${numPendingTests} skipped` : ''}`,
);
process.exit(isClean && hasPassed && !skipsFail ? 0 : 1);
