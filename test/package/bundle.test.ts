import { spawnSync } from 'node:child_process';
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { tempFolder } from '../support/ledger';

const ROOT = join(__dirname, '..', '..');
const node = (script: string, ...args: string[]) =>
  spawnSync(process.execPath, ['-e', script, '--', ...args], { cwd: ROOT, encoding: 'utf8' });

test("every file of the command line's bundle loads, without the code that V8 compiled and with it", () => {
  // After a build this writes nothing.
  expect(node("import('./scripts/bundle.mjs').then(({ bundleCommandLine }) => bundleCommandLine())")).toMatchObject({
    status: 0,
  });
  const folder = join(ROOT, 'dist/bundle');
  const files = readdirSync(folder).filter((name) => name.endsWith('.js'));
  // Loading the first file runs the program, which is given nothing to do but to print its version.
  const loadAll = `
    const files = process.argv.splice(1, Infinity, '--version', '--version');
    for (const file of files) require('./dist/services/cli/code-cache').loadCached(file);`;
  for (let run = 0; run < 2; run++)
    expect(node(loadAll, ...files.map((name) => join(folder, name)))).toMatchObject({ status: 0, stderr: '' });
  expect(readdirSync(folder).filter((name) => name.endsWith('.cache')).length).toBeGreaterThanOrEqual(files.length);
});

test('a first call under other V8 flags does not leave later calls without compiled code', () => {
  const file = join(tempFolder(), 'module.js');
  writeFileSync(file, 'exports.answer = 42;');
  const load = `
    const vm = require('node:vm');
    vm.Script = class extends vm.Script {
      constructor(...args) { super(...args); console.log(this.cachedDataRejected === false ? 'cached' : 'compiled'); }
    };
    require('./dist/services/cli/code-cache').loadCached(${JSON.stringify(file)});`;
  const call = (...flags: string[]) =>
    spawnSync(process.execPath, [...flags, '-e', load], { cwd: ROOT, encoding: 'utf8' }).stdout.trim();
  const flag = '--max-old-space-size=1000';
  expect([call(flag), call(), call(), call(flag)]).toEqual(['compiled', 'compiled', 'cached', 'cached']);
});
