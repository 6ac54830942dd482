// Apache Kafka's jars, fetched once by Maven and kept under .cache/.
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { folderFor, makeOnce, missingToolFor, runMaven } from '../maven.mjs';

const POM = fileURLToPath(new URL('pom.xml', import.meta.url));
const JARS = folderFor('kafka', POM);

/** What this machine lacks to run Kafka, if anything. */
export const missingTool = () => missingToolFor(JARS);

export function classPath() {
  makeOnce(JARS, fetchJars);
  return join(JARS, '*');
}

function fetchJars(folder) {
  console.error('Fetching Apache Kafka with Maven (about 55 MB, once)...');
  if (!runMaven(folder, '-f', POM, 'dependency:copy-dependencies', `-DoutputDirectory=${folder}`))
    throw new Error('Maven could not fetch Kafka');
}
