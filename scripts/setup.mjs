// Installs the dependencies if the lock file has changed since they were, then builds. It needs nothing but Node.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';

function run(command) {
  const { status } = spawnSync(command, { shell: true, stdio: ['ignore', 2, 2] });
  if (status !== 0) process.exit(status ?? 2);
}

function isInstalled() {
  const packagesIn = (lock) => JSON.parse(readFileSync(lock, 'utf8')).packages;
  if (!existsSync('node_modules/.package-lock.json')) return false;
  const installed = packagesIn('node_modules/.package-lock.json');
  return Object.entries(packagesIn('package-lock.json')).every(
    ([path, wanted]) => path === '' || wanted.optional || installed[path]?.version === wanted.version,
  );
}

// Installing builds too, through the "prepare" script.
run(isInstalled() ? 'npm run --silent build' : 'npm ci --include=dev');
