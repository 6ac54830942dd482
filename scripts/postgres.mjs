// Finds the programs of a real PostgreSQL for the tests, or installs conda-forge's build.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** PostgreSQL refuses to run as root, and the user that it then runs as may be unable to read root's folders. */
const OWN_COPY =
  process.getuid?.() === 0
    ? '/var/cache/airledger/postgres'
    : fileURLToPath(new URL('../.cache/postgres', import.meta.url));
const OLDEST = 15;
/** Where Debian, Red Hat and Homebrew keep one folder for each version. */
const VERSIONED = ['/usr/lib/postgresql', '/usr', '/opt/homebrew/opt', '/usr/local/opt'];

export const HOW_TO_GET = `The tests need PostgreSQL ${OLDEST} or later, and found none. Install it with \`sudo apt-get install postgresql\` or \`brew install postgresql@17\`, or set POSTGRES_BIN to the folder that holds \`initdb\`.`;

function isUsable(bin) {
  if (!['initdb', 'postgres', 'psql'].every((name) => existsSync(join(bin, name)))) return false;
  const { stdout } = spawnSync(join(bin, 'postgres'), ['--version'], { encoding: 'utf8' });
  return Number(/\) (\d+)/.exec(stdout ?? '')?.[1]) >= OLDEST;
}

/** The folder of the programs, if there is one. */
export function findPostgres() {
  const { POSTGRES_BIN, PATH = '' } = process.env;
  if (POSTGRES_BIN) return isUsable(POSTGRES_BIN) ? POSTGRES_BIN : undefined;
  const installed = VERSIONED.filter(existsSync).flatMap((parent) =>
    readdirSync(parent)
      .filter((name) => /^(pgsql-|postgresql@)?\d+$/.test(name))
      .map((name) => join(parent, name, 'bin')),
  );
  return [join(OWN_COPY, 'bin'), ...PATH.split(delimiter), ...installed.reverse()].find(isUsable);
}

/** Whether it is there afterwards. */
export function installPostgres() {
  const installer = ['micromamba', 'mamba', 'conda'].find((name) => spawnSync(name, ['--version']).status === 0);
  if (!installer) return false;
  console.error(`Installing PostgreSQL from conda-forge with ${installer}, once...`);
  const args = ['create', '-y', '-q', '-p', OWN_COPY, '--override-channels', '-c', 'conda-forge', 'postgresql=17'];
  spawnSync(installer, args, { stdio: ['ignore', 2, 2] });
  return findPostgres() !== undefined;
}
