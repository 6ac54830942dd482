// Installs the dependencies if the lock file has changed since they were, then builds. It needs nothing but Node.
import { existsSync, readFileSync } from 'node:fs';
import { run, step } from './step.mjs';

function isInstalled() {
  const packagesIn = (lock) => JSON.parse(readFileSync(lock, 'utf8')).packages;
  if (!existsSync('node_modules/.package-lock.json')) return false;
  const installed = packagesIn('node_modules/.package-lock.json');
  return Object.entries(packagesIn('package-lock.json')).every(
    ([path, wanted]) => path === '' || wanted.optional || installed[path]?.version === wanted.version,
  );
}

const INSTALLING = 'Installing the dependencies and building, which takes a few minutes if SQLite has to be compiled';

// Installing builds too, through the "prepare" script.
if (isInstalled()) await run(process.execPath, ['scripts/build.mjs']);
else await step(INSTALLING, () => run('npm ci --include=dev', [], { shell: true }));
