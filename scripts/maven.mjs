// What Maven makes from a pom, made once and kept under .cache/.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const CACHE = fileURLToPath(new URL('../.cache', import.meta.url));
const OLDEST_JAVA = 17;

// Maven is a batch file on Windows, which only a shell can start.
const maven = (args, options) =>
  process.platform === 'win32'
    ? spawnSync(`mvn ${args.map((arg) => `"${arg}"`).join(' ')}`, { ...options, shell: true })
    : spawnSync('mvn', args, options);

/** Whether it succeeded. Only its errors are shown. */
export const runMaven = (cwd, ...args) => maven(['-q', '-B', ...args], { cwd, stdio: ['ignore', 2, 2] }).status === 0;

/** A changed pom gets a new folder. */
export const folderFor = (name, pom) =>
  join(CACHE, `${name}-${createHash('sha256').update(readFileSync(pom)).digest('hex').slice(0, 8)}`);

/** What this machine lacks to make the folder and run what it holds, if anything. */
export function missingToolFor(folder) {
  const { stderr } = spawnSync('java', ['-version'], { encoding: 'utf8' });
  if (!(Number(/version "(\d+)/.exec(stderr ?? '')?.[1]) >= OLDEST_JAVA)) return `Java ${OLDEST_JAVA} or later`;
  if (!existsSync(folder) && maven(['--version']).status !== 0) return 'Maven (mvn)';
  return undefined;
}

/** The folder appears whole or not at all, so a `fill` that was cut short, or two at once, do no harm. */
export function makeOnce(folder, fill) {
  if (existsSync(folder)) return;
  mkdirSync(CACHE, { recursive: true });
  const partial = mkdtempSync(`${folder}-`);
  try {
    fill(partial);
    renameSync(partial, folder);
  } catch (error) {
    if (!existsSync(folder)) throw error;
  } finally {
    rmSync(partial, { recursive: true, force: true });
  }
}
