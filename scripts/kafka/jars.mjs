// Apache Kafka's jars, fetched once by Maven and kept under .cache/.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const POM = fileURLToPath(new URL('pom.xml', import.meta.url));
const CACHE = fileURLToPath(new URL('../../.cache', import.meta.url));
const JARS = join(CACHE, `kafka-${createHash('sha256').update(readFileSync(POM)).digest('hex').slice(0, 8)}`);
const OLDEST_JAVA = 17;

// Maven is a batch file on Windows, which only a shell can start.
const maven = (args, options) =>
  process.platform === 'win32'
    ? spawnSync(`mvn ${args.map((arg) => `"${arg}"`).join(' ')}`, { ...options, shell: true })
    : spawnSync('mvn', args, options);

/** What this machine lacks to run Kafka, if anything. */
export function missingTool() {
  const { stderr } = spawnSync('java', ['-version'], { encoding: 'utf8' });
  if (!(Number(/version "(\d+)/.exec(stderr ?? '')?.[1]) >= OLDEST_JAVA)) return `Java ${OLDEST_JAVA} or later`;
  if (!existsSync(JARS) && maven(['--version']).status !== 0) return 'Maven (mvn)';
  return undefined;
}

export function classPath() {
  if (!existsSync(JARS)) fetchJars();
  return join(JARS, '*');
}

/** The folder appears whole or not at all, so a fetch that was cut short, or two at once, do no harm. */
function fetchJars() {
  console.error('Fetching Apache Kafka with Maven (about 55 MB, once)...');
  mkdirSync(CACHE, { recursive: true });
  const partial = mkdtempSync(`${JARS}-`);
  try {
    const args = ['-q', '-B', '-f', POM, 'dependency:copy-dependencies', `-DoutputDirectory=${partial}`];
    if (maven(args, { stdio: ['ignore', 2, 2] }).status !== 0) throw new Error('Maven could not fetch Kafka');
    renameSync(partial, JARS);
  } catch (error) {
    if (!existsSync(JARS)) throw error;
  } finally {
    rmSync(partial, { recursive: true, force: true });
  }
}
