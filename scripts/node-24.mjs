// A second copy of the project for Node 24, which the image ships on. SQLite's addon has to be built for each major version.
import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync, rmSync, symlinkSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';

const COPY = resolve('.cache/node-24');
const ADDON = 'better-sqlite3';

/** The quick suites that touch the runtime: the stores, files, sockets, threads and the command line. */
export const SUITES_ON_24 = [
  'test/domain',
  'test/contract',
  'test/fixtures',
  'test/infra/files',
  'test/services/core/ledger',
  'test/services/http',
  'test/services/radius',
];

/** Makes the copy, and gives the options that run a program in it. `prefix` holds Node's `bin` and `include`. */
export function copyFor(prefix) {
  rmSync(COPY, { recursive: true, force: true });
  mkdirSync(join(COPY, 'node_modules'), { recursive: true });
  for (const name of readdirSync('.').filter((each) => !['.cache', '.git', 'node_modules'].includes(each)))
    cpSync(name, join(COPY, name), { recursive: true });
  for (const name of readdirSync('node_modules')) {
    const [from, to] = [resolve('node_modules', name), join(COPY, 'node_modules', name)];
    if (name === ADDON) cpSync(from, to, { recursive: true });
    else symlinkSync(from, to);
  }
  const env = { ...process.env, PATH: join(prefix, 'bin') + delimiter + process.env.PATH, npm_config_nodedir: prefix };
  console.error('Building SQLite for Node 24...');
  const { status, stderr } = spawnSync('npm', ['run', '--silent', 'build-release'], {
    cwd: join(COPY, 'node_modules', ADDON),
    env: { ...env, JOBS: 'max' },
    maxBuffer: Infinity,
  });
  if (status !== 0) throw new Error(`${ADDON} could not be built for the Node in ${prefix}:\n${stderr}`);
  return { cwd: COPY, env };
}
