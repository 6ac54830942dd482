// Compiles the source into dist/ and puts beside it the files that it reads at run time.
import { execFileSync } from 'node:child_process';
import { chmodSync, cpSync, existsSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { buildDashboard } from './build-dashboard.mjs';

const ASSET = /\.ya?ml$/;
const COMMAND = 'dist/services/cli/main.js';

try {
  execFileSync(process.execPath, [createRequire(import.meta.url).resolve('typescript/bin/tsc')], {
    stdio: ['ignore', 2, 2],
  });
} catch {
  process.exit(2);
}
for (const folder of ['domain/plans', 'infra/files'].filter(existsSync)) {
  cpSync(folder, `dist/${folder}`, {
    recursive: true,
    filter: (path) => statSync(path).isDirectory() || ASSET.test(path),
  });
}
if (existsSync(COMMAND)) chmodSync(COMMAND, 0o755);
await buildDashboard();
