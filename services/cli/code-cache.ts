/**
 * Loads the bundle's files with the code that V8 compiled for them on an earlier run, which is kept beside them. Node has
 * `module.enableCompileCache` for this only from version 22.
 */
import { readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { cachedDataVersionTag } from 'node:v8';
import { Script } from 'node:vm';

const loaded = new Map<string, { exports: unknown }>();
const unsaved = new Map<string, Script>();

/** Without a cache it only starts more slowly, so a folder that is read-only or full is no error. */
function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

/** V8 trusts a cache, so it gets its name only once it is whole and on disk. */
function save(path: string, script: Script): void {
  const draft = `${path}.${process.pid}`;
  attempt(() => {
    writeFileSync(draft, script.createCachedData(), { flush: true });
    renameSync(draft, path);
  });
  attempt(() => rmSync(draft, { force: true }));
}

// By the end, the functions that ran have been compiled too.
process.once('exit', () => unsaved.forEach((script, path) => save(path, script)));

export function loadCached(file: string): unknown {
  const known = loaded.get(file);
  if (known) return known.exports;
  const module = { exports: {} };
  loaded.set(file, module);

  // V8 rejects what was compiled under other flags, which the tag tells apart.
  const cache = `${file}.${process.version}-${process.arch}-${cachedDataVersionTag()}.cache`;
  const cachedData = attempt(() => readFileSync(cache));
  const source = `(function (exports, require, module, __dirname) {${readFileSync(file, 'utf8')}\n})`;
  const script = new Script(source, { filename: file, cachedData });
  if (!cachedData) unsaved.set(cache, script);

  const [folder, requirePackage] = [dirname(file), createRequire(file)];
  const load = (id: string): unknown => (id.startsWith('./') ? loadCached(join(folder, id)) : requirePackage(id));
  load.resolve = requirePackage.resolve;
  (script.runInThisContext() as (...scope: unknown[]) => void)(module.exports, load, module, folder);
  return module.exports;
}
