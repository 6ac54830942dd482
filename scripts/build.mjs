// Compiles the source into dist/ and puts beside it the files that it reads at run time.
import { chmodSync, cpSync, existsSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { buildDashboard } from './build-dashboard.mjs';
import { bundleCommandLine } from './bundle.mjs';
import { run, step } from './step.mjs';

const ASSET = /\.ya?ml$/;
const COMMAND = 'dist/services/cli/main.js';

const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
await step('Compiling', () => run(process.execPath, [tsc]));
for (const folder of ['domain/plans', 'infra/files'].filter(existsSync)) {
  cpSync(folder, `dist/${folder}`, {
    recursive: true,
    filter: (path) => statSync(path).isDirectory() || ASSET.test(path),
  });
}
if (existsSync(COMMAND)) chmodSync(COMMAND, 0o755);
await step('Bundling the command line', bundleCommandLine);
await buildDashboard();
