// Type-checks and bundles the dashboard. Each step is skipped while the files that it read are unchanged.
import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { copyFileSync, existsSync, mkdirSync, readFileSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { step } from './step.mjs';

const SOURCE = 'services/dashboard';
const STAMPS = '.cache/dashboard.json';
/** Vite gathers the licences of the code that it bundles, but not those of fonts. */
const FONT_LICENSES = {
  inter: '@fontsource-variable/inter/LICENSE',
  'm-plus-1p': '@expo-google-fonts/m-plus-1p/LICENSE_FONT',
};

function digestOf(files) {
  const hash = createHash('sha256');
  for (const file of files) hash.update(`${file}\0`).update(existsSync(file) ? readFileSync(file) : '');
  return hash.digest('hex');
}

/** Returns the files that it read, among them the server's, whose answers the pages rely on. */
async function typeCheck() {
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  const checking = promisify(execFile)(process.execPath, [tsc, '-p', SOURCE, '--listFiles'], { maxBuffer: Infinity });
  const { code = 0, stdout } = await checking.catch((failure) => failure);
  const lines = stdout.split(/\r?\n/);
  if (code === 0) return lines.filter((file) => file.endsWith('.ts') && !file.includes('/node_modules/'));
  console.error(lines.filter((line) => !existsSync(line)).join('\n'));
  process.exit(2);
}

export async function buildDashboard() {
  const sources = readdirSync(SOURCE, { recursive: true })
    .map((name) => join(SOURCE, name))
    .filter((path) => statSync(path).isFile())
    .concat('package-lock.json')
    .sort();
  const stamps = existsSync(STAMPS) ? JSON.parse(readFileSync(STAMPS, 'utf8')) : { declarations: [] };
  if (stamps.checked !== digestOf([...sources, ...stamps.declarations])) {
    stamps.declarations = await step("Checking the dashboard's types", typeCheck);
    stamps.checked = digestOf([...sources, ...stamps.declarations]);
  }
  const bundleDigest = () => digestOf([...sources, ...stamps.declarations, `dist/${SOURCE}/index.html`]);
  if (stamps.bundled !== bundleDigest()) {
    const { build } = await import('vite');
    await step('Bundling the dashboard', () => build({ root: SOURCE, configLoader: 'native', logLevel: 'warn' }));
    for (const [font, file] of Object.entries(FONT_LICENSES))
      copyFileSync(`node_modules/${file}`, `dist/${SOURCE}/license-${font}.txt`);
    stamps.bundled = bundleDigest();
  }
  mkdirSync(dirname(STAMPS), { recursive: true });
  writeFileSync(STAMPS, JSON.stringify(stamps));
}
