// Apicurio Registry, built once by Maven and kept under .cache/.
import { copyFileSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { folderFor, makeOnce, missingToolFor, runMaven } from '../maven.mjs';

const POM = fileURLToPath(new URL('pom.xml', import.meta.url));
const JARS = folderFor('schema-registry', POM);
const RUNNER = 'registry-runner.jar';

/** What this machine lacks to run the registry, if anything. */
export const missingTool = () => missingToolFor(JARS);

export function runnerJar() {
  makeOnce(JARS, build);
  return join(JARS, RUNNER);
}

function build(folder) {
  console.error('Building Apicurio Registry with Maven (about 190 MB and two minutes, once)...');
  const maven = (...args) => {
    if (!runMaven(folder, ...args)) throw new Error('Maven could not build the Schema Registry');
  };
  // The one file that Maven would still seek in the repositories that the pom switches off.
  const quarkus = /<quarkus.version>(.+)</.exec(readFileSync(POM, 'utf8'))[1];
  maven('dependency:get', `-Dartifact=io.quarkus:quarkus-bom:${quarkus}:pom`, '-Dtransitive=false');
  // Maven writes beside the pom, so it is given a copy.
  copyFileSync(POM, join(folder, 'pom.xml'));
  maven('package');
  const target = join(folder, 'target');
  for (const name of [RUNNER, 'lib']) renameSync(join(target, name), join(folder, name));
  rmSync(target, { recursive: true });
}
