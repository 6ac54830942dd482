// Bundles the command line into dist/bundle/. Finding and reading hundreds of small modules was most of its start.
import { existsSync, mkdirSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join, posix, relative, sep } from 'node:path';

const FOLDER = 'dist/bundle';
/** What every call loads, and what must share its copy of zod. The other dependencies are loaded from node_modules. */
const BUNDLED = [
  ...['@date-fns/tz', 'cli-progress', 'commander', 'date-fns', 'decimal.js', 'kysely', 'string-width'],
  ...['zod', 'fastify-type-provider-zod'],
];
const EXTERNAL = Object.keys(JSON.parse(readFileSync('package.json', 'utf8')).dependencies).filter(
  (name) => !BUNDLED.includes(name),
);

/** The projector's thread has a bundle of its own, since it starts in the middle of a command's work. */
const PROJECTOR = { source: 'services/core/projector/thread.ts', bundle: 'projector.js' };

const isExternal = (id) => EXTERNAL.some((name) => id === name || id.startsWith(`${name}/`));

/** A module finds plan files, threads and the dashboard from where its own compiled file is in dist/. */
const keepPlaces = {
  name: 'keep-places',
  transform(code, id) {
    if (id.includes('node_modules')) return null;
    const source = posix.join(...relative('.', id).split(sep));
    const file = source === PROJECTOR.source ? PROJECTOR.bundle : posix.join('..', source.replace(/\.ts$/, '.js'));
    const places = { __filename: file, __dirname: posix.dirname(file) };
    return code.replace(/\b__(?:file|dir)name\b/g, (name) => `require('node:path').join(__dirname, '${places[name]}')`);
  },
};

function licencesOf(chunks) {
  const packageOf = (id) => /.*node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+/.exec(id)?.[0] ?? [];
  const folders = new Set(chunks.flatMap(({ moduleIds }) => moduleIds.flatMap(packageOf)));
  return [...folders].sort().map((folder) => {
    const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
    return `${folder.replace(/.*node_modules./, '')}\n\n${readFileSync(join(folder, file), 'utf8')}`;
  });
}

async function bundle(input, entryFileNames) {
  const { build } = await import('rolldown');
  const { output } = await build({
    input,
    platform: 'node',
    external: isExternal,
    resolve: { extensionAlias: { '.js': ['.ts', '.js'] } },
    plugins: [keepPlaces],
    write: false,
    // Names stay, for the sake of stack traces.
    output: { format: 'cjs', strict: true, dynamicImportInCjs: false, comments: false, entryFileNames },
  });
  return output;
}

export async function bundleCommandLine() {
  const output = [
    ...(await bundle('services/cli/run.ts', 'run.js')),
    ...(await bundle(PROJECTOR.source, PROJECTOR.bundle)),
  ];
  const files = [
    ...output.map(({ fileName, code }) => [join(FOLDER, fileName), code]),
    [join(FOLDER, 'licenses.txt'), licencesOf(output).join('\n\n')],
  ];
  // A bundle that has not changed is left alone, for whatever is running from it.
  if (files.every(([path, text]) => existsSync(path) && readFileSync(path, 'utf8') === text)) return;
  rmSync(FOLDER, { recursive: true, force: true });
  mkdirSync(FOLDER, { recursive: true });
  for (const [path, text] of files) writeFileSync(path, text);
}
