/** The package as its users get it. It needs the npm registry. AIRLEDGER_FULL_INSTALLS=1 tries the slow ways instead. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { CHECKOUT, FULL_WAYS, QUICK_WAYS, run } from './install';

jest.setTimeout(1_800_000);

describe.each(Object.entries(process.env.AIRLEDGER_FULL_INSTALLS ? FULL_WAYS : QUICK_WAYS))('%s', (_way, install) => {
  let [folder, project, airledger] = ['', '', ''];
  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), 'airledger-package-'));
    project = await install(folder);
    airledger = join(project, 'node_modules/.bin/airledger');
  });
  afterAll(() => rmSync(folder, { recursive: true, force: true }));

  test('holds the product and its manual, and no tests or stand-ins', () => {
    const files = readdirSync(join(project, 'node_modules/airledger'), { recursive: true, encoding: 'utf8' }).filter(
      (file) => !file.startsWith('node_modules'),
    );
    const isProduct = /^(dist|docs|examples|LICENSE|README\.md|package\.json)(\/|$)/;
    const isForDevelopers = /(^|\/)test(\/|$)|\.test\.|stand-in|fixture|tsbuildinfo|(?<!\.d)\.tsx?$/;
    expect(files.filter((file) => !isProduct.test(file) || isForDevelopers.test(file))).toEqual([]);
    expect(files).toEqual(expect.arrayContaining(['LICENSE', 'docs/running.md']));
  });

  test('is a library for CommonJS and ES modules, with types that need nothing more', async () => {
    for (const name of ['program.cts', 'program.mts'])
      copyFileSync(join(__dirname, 'program.txt'), join(project, name));
    const tsc = join(CHECKOUT, 'node_modules/typescript/bin/tsc');
    const settings = ['--strict', '--skipLibCheck', 'false', '--module', 'node16', '--target', 'es2022'];
    await run(project, process.execPath, tsc, ...settings, 'program.cts', 'program.mts');
    expect(await run(project, process.execPath, 'program.cjs')).toBe('accepted 83.50 LedgerError\n');
    expect(await run(project, process.execPath, 'program.mjs')).toBe('duplicate 83.50 LedgerError\n');
  });

  test('can load every one of its modules without the development dependencies', async () => {
    const dist = join(project, 'node_modules/airledger/dist');
    const isEntry = /dashboard\/|^bundle\/|cli\/(main|run)\.js$/;
    const modules = readdirSync(dist, { recursive: true, encoding: 'utf8' })
      .filter((file) => file.endsWith('.js') && !isEntry.test(file))
      .map((file) => `./${file}`);
    const script = 'console.log(process.argv.slice(1).map((file) => require(file)).length)';
    expect(Number(await run(dist, process.execPath, '-e', script, ...modules))).toBeGreaterThan(100);
  });

  test('runs the demo, and serves its dashboard', async () => {
    const demo = spawn(airledger, ['demo', '--json', '--port', '0'], { cwd: project, stdio: ['ignore', 'pipe', 2] });
    const exit = once(demo, 'exit');
    try {
      let links;
      for await (const line of createInterface(demo.stdout!)) if ((links = JSON.parse(line)).url) break;
      const headers = { authorization: `Bearer ${links.operator.split('#token=')[1]}` };
      const get = (path: string) => fetch(new URL(path, links.url), { headers });

      const assets = [...(await (await get('/')).text()).matchAll(/"(\/assets\/[^"]+\.(js|css))"/g)];
      expect(new Set(assets.map(([, , kind]) => kind))).toEqual(new Set(['js', 'css']));
      for (const [, path] of assets) expect((await get(path)).headers.get('content-type')).toMatch(/javascript|css/);
      expect(await (await get('/v1/accounts')).text()).toContain('"balance"');
    } finally {
      demo.kill('SIGTERM');
    }
    expect(await exit).toEqual([0, null]);
  });
});
