// Type-checks and bundles the dashboard. Each step is skipped while the files that it read are unchanged.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { copyFileSync, existsSync, mkdirSync, readFileSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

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

/** Returns the declarations that it read: those of the server, whose answers the pages rely on. */
function typeCheck() {
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  const { status, stdout } = spawnSync(process.execPath, [tsc, '-p', SOURCE, '--listFiles'], { encoding: 'utf8' });
  const lines = stdout.split(/\r?\n/);
  if (status === 0) return lines.filter((file) => file.endsWith('.d.ts') && !file.includes('/node_modules/'));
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
    stamps.declarations = typeCheck();
    stamps.checked = digestOf([...sources, ...stamps.declarations]);
  }
  const bundleDigest = () => digestOf([...sources, `dist/${SOURCE}/index.html`]);
  if (stamps.bundled !== bundleDigest()) {
    const { build } = await import('vite');
    await build({ root: SOURCE, configLoader: 'native', logLevel: 'warn' });
    for (const [font, file] of Object.entries(FONT_LICENSES))
      copyFileSync(`node_modules/${file}`, `dist/${SOURCE}/license-${font}.txt`);
    stamps.bundled = bundleDigest();
  }
  mkdirSync(dirname(STAMPS), { recursive: true });
  writeFileSync(STAMPS, JSON.stringify(stamps));
}
