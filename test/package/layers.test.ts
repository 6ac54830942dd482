/** The dependency checker's rules, on a small tree with one breach of each. `npm run lint` runs them on the real one. */
import { spawnSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join, posix } from 'node:path';
import { tempFolder } from '../support/ledger';

const ROOT = join(__dirname, '..', '..');

const ALLOWED = [
  ['infra/ok', 'domain/leaf'],
  ['services/core/reports/ok', 'services/core/ledger/leaf'],
  ['services/http/ok', 'services/core/access/leaf'],
  ['services/cli/ok', 'services/kafka/leaf'],
  ['services/demo/ok', 'services/http/leaf'],
];
const BREACHES = [
  ['domain/a', 'infra/leaf', 'layers'],
  ['projections/a', 'services/core/ledger/leaf', 'layers'],
  ['domain/b', 'node:fs', 'pure-domain'],
  ['services/core/ledger/a', 'services/core/reports/leaf', 'core-order'],
  ['services/core/access/a', 'services/http/leaf', 'core-below-the-rest'],
  ['services/http/a', 'services/kafka/leaf', 'ways-apart'],
  ['services/demo/a', 'services/cli/leaf', 'cli-on-top'],
  ['services/cli/a', 'services/dashboard/leaf', 'dashboard-apart'],
  ['services/dashboard/a', 'services/core/ledger/leaf', 'dashboard-over-http'],
  ['infra/a', 'test/leaf', 'no-tests'],
  ['infra/hen', 'infra/egg', 'no-cycle'],
];

test('each planted breach fails the check, and nothing else does', () => {
  const cwd = tempFolder();
  const write = (name: string, text: string) => {
    mkdirSync(dirname(join(cwd, name)), { recursive: true });
    writeFileSync(join(cwd, `${name}.ts`), text);
  };
  for (const [from, to] of [...ALLOWED, ...BREACHES, ['infra/egg', 'infra/hen']]) {
    if (to.endsWith('leaf')) write(to, 'export const x = 1;');
    const path = to.startsWith('node:') ? to : `./${posix.relative(posix.dirname(from), to)}`;
    write(from, `import * as other from '${path}';\nexport const x = () => other;`);
  }
  const checker = join(ROOT, 'node_modules/dependency-cruiser/bin/dependency-cruise.mjs');
  const args = [
    checker,
    '--config',
    join(ROOT, '.dependency-cruiser.cjs'),
    'domain',
    'infra',
    'projections',
    'services',
  ];
  const { status, stdout } = spawnSync(process.execPath, args, {
    cwd,
    encoding: 'utf8',
    env: { ...process.env, NO_COLOR: '1' },
  });
  const found = [...stdout.matchAll(/error ([\w-]+): (\S+)\.ts/g)].map(
    ([, rule, from]) => `${from.replace('egg', 'hen')} ${rule}`,
  );
  expect(found.sort()).toEqual(BREACHES.map(([from, , rule]) => `${from} ${rule}`).sort());
  expect(status).toBe(BREACHES.length);
});
