/** Ways to install the package into a project outside the checkout. None writes to the checkout. */
import { execFile } from 'node:child_process';
import { cpSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';

export const CHECKOUT = join(__dirname, '..', '..');
const BINARY = 'node_modules/better-sqlite3/build/Release/better_sqlite3.node';
const NOT_SOURCE = ['node_modules', '.git', '.cache', 'dist', 'ledger-data'];

export async function run(cwd: string, program: string, ...args: string[]) {
  // `npm test` tells its children where its own project is.
  const env = { ...process.env, npm_config_local_prefix: undefined, NODE_PATH: undefined };
  try {
    return (await promisify(execFile)(program, args, { cwd, env, maxBuffer: 2 ** 26 })).stdout;
  } catch (error: any) {
    throw new Error(`${error.message}${error.stdout}`, { cause: error });
  }
}

function copySource(folder: string) {
  const source = join(folder, 'source');
  cpSync(CHECKOUT, source, { recursive: true, filter: (path) => !NOT_SOURCE.includes(relative(CHECKOUT, path)) });
  return source;
}

const pack = async (source: string) => join(source, (await run(source, 'npm', 'pack', '--silent')).trim());

async function install(folder: string, ...what: string[]) {
  const project = join(folder, 'project');
  mkdirSync(project);
  writeFileSync(join(project, 'package.json'), '{ "name": "project", "private": true }');
  await run(project, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', ...what);
  return project;
}

type Ways = Record<string, (folder: string) => Promise<string>>;

/** better-sqlite3 may compile for minutes, so this runs no install script and borrows the checkout's binary and build. */
export const QUICK_WAYS: Ways = {
  'a tarball, with the checkout’s SQLite binary': async (folder) => {
    const source = copySource(folder);
    cpSync(join(CHECKOUT, 'dist'), join(source, 'dist'), { recursive: true });
    await run(source, 'npm', 'pkg', 'delete', 'scripts.prepare');
    const project = await install(folder, '--ignore-scripts', await pack(source));
    cpSync(join(CHECKOUT, BINARY), join(project, BINARY));
    return project;
  },
};

export const FULL_WAYS: Ways = {
  'a plain tarball': async (folder) => {
    const source = copySource(folder);
    symlinkSync(join(CHECKOUT, 'node_modules'), join(source, 'node_modules'));
    return install(folder, await pack(source));
  },
  'a git URL': async (folder) => {
    const source = copySource(folder);
    const author = ['-c', 'user.name=test', '-c', 'user.email=test@example.com'];
    for (const args of [['init'], ['add', '.'], [...author, 'commit', '-m', 'test']]) await run(source, 'git', ...args);
    return install(folder, `git+${pathToFileURL(source)}`);
  },
};
